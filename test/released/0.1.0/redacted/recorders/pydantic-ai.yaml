interactions:
  - request:
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
      method: POST
      parsed_body:
        text: '{"password":"REDACTED-password"}'
      uri: https://api.shop.test/v1/me
    response:
      parsed_body:
        email: redacted@example.com
        note: >-
          Use REDACTED-openai-key-b now,
          REDACTED-env.
        api_key: UkVEQUNURUQtYXBpLWtleQ==
        token: REDACTED-token
      headers:
        Content-Length:
          - '148'
      status:
        code: 200
        message: OK
version: 1
