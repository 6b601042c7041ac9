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
    method: GET
    uri: http://127.0.0.1:8765/orders?api_key=made-up-Ld9Fx4Qs7Vk2Bn6W
  response:
    body:
      string: '{"open": 2}'
    headers:
      Content-Length:
      - '11'
      Content-Type:
      - application/json
    status:
      code: 200
      message: OK
version: 1
