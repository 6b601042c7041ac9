version: 1
interactions:
  - kind: message
    direction: sent
    data: '{"password":"REDACTED-password"}'
  - kind: message
    direction: received
    data: >-
      {"email":"redacted@example.com","note":"Use
      REDACTED-openai-key now,
      REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
