interactions:
- request:
    body: null
    headers:
      Connection:
      - close
      Host:
      - 127.0.0.1:8765
      User-Agent:
      - Python-urllib/3.11
      X-Api-Key:
      - k8Jq2mXv7RwT4nZp
    method: GET
    uri: http://127.0.0.1:8765/orders
  response:
    body:
      string: '{"error": "unknown key k8Jq2mXv7RwT4nZp"}'
    headers:
      Content-Length:
      - '41'
      Content-Type:
      - application/json
    status:
      code: 401
      message: Unauthorized
version: 1
