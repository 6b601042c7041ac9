---
request:
  url: /v1/me
  method: POST
  headers:
    Authorization:
      equalTo: Bearer REDACTED-openai-key
  bodyPatterns:
    - equalTo: '{"password":"REDACTED-password"}'
response:
  status: 200
  headers:
    Content-Length: '148'
  jsonBody:
    email: redacted@example.com
    note: >-
      Use REDACTED-openai-key-b now,
      REDACTED-env.
    api_key: UkVEQUNURUQtYXBpLWtleQ==
    token: REDACTED-token
