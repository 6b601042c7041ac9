http_interactions:
  - request:
      method: post
      uri: https://api.shop.test/v1/me
      body:
        string: '{"password":"REDACTED-password"}'
      headers:
        Authorization:
          - Bearer REDACTED-openai-key
    response:
      status: 200
      headers:
        Content-Length:
          - '148'
      body:
        string: >-
          {"email":"redacted@example.com","note":"Use
          REDACTED-openai-key-b now,
          REDACTED-env.","api_key":"UkVEQUNURUQtYXBpLWtleQ==","token":"REDACTED-token"}
    recorded_at: Tue, 02 Jan 2024 03:04:05 GMT
recorded_with: VCR-vcr/2.0.0
