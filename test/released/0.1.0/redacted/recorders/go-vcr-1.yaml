---
version: 1
interactions:
  - request:
      body: '{"password":"REDACTED-password"}'
      form: {}
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
      url: https://api.shop.test/v1/me
      method: POST
    response:
      body: >-
        {"email":"redacted@example.com","note":"Use
        REDACTED-openai-key-b now,
        REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
      headers:
        Content-Length:
          - '148'
      status: 200 OK
      code: 200
