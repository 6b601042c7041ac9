# Code hosts, CI and developer tools.

- id: github-token
  description: GitHub personal, OAuth, app or refresh token
  keywords: [ghp_, gho_, ghu_, ghs_, ghr_, github_pat_]
  pattern: 'ghs_\d+_eyJ[\w.-]{40,}|gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,}'
  midWord: true
  standIn: text
  samples:
    match: ["ghp_{{alnum:36}}", "github_pat_{{alnum:22}}_{{alnum:59}}"]
    noMatch: [ghp_short, ghs_installation_token_for_the_app_under_test]

- id: gitlab-token
  description: GitLab access, deploy, runner, job, trigger or agent token, or application secret
  keywords: [glpat-, gldt-, glrt-, glptt-, GR1348941]
  pattern: '(?:gl(?:pat|dt|rt|ptt)-|GR1348941)[\w-]{20,}(?:\.\w{2}\.\w{9}|\.\d[a-z0-9]{8}(?!\w))?'
  midWord: true
  standIn: text
  also:
    - keywords: [gloas-, glrtr-, glcbt-, glft-, glimt-, glagent-, glwt-, glsoat-, glffct-]
      pattern: 'gl(?:oas|rtr|cbt|ft|imt|agent|wt|soat|ffct)-[\w-]{20,}(?:\.[\w-]+){0,2}'
      value: generated
  samples:
    match:
      - "glpat-{{url64:20}}"
      - "glpat-{{url64:40}}.01.{{hex:9}}"
      - "glpat-{{url64:51}}.1f{{text:vs}}{{hex:5}}"
      - "GR1348941{{url64:20}}"
      - "gloas-{{hex:64}}"
      - "glcbt-64_{{url64:20}}"
    noMatch: [glpat-short, glagent-token-for-the-staging-cluster]

- id: atlassian-token
  description: Atlassian API or access token (Jira, Confluence, Bitbucket)
  keywords: [ATATT, ATCTT]
  pattern: 'AT[AC]TT[\w-]{100,}(?:=[A-Za-z0-9]{8})?'
  value: generated
  samples:
    match: ["ATATT3{{url64:177}}={{base32:8}}", "ATCTT3{{url64:177}}={{base32:8}}"]
    noMatch: [ATATTACGCGTA]

- id: bitbucket-password
  description: Bitbucket app password
  keywords: [ATBB]
  pattern: "ATBB[A-Za-z0-9]{24}[0-9A-F]{8}(?![A-Za-z0-9])"
  value: generated
  samples:
    match: ["ATBB{{alnum:24}}{{digits:8}}"]
    noMatch: ["ATBB{{alnum:10}}"]

- id: sourcegraph-token
  description: Sourcegraph access token
  keywords: [sgp_]
  pattern: "sgp_(?:(?:[0-9a-f]{16}|local)_)?[0-9a-f]{40,}"
  value: generated
  samples:
    match: ["sgp_{{hex:16}}_{{hex:40}}", "sgp_{{hex:40}}"]
    noMatch: [sgp_local_short]

- id: circleci-token
  description: CircleCI personal or project token
  keywords: [CCIPAT_, CCIPRJ_]
  pattern: 'CCIP(?:AT|RJ)_\w{50,}'
  midWord: true
  value: generated
  samples:
    match: ["CCIPAT_{{alnum:22}}_{{hex:40}}"]
    noMatch: [CCIPAT_short]

- id: buildkite-token
  description: Buildkite API, agent or job token
  keywords: [bkua_, bkaa_, bkaj_, bkar_, bkct_, bkpt_, bkpat_, bkps_]
  pattern: 'bk(?:ua|a[ajr]|ct|pa?t|ps)_[\w.-]{39,}[\w-]'
  value: generated
  samples:
    match: ["bkua_{{hex:40}}", "bkaa_MTA.{{alnum:77}}"]
    noMatch: [bkua_short]

- id: harness-token
  description: Harness personal or service account token
  keywords: [pat., sat.]
  pattern: '[ps]at\.[\w-]{22}\.[0-9a-f]{24}\.[A-Za-z0-9]{20,}'
  value: generated
  samples:
    match: ["pat.{{url64:22}}.{{hex:24}}.{{alnum:20}}"]
    noMatch: [compat.v1.keras]

- id: sonar-token
  description: SonarQube user or analysis token
  keywords: [squ_, sqp_, sqa_]
  pattern: "sq[upa]_[0-9a-f]{40,}"
  value: generated
  samples:
    match: ["squ_{{hex:40}}"]
    noMatch: ["sqb_{{hex:40}}"]

- id: postman-key
  description: Postman API key or collection access key
  keywords: [PMAK-, PMAT-]
  pattern: "PMAK-[0-9a-f]{24}-[0-9a-f]{30,}|PMAT-[0-9A-Z]{26,}"
  midWord: true
  value: generated
  samples:
    match: ["PMAK-{{hex:24}}-{{hex:34}}", "PMAT-{{base32:26}}"]
    noMatch: [PMAK-short]

- id: readme-key
  description: ReadMe API key
  keywords: [rdme_]
  pattern: "rdme_[a-z0-9]{60,}"
  value: generated
  samples:
    match: ["rdme_{{hex:70}}"]
    noMatch: [rdme_version]

- id: prefect-key
  description: Prefect Cloud API key
  keywords: [pnu_, pnb_]
  pattern: "pn[ub]_[A-Za-z0-9]{36,}"
  value: generated
  samples:
    match: ["pnu_{{alnum:36}}"]
    noMatch: [pnu_short]

- id: trigger-key
  description: Trigger.dev secret key or personal token
  keywords: [tr_dev_, tr_stg_, tr_prod_, tr_pat_]
  pattern: "(?<![_-])tr_(?:dev|stg|prod|pat)_[A-Za-z0-9]{20,}"
  value: generated
  samples:
    match: ["tr_prod_{{alnum:20}}", "tr_pat_{{hex:40}}"]
    noMatch: ["tr_{{alnum:24}}", "str_dev_{{alnum:20}}"]

- id: inngest-key
  description: Inngest signing key
  keywords: [signkey-]
  pattern: "signkey-[a-z]{3,12}-[0-9a-f]{40,}"
  midWord: true
  value: generated
  samples:
    match: ["signkey-prod-{{hex:64}}"]
    noMatch: [signkey-test-12345]
