interactions:
- request:
    body: user=buyer&password=made-up-tr0ub4dor
    headers:
      Connection:
      - close
      Content-Length:
      - '37'
      Content-Type:
      - application/x-www-form-urlencoded
      Host:
      - 127.0.0.1:8765
    method: POST
    uri: http://127.0.0.1:8765/login
  response:
    body:
      string: !!binary |
        H4sIAAAAAAACA6tWSkxOTi0uji/Jz07NU7JSUMpNTEnVLS3QNc8INKrwKbAMSzHxLreIKlLSUVBK
        rSjILEotjs8EqTQ2MzCoBQBHITEfQAAAAA==
    headers:
      Content-Encoding:
      - gzip
      Content-Length:
      - '82'
      Content-Type:
      - application/json
    status:
      code: 200
      message: OK
- request:
    body: null
    headers:
      Authorization:
      - Bearer made-up-7hQ2xLp9Vd4Kw8Zr
      Connection:
      - close
      Host:
      - 127.0.0.1:8765
    method: GET
    uri: http://127.0.0.1:8765/me?session=made-up-7hQ2xLp9Vd4Kw8Zr
  response:
    body:
      string: '{"id": 7, "email": "buyer@shop.mail", "plan": "team"}'
    headers:
      Content-Length:
      - '53'
      Content-Type:
      - application/json
    status:
      code: 200
      message: OK
version: 1
