http_interactions:
  - request:
      method: post
      uri: https://api.shop.test/v1/me
      body:
        encoding: UTF-8
        string: '{"password":"REDACTED-password"}'
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
    response:
      status:
        code: 200
        message: OK
      headers:
        Content-Length:
          - '148'
      body:
        encoding: UTF-8
        string: >-
          {"email":"redacted@example.com","note":"Use
          REDACTED-openai-key-b now,
          REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
    recorded_at: Tue, 02 Jan 2024 03:04:05 GMT
recorded_with: VCR 6.2.0
