# Model providers and gateways. A rule for one kind of `sk-` key comes before the rule for all of them.

- id: anthropic-key
  description: Anthropic API key, admin key or OAuth token
  keywords: [sk-ant-]
  pattern: 'sk-ant-[\w-]{20,}'
  midWord: true
  value: notWords
  standIn: text
  samples:
    match: ["sk-ant-api03-{{url64:93}}AA", "key sk-ant-admin01-{{url64:93}}AA."]
    noMatch: [sk-ant-api03-..., sk-ant-short]

- id: openrouter-key
  description: OpenRouter API key
  keywords: [sk-or-]
  pattern: 'sk-or-v\d-[A-Za-z0-9]{32,}'
  midWord: true
  standIn: text
  samples:
    match: ["sk-or-v1-{{hex:64}}"]
    noMatch: [sk-or-v1-short]

- id: langfuse-key
  description: Langfuse secret key
  keywords: [sk-lf-]
  pattern: "sk-lf-[0-9a-f]{8}-[0-9a-f-]{27}"
  value: generated
  samples:
    match: ["sk-lf-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]
    noMatch: ["pk-lf-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]

- id: helicone-key
  description: Helicone API key
  keywords: [sk-helicone-]
  pattern: 'sk-helicone-[\w-]{28,}'
  midWord: true
  value: generated
  samples:
    match: ["sk-helicone-{{hex:7}}-{{hex:7}}-{{hex:7}}-{{hex:7}}"]
    noMatch: [sk-helicone-put-the-key-for-the-proxy-here]

- id: minimax-key
  description: MiniMax pay-as-you-go or subscription key
  keywords: [sk-api-, sk-cp-]
  pattern: 'sk-(?:api|cp)-[\w-]{60,}'
  value: generated
  standIn: text
  samples:
    match: ["sk-api-{{url64:119}}", "sk-cp-{{url64:119}}"]
    noMatch: [sk-api-reference]

- id: openai-key
  description: OpenAI API key, or another provider's key of the same shape
  keywords: [sk-, sk-proj-, sk-svcacct-, sk-admin-]
  pattern: 'sk-(?:proj|svcacct|admin|None)-[\w-]{20,}'
  midWord: true
  value: notWords
  standIn: text
  also:
    - keywords: [sk-]
      pattern: 'sk-(?:[a-z]{2,12}-){0,2}[A-Za-z0-9_]{20,}[\w-]*'
      value: random
    - keywords: [sk-]
      pattern: "sk-[A-Za-z0-9]{32,}"
  samples:
    match: ["sk-proj-{{url64:156}}", "sk-{{alnum:48}}", 'line one\nsk-svcacct-{{url64:80}}', "sk-{{hex:32}}"]
    noMatch:
      [
        task-management-for-busy-engineering-teams,
        task-admin-panel-for-engineering-teams,
        sk-spinner-double-bounce-animation,
        "sk-proj-********abcd",
      ]

- id: openai-ephemeral-key
  description: OpenAI Realtime client secret
  keywords: [ek_]
  pattern: '(?<![_-])ek_[0-9a-f]{32,}(?![\w-])'
  value: generated
  samples:
    match: ["ek_{{hex:32}}"]
    noMatch: ["week_{{hex:32}}"]

- id: groq-key
  description: Groq API key
  keywords: [gsk_]
  pattern: "gsk_[A-Za-z0-9]{40,}"
  standIn: text
  samples:
    match: ["gsk_{{alnum:52}}"]
    noMatch: [gsk_short]

- id: xai-key
  description: xAI API key
  keywords: [xai-]
  pattern: "xai-[A-Za-z0-9]{60,}"
  standIn: text
  samples:
    match: ["xai-{{alnum:80}}"]
    noMatch: [xai-sdk-python]

- id: huggingface-token
  description: Hugging Face access token
  keywords: [hf_]
  pattern: "hf_[A-Za-z0-9]{34,}"
  standIn: text
  also:
    - keywords: [api_org_, hf_oauth_]
      pattern: "(?:api_org|hf_oauth)_[A-Za-z0-9]{34,}"
      value: generated
  samples:
    match: ["hf_{{alnum:34}}", "api_org_{{alnum:34}}"]
    noMatch: [hf_hub_download, api_org_groups]

- id: bedrock-key
  description: Amazon Bedrock API key, long-term or short-term
  keywords: [ABSKQmVk, bedrock-api-key-]
  pattern: "(?:ABSKQmVk|bedrock-api-key-)[A-Za-z0-9+/]{80,}={0,2}"
  midWord: true
  value: generated
  standIn: text
  samples:
    match: ["ABSKQmVk{{base64:123}}=", "bedrock-api-key-{{base64:400}}"]
    noMatch: [bedrock-api-key-rotation]

- id: replicate-token
  description: Replicate API token
  keywords: [r8_]
  pattern: 'r8_(?:[\w-]{37}(?![\w-])|[A-Za-z0-9]{35,})'
  value: generated
  samples:
    match: ["r8_{{alnum:37}}", "r8_{{alnum:35}}-a"]
    noMatch: [r8_unorm_texture_format]

- id: perplexity-key
  description: Perplexity API key
  keywords: [pplx-]
  pattern: "pplx-[A-Za-z0-9]{40,}"
  midWord: true
  value: generated
  samples:
    match: ["pplx-{{alnum:48}}"]
    noMatch: [pplx-70b-online]

- id: fireworks-key
  description: Fireworks AI API key
  keywords: [fw_]
  pattern: '(?<![_-])fw_[A-Za-z0-9]{22,26}(?![\w-])'
  value: generated
  samples:
    match: ["fw_{{alnum:24}}"]
    noMatch: [fw_updateFirmwareFromServer, "fw_{{hex:32}}"]

- id: together-key
  description: Together AI API key
  keywords: [tgp_v1_]
  pattern: 'tgp_v1_[\w-]{40,}'
  midWord: true
  value: generated
  samples:
    match: ["tgp_v1_{{url64:43}}"]
    noMatch: [tgp_v1_short]

- id: cerebras-key
  description: Cerebras API key
  keywords: [csk-]
  pattern: "csk-[a-z0-9]{40,}"
  value: generated
  samples:
    match: ["csk-{{hex:48}}"]
    noMatch: [csk-versus-mi-highlights]

- id: nvidia-key
  description: NVIDIA API key
  keywords: [nvapi-]
  pattern: 'nvapi-[\w-]{56,}'
  midWord: true
  value: generated
  samples:
    match: ["nvapi-{{url64:64}}"]
    noMatch: [nvapi-sys]

- id: anyscale-key
  description: Anyscale API key
  keywords: [esecret_]
  pattern: "esecret_[a-z0-9]{24,}"
  value: generated
  samples:
    match: ["esecret_{{hex:26}}"]
    noMatch: [esecret_name]

- id: voyage-key
  description: Voyage AI API key
  keywords: [pa-]
  pattern: '(?<![_-])pa-[\w-]{43}(?![\w-])'
  value: dense
  samples:
    match: ["pa-{{url64:43}}"]
    noMatch:
      - pa-state-budget-talks-stall-again-in-late-2024
      - "pa-report-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"

- id: jina-key
  description: Jina AI API key
  keywords: [jina_]
  pattern: 'jina_[0-9a-f]{32}[\w-]{20,}'
  value: generated
  samples:
    match: ["jina_{{hex:32}}{{url64:28}}"]
    noMatch: [jina_embeddings_v3]

- id: elevenlabs-key
  description: ElevenLabs API key, or another key of the same shape
  keywords: [sk_]
  pattern: '(?<![_-])sk_[0-9a-f]{48,}(?![\w-])'
  value: generated
  samples:
    match: ["sk_{{hex:48}}"]
    noMatch: ["task_{{hex:48}}"]

- id: cartesia-key
  description: Cartesia API key
  keywords: [sk_car_]
  pattern: 'sk_car_[\w-]{20,}'
  value: generated
  samples:
    match: ["sk_car_{{alnum:22}}"]
    noMatch: [sk_car_insurance_quotes_and_renewals]

- id: runway-key
  description: Runway API key
  keywords: [key_]
  pattern: '(?<![_-])key_[0-9a-f]{128}(?![\w-])'
  value: generated
  samples:
    match: ["key_{{hex:128}}"]
    noMatch: ["key_{{hex:32}}", "cache_key_{{hex:128}}"]

- id: runpod-key
  description: Runpod API key
  keywords: [rpa_]
  pattern: "rpa_[A-Za-z0-9]{40,}"
  value: generated
  samples:
    match: ["rpa_{{base32:40}}{{alnum:6}}"]
    noMatch: [rpa_workflow]
