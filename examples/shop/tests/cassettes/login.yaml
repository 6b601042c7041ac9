interactions:
- request:
    body: user=ada&password=made-up-c0rrectH0rse
    headers:
      Connection:
      - close
      Content-Length:
      - '38'
      Content-Type:
      - application/x-www-form-urlencoded
      Host:
      - 127.0.0.1:8765
      User-Agent:
      - Python-urllib/3.11
    method: POST
    uri: http://127.0.0.1:8765/login
  response:
    body:
      string: '{"access_token": "made-up-Gw5Tn8Rb3Yc6Hs2M"}'
    headers:
      Content-Length:
      - '44'
      Content-Type:
      - application/json
    status:
      code: 200
      message: OK
- request:
    body: null
    headers:
      Authorization:
      - Bearer made-up-Gw5Tn8Rb3Yc6Hs2M
      Connection:
      - close
      Host:
      - 127.0.0.1:8765
      User-Agent:
      - Python-urllib/3.11
    method: GET
    uri: http://127.0.0.1:8765/me
  response:
    body:
      string: '{"email": "ada@shop.mail", "plan": "team"}'
    headers:
      Content-Length:
      - '42'
      Content-Type:
      - application/json
    status:
      code: 200
      message: OK
version: 1
