# Credentials whose form is a standard, not one vendor's.

- id: private-key
  description: PEM, OpenSSH or PGP private key
  keywords: [PRIVATE KEY]
  # The second branch takes a key whose last line was cut off.
  pattern: '-----BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:(?=(?:(?!-----)[\s\S]){0,300}?[A-Za-z0-9+/]{16})(?:(?!-----)[\s\S]){16,20000}-{5,6}END [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----|(?:(?:\s|\\[rn]){1,40}(?:\d{1,6}[\s|:→]{1,9}|-)?[A-Za-z0-9+/=]{16,})+)'
  midWord: true
  standIn: text
  samples:
    match:
      - "-----BEGIN RSA {{text:PRIVATE}} KEY-----\n{{base64:64}}\n{{base64:64}}\n-----END RSA {{text:PRIVATE}} KEY-----\n"
      - "-----BEGIN {{text:PRIVATE}} KEY-----\n{{base64:64}}\n{{base64:30}}"
    noMatch:
      - "-----BEGIN PUBLIC KEY-----\n{{base64:64}}\n-----END PUBLIC KEY-----"
      - "-----BEGIN {{text:PRIVATE}} KEY-----\n...\n-----END {{text:PRIVATE}} KEY-----"

- id: jwt
  description: JSON Web Token
  keywords: [eyJ, ewo, eyA]
  pattern: '(?:eyJ|ewo|eyA)(?:[A-Za-z0-9]|[_-](?!eyJ|ewo|eyA)){8,4000}={0,2}\.[\w-]*={0,2}\.[\w-]*={0,2}(?:\.[\w-]{8,}\.[\w-]{8,})?'
  gate: '\.[\w=-]*\.'
  value: jwt
  standIn: jwt
  samples:
    match: ["{{text:eyJhbGciOiJIUzI1NiJ9}}.eyJzdWIiOiI0MiJ9.{{url64:43}}"]
    noMatch: ["eyJwYWdlIjoyfQ.v2.json"]

- id: bearer-token
  description: Token after the Bearer scheme
  names: [bearer]
  where: [auth]
  value: password
  standIn: text
  also:
    - keywords: [bearer]
      pattern: 'Bearer +(?<secret>[\w.~+/|:-]{7,}(?:(?:%2[BFbf]|%3[Dd]|!)[\w.~+/|:-]*){0,200}[\w+/~-](?:=|%3[Dd])*)'
      ignoreCase: true
      value: opaque
  samples:
    match:
      [
        { Authorization: "Bearer {{alnum:12}}" },
        'curl -H "X: Bearer {{hex:40}}"',
        "use Bearer {{alnum:20}}%2F{{alnum:20}}%3D",
      ]
    noMatch:
      [
        { Authorization: "Bearer <TOKEN>" },
        "Bearer authentication is required",
        'Bearer realm="api"',
        "Bearer resource_id={{hex:32}}",
      ]

- id: connection-string
  description: Password or key in a database or service connection string
  chosenByPerson: true
  keywords: [password=, pwd=, accountkey=, sharedaccesskey=, accesskey=]
  pattern: '(?:(?<=;\s?)|(?=\w+=[^;\n]{1,200};\s?[\w ]{1,30}=))(?:Password|Pwd|AccountKey|SharedAccessKey|AccessKey)=(?<secret>\{[^}\n]{1,200}\}|[^;\s"''<&\\]{3,})'
  ignoreCase: true
  value: password
  also:
    # A URL whose password has an unescaped # or ? does not parse, so it is matched as text.
    - keywords: ["@"]
      gate: '://[\w.%-]{0,64}:[^\s@]{2,129}@'
      pattern: '(?:https?|postgres(?:ql)?|mysql|mariadb|mongodb|rediss?|amqps?|mssql|sqlserver|clickhouse|ftps?|smtps?)(?:\+\w{1,20})?://[\w.%-]{0,64}:(?<secret>[^\s@/"''<>]{1,64}[#?/][^\s@"''<>]{0,64})(?<!:(?:\d+|port)[/?#][^\s@]*)@[\w.-]+'
      value: password
  samples:
    match:
      - "Server=db;Database=shop;User Id=sa;Password={{alnum:9}};"
      - "DefaultEndpointsProtocol=https;AccountName=a;AccountKey={{base64:86}}=="
      - "postgres://app:{{alnum:6}}#{{alnum:4}}@db.internal/shop"
    noMatch: ["Server=db;Password=${DB_PASSWORD};", "postgres://db.internal:5432/shop?user=a@b"]

- id: signed-url
  description: Signature that makes a URL a credential (S3, CloudFront, Google Cloud Storage, Azure SAS)
  names: [sig, "*signature", hmac]
  where: [query]
  value: random
  standIn: text
  samples:
    match:
      - "https://b.s3.amazonaws.com/f?X-Amz-Expires=60&X-Amz-Signature={{hex:64}}"
      - "https://a.blob.core.windows.net/c?sv=2022-11-02&sig={{alnum:43}}%3D"
    noMatch: ["https://a.test/?SignatureVersion=2", { signature: "{{base64:200}}" }]
