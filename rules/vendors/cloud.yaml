# The large clouds.

- id: google-api-key
  description: Google API key
  keywords: [AIza]
  pattern: 'AIza[\w-]{35,}'
  standIn: text
  also:
    - keywords: [AQ.Ab]
      pattern: 'AQ\.Ab[\w-]{40,}'
      value: generated
  samples:
    match: ["AIza{{url64:35}}", "AQ.Ab{{url64:48}}"]
    noMatch: ["AIza{{alnum:10}}"]

- id: google-oauth-token
  description: Google OAuth access token or refresh token
  keywords: [ya29., 1//0]
  pattern: 'ya29\.[\w.-]{20,}[\w-]|1//0[\w-]{40,}'
  standIn: text
  samples:
    match: ["ya29.{{url64:120}}", "1//0{{url64:99}}"]
    noMatch: [ya29.short]

- id: google-client-secret
  description: Google OAuth client secret
  keywords: [GOCSPX-]
  pattern: 'GOCSPX-[\w-]{24,}'
  midWord: true
  standIn: text
  samples:
    match: ["GOCSPX-{{url64:28}}"]
    noMatch: [GOCSPX-short]

- id: firebase-server-key
  description: Firebase Cloud Messaging server key
  keywords: [":APA91b"]
  pattern: '(?<![_-])AAAA[\w-]{7}:APA91b[\w-]{100,}'
  value: generated
  samples:
    match: ["AAAA{{url64:7}}:APA91b{{url64:134}}"]
    noMatch: ["device{{alnum:16}}:APA91b{{url64:134}}"]

- id: aws-access-key
  description: AWS access key id
  keywords: [AKIA, ASIA, ABIA, ACCA]
  gate: "A(?:KI|SI|BI|CC)A[A-Z0-9]{16}"
  pattern: "(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}(?![A-Za-z0-9])"
  standIn: text
  samples:
    match: ["AKIA{{base32:16}}", "Credential=ASIA{{base32:16}}/20240102/us-east-1"]
    noMatch: ["AKIA{{base32:24}}", "x: {{base64:200}}/AKIA{{base32:16}}+{{base64:201}}"]

- id: aws-secret-key
  description: AWS secret access key
  names: ["*secretaccesskey", "*awssecret(key)?"]
  standIn: text
  also:
    - keywords: [secret]
      pattern: 'secret[ _-]?(?:access[ _-]?)?key[^\n/+]{1,12}?(?<![A-Za-z0-9/+])(?<secret>[A-Za-z0-9/+]{40})(?![A-Za-z0-9/+=])'
      ignoreCase: true
      value: random
  samples:
    match: [{ SecretAccessKey: "{{base64:40}}" }, "my secret access key is {{base64:40}}"]
    noMatch: [{ SecretAccessKey: "<SECRET>" }, "{{base64:40}}"]

- id: aws-appsync-key
  description: AWS AppSync API key
  keywords: [da2-]
  pattern: '(?<![_-])da2-[a-z0-9]{26}(?![\w-])'
  value: generated
  samples:
    match: ["da2-{{hex:26}}"]
    noMatch: ["0da2-{{hex:26}}"]

- id: amazon-oauth-token
  description: Login with Amazon access or refresh token
  keywords: ["Atza|", "Atzr|", "Atc|"]
  pattern: 'At(?:za|zr|c)\|[\w-]{60,}'
  value: generated
  samples:
    match: ["Atza|{{url64:350}}", "Atzr|{{url64:330}}"]
    noMatch: ["Atza|IQEB..."]

- id: amazon-client-secret
  description: Login with Amazon client secret
  keywords: [amzn1.oa2-cs.]
  pattern: 'amzn1\.oa2-cs\.v\d\.[A-Za-z0-9]{40,}'
  midWord: true
  value: generated
  samples:
    match: ["amzn1.oa2-cs.v1.{{hex:64}}"]
    noMatch: ["amzn1.application-oa2-client.{{hex:32}}"]

- id: azure-devops-token
  description: Azure DevOps personal access token
  keywords: [AZDO]
  gate: "AZDO[A-Za-z0-9]{4}(?![A-Za-z0-9])"
  pattern: "[A-Za-z0-9]{76}AZDO[A-Za-z0-9]{4}(?![A-Za-z0-9])"
  value: generated
  samples:
    match: ["{{alnum:52}}JQQJ99{{alnum:18}}AZDO{{alnum:4}}"]
    noMatch: [AZDO_PERSONAL_ACCESS_TOKEN]

- id: azure-key
  description: Azure OpenAI, AI services or other 84-character Azure key
  keywords: [JQQJ99]
  pattern: "[A-Za-z0-9]{52}JQQJ99[A-Za-z0-9]{26}(?:[A-Za-z0-9]{2}==|[A-Za-z0-9]{4})?(?![A-Za-z0-9])"
  value: generated
  samples:
    match: ["{{alnum:52}}JQQJ99{{alnum:18}}ACOG{{alnum:4}}"]
    noMatch: ["{{alnum:20}}JQQJ99{{alnum:20}}"]

- id: azure-storage-key
  description: Azure Storage, Cosmos DB or Batch account key
  keywords: ["+ASt", ACDb, "+ABa"]
  # Azure writes four fixed characters before the checksum of a key.
  pattern: '[A-Za-z0-9+/]{76}(?:\+ASt|ACDb|\+ABa)[A-Za-z0-9+/]{6}=='
  value: generated
  samples:
    match: ["{{base64:76}}+ASt{{base64:5}}A==", "{{base64:76}}ACDb{{base64:5}}Q=="]
    noMatch: ["{{base64:76}}Hash{{base64:5}}A=="]

- id: azure-messaging-key
  description: Azure Service Bus, Event Hubs, Relay, IoT or Redis key
  keywords: ["+ASb", "+AEh", "+ARm", AIoT, AzCa]
  pattern: '[A-Za-z0-9+/]{33}(?:\+ASb|\+AEh|\+ARm|AIoT|AzCa)[A-Za-z0-9+/]{6}='
  value: generated
  samples:
    match: ["{{base64:33}}+ASb{{base64:5}}A=", "{{base64:33}}AzCa{{base64:5}}E="]
    noMatch: ["{{base64:33}}Hash{{base64:5}}A="]

- id: azure-functions-key
  description: Azure Functions key
  keywords: [AzFu]
  pattern: '[\w-]{44}AzFu[\w-]{6}=='
  value: generated
  samples:
    match: ["{{url64:44}}AzFu{{url64:5}}A=="]
    noMatch: [AzFunctionApp]

- id: azure-search-key
  description: Azure AI Search key
  keywords: [AzSe]
  gate: "AzSe[A-Za-z0-9]{6}(?![A-Za-z0-9])"
  pattern: "[A-Za-z0-9]{42}AzSe[A-Za-z0-9]{6}(?![A-Za-z0-9])"
  value: generated
  samples:
    match: ["{{alnum:42}}AzSe{{alnum:6}}"]
    noMatch: [Get-AzSearchService]

- id: azure-registry-key
  description: Azure Container Registry password
  keywords: ["+ACR"]
  pattern: '[A-Za-z0-9+/]{42}\+ACR[A-Za-z0-9+/]{6}(?![A-Za-z0-9+/])'
  value: generated
  samples:
    match: ["{{base64:42}}+ACR{{base64:6}}"]
    noMatch: [AKS+ACR]

- id: entra-client-secret
  description: Microsoft Entra client secret
  keywords: ["7Q~", "8Q~"]
  pattern: '[\w.~-]{3}(?:7Q~[\w.~-]{31}|8Q~[\w.~-]{34})(?![\w~-])'
  value: generated
  samples:
    match: ["{{alnum:3}}8Q~{{url64:15}}.{{url64:9}}~{{alnum:8}}", "{{alnum:3}}7Q~{{url64:31}}"]
    noMatch: [abc8Q~short]

- id: alibaba-access-key
  description: Alibaba Cloud AccessKey ID, whose secret is found by its name
  keywords: [LTAI]
  pattern: '(?<![_+/-])LTAI(?:[A-Za-z0-9]{12}|[A-Za-z0-9]{16,22})(?![\w+/=-])'
  value: dense
  samples:
    match: ["LTAI5t{{alnum:18}}"]
    noMatch: [LTAIRPORTSCHEDULES2024]

- id: yandex-iam-token
  description: Yandex Cloud IAM token
  keywords: [t1.]
  pattern: '(?<![_-])t1\.[\w-]{40,600}={0,2}\.[\w-]{86}={0,2}'
  value: generated
  samples:
    match: ["t1.{{url64:150}}.{{url64:86}}"]
    noMatch: [t1.customer_id]

- id: yandex-key
  description: Yandex Cloud API key
  keywords: [AQVN]
  pattern: '(?<![_-])AQVN[\w-]{35,38}(?![\w-])'
  value: generated
  samples:
    match: ["AQVN{{url64:36}}"]
    noMatch: ["AQVN{{url64:8}}"]
