# Errors, metrics, logs and alerts.

- id: sentry-token
  description: Sentry user, organisation or integration token
  keywords: [sntryu_, sntrys_, sntrya_, sntryi_, sntrym_]
  pattern: 'sntry[usaim]_[\w+/]{40,}(?:={0,2}_[A-Za-z0-9+/]{40,})?'
  midWord: true
  value: generated
  samples:
    match: ["sntryu_{{hex:64}}", "sntrys_eyJ{{base64:120}}=_{{base64:43}}"]
    noMatch: [sntrys_short]

- id: datadog-token
  description: Datadog access token or application key
  keywords: [ddpat_, ddsat_, ddapp_]
  pattern: 'dd(?:pat|sat|app)_\w{30,}'
  value: generated
  samples:
    match: ["ddpat_{{alnum:12}}_{{alnum:40}}", "ddapp_{{alnum:34}}"]
    noMatch: [ddapp_key_for_the_dashboards_of_the_team]

- id: grafana-token
  description: Grafana service account token, Cloud token or API key
  keywords: [glsa_, glc_, eyJrIjoi]
  pattern: "glsa_[A-Za-z0-9]{32}_[0-9a-f]{8}|(?:glc_eyJ|eyJrIjoi)[A-Za-z0-9+/]{60,}={0,2}"
  value: generated
  standIn: text
  samples:
    match: ["glsa_{{alnum:32}}_{{hex:8}}", "glc_eyJ{{base64:140}}="]
    noMatch: [glc_context]

- id: newrelic-key
  description: New Relic user, insert, query or licence key
  keywords: [NRAK-, NRAA-, NRII-, NRIQ-, NRAL]
  pattern: 'NR(?:AK|AA|II|IQ)-[\w-]{27,}|[a-z0-9]{32}[0-9A-Fa-f]{4}NRAL(?![A-Za-z0-9])'
  value: generated
  samples:
    match: ["NRAK-{{base32:27}}", "{{hex:32}}FFFFNRAL"]
    noMatch: ["NRJS-{{hex:19}}"]

- id: honeycomb-key
  description: Honeycomb ingest, configuration or management key
  keywords: [ik_, lk_, mk_]
  # The first 26 characters alone are the id of the key.
  pattern: "hc[a-z][ilm]k_[a-z0-9]{26}:?[A-Za-z0-9]{32,}"
  value: generated
  samples:
    match: ["hcaik_{{hex:58}}", "hcxmk_{{hex:26}}:{{hex:32}}"]
    noMatch: ["hcaik_{{hex:26}}"]

- id: dynatrace-token
  description: Dynatrace access or platform token
  keywords: [dt0]
  pattern: 'dt0[a-z]\d\d\.[A-Z0-9]{8,24}\.[A-Z0-9]{64,}'
  value: generated
  samples:
    match: ["dt0c01.{{base32:24}}.{{base32:64}}"]
    noMatch: ["dt0c01.{{base32:24}}"]

- id: posthog-key
  description: PostHog personal key, secret key or OAuth token
  keywords: [phx_, phs_, pha_, phr_]
  pattern: "ph[xsar]_[A-Za-z0-9]{40,}"
  value: generated
  samples:
    match: ["phx_{{alnum:47}}"]
    noMatch: ["phc_{{alnum:43}}"]

- id: axiom-token
  description: Axiom API or personal token
  keywords: [xaat-, xapt-]
  pattern: "xa[ap]t-[0-9a-f]{8}-[0-9a-f-]{27}"
  value: generated
  samples:
    match: ["xaat-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]
    noMatch: [xaat-short]

- id: elastic-key
  description: Elastic Cloud API key, or an encoded Elasticsearch API key
  keywords: [essu_]
  pattern: 'essu_[\w+/-]{60,}={0,2}'
  value: generated
  also:
    - keywords: [A==, Q==, g==, w==]
      gate: "[AQgw]=="
      reach: 100
      pattern: "(?<![+/])[L-Za-e][A-Za-z0-9]{26}6[A-Za-z0-9]{29}[AQgw]=="
      value: elastic
  samples:
    match: ["essu_{{base64:102}}==", "essu_{{url64:102}}=="]
    noMatch: [essu_short]

- id: sumologic-collector
  description: The secret part of a Sumo Logic collector URL
  keywords: ["/receiver/v1/"]
  pattern: 'receiver/v1/(?:http|otlp|trace)/(?<secret>(?!REDACTED)[\w-]{60,}={0,2})'
  value: generated
  samples:
    match: ["https://collectors.sumologic.com/receiver/v1/http/{{url64:126}}=="]
    noMatch: ["https://collectors.sumologic.com/receiver/v1/http/"]

- id: pagerduty-integration
  description: The key in a PagerDuty integration URL
  keywords: [pagerduty.com/integration/]
  pattern: 'pagerduty\.com/integration/(?<secret>[A-Za-z0-9]{32})(?![A-Za-z0-9])'
  value: generated
  samples:
    match: ["https://events.pagerduty.com/integration/{{hex:32}}/enqueue"]
    noMatch: ["https://events.pagerduty.com/v2/enqueue"]

- id: healthchecks-ping
  description: The secret part of a Healthchecks.io ping URL
  keywords: [hc-ping.com/]
  pattern: 'hc-ping\.com/(?<secret>[0-9a-f]{8}-[0-9a-f-]{27}|(?!REDACTED)[\w-]{22}(?=/))'
  value: generated
  samples:
    match:
      - "https://hc-ping.com/{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"
      - "https://hc-ping.com/{{url64:22}}/backup"
    noMatch: ["https://hc-ping.com/your-uuid-here"]
