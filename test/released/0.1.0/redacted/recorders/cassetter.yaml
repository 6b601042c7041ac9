version: 1
interactions:
  - request:
      method: POST
      uri: https://api.shop.test/v1/me
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
      body:
        type: text
        content: '{"password":"REDACTED-password"}'
    response:
      status: 200
      headers:
        Content-Length:
          - '148'
      body:
        type: text
        content: >-
          {"email":"redacted@example.com","note":"Use
          REDACTED-openai-key-b now,
          REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
