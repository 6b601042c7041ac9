interactions:
  - request:
      body: '{"password":"REDACTED-password"}'
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"email":"redacted@example.com","note":"Use
          REDACTED-openai-key-b now,
          REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
      headers:
        Content-Length:
          - '148'
      status:
        code: 200
        message: OK
version: 1
