# Tracing, retrieval and browsing services that LLM applications call.

- id: langsmith-key
  description: LangSmith personal token or service key
  keywords: [lsv2_pt_, lsv2_sk_]
  pattern: 'lsv2_(?:pt|sk)_[A-Za-z0-9]{32}\w*'
  midWord: true
  value: generated
  samples:
    match: ["lsv2_pt_{{hex:32}}_{{hex:10}}", "lsv2_sk_{{hex:32}}_{{hex:10}}"]
    noMatch: [lsv2_pt_...]

- id: logfire-token
  description: Pydantic Logfire token or gateway key
  keywords: [pylf_v]
  pattern: 'pylf_v\d_[a-z]{2,12}_[\w-]{32,}'
  midWord: true
  value: generated
  samples:
    match: ["pylf_v1_us_{{alnum:44}}", "pylf_v2_eu_{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}_{{alnum:44}}"]
    noMatch: [pylf_v1_us_short]

- id: wandb-key
  description: Weights & Biases API key
  keywords: [wandb_v1_]
  pattern: 'wandb_v1_\w{60,}'
  midWord: true
  value: generated
  samples:
    match: ["wandb_v1_{{alnum:27}}_{{alnum:49}}"]
    noMatch: [wandb_v1_api]

- id: llamacloud-key
  description: LlamaCloud API key
  keywords: [llx-]
  pattern: "llx-[A-Za-z0-9]{40,}"
  value: generated
  samples:
    match: ["llx-{{alnum:48}}"]
    noMatch: [llx-...]

- id: pinecone-key
  description: Pinecone API key
  keywords: [pcsk_, pckey_]
  pattern: 'pc(?:sk|key)_\w{40,}'
  value: generated
  samples:
    match: ["pcsk_{{alnum:6}}_{{alnum:63}}", "pckey_{{alnum:6}}_{{alnum:63}}"]
    noMatch: [pckey_label]

- id: tavily-key
  description: Tavily API key
  keywords: [tvly-]
  pattern: 'tvly-[\w-]{28,}'
  midWord: true
  value: generated
  samples:
    match: ["tvly-{{alnum:32}}", "tvly-dev-{{alnum:32}}"]
    noMatch: [tvly-YOUR_API_KEY]

- id: firecrawl-key
  description: Firecrawl API key
  keywords: [fc-]
  # A version 4 UUID without its hyphens.
  pattern: '(?<![_-])fc-[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}(?![\w-])'
  value: generated
  samples:
    match: ["fc-{{hex:12}}4{{hex:3}}a{{hex:15}}"]
    noMatch: ["fc_{{hex:32}}", "fc-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]

- id: browserbase-key
  description: Browserbase API key
  keywords: [bb_live_, bb_test_]
  pattern: 'bb_(?:live|test)_[\w-]{24,}'
  value: generated
  samples:
    match: ["bb_live_{{url64:27}}"]
    noMatch: [bb_test_renders_the_bounding_box_twice]

- id: apify-token
  description: Apify API token
  keywords: [apify_api_]
  pattern: "apify_api_[A-Za-z0-9]{30,}"
  midWord: true
  value: generated
  samples:
    match: ["apify_api_{{alnum:36}}"]
    noMatch: [apify_api_client]

- id: brave-key
  description: Brave Search API key
  keywords: [BSA]
  pattern: '(?<![_+/-])BSA[\w-]{24,32}(?![\w+/=-])'
  value: dense
  samples:
    match: ["BSA{{alnum:28}}"]
    noMatch: [BSA_COMPLIANCE_OFFICER_CONTACT, BSAComplianceOfficerContactName]
