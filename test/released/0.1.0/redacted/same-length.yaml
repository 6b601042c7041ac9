interactions:
  - request:
      body: ''
      headers: {}
      method: GET
      uri: https://api.shop.test/named
    response:
      body:
        string: >-
          {"password":"REDACTED-xxxxx","pin":99900001,"otp":"99900002","api_key":"UkVEQUNURUQtYXBpLWtleS14eHh4eHh4eHh4eHh4eHh4","id_token":"eyJhbGciOiJSUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJSRURBQ1RFRCIsImVtYWlsIjoicmVkYWN0ZWRAZXhhbXBsZS5jb20iLCJleHAiOjE5MDAwMDAwMDAsImlhdCI6MCwiYWRtaW4iOnRydWV9IA.REDACTED-jwtAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA","email":"xxxxx@example.com","phones":["+11 20 2555 0100","(202) 555-0100","+12025550101"],"phone_number":"2025550102","card":"4000 0000 0000 0002","ssn":"000-00-0000","spouse_ssn":99900003,"iban":"DE36000000000000000000","cvc":"99900004","card_number":4000000000000010,"note":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx now,
          REDACTED-env-xxxxxxxxxxxxxxxxxxx.","a":{"password":"REDACTED-password"},"b":{"password":"REDACTED-x"}}
      headers: {}
      status:
        code: 200
        message: ''
  - request:
      body: ''
      headers: {}
      method: GET
      uri: https://api.shop.test/bytes
    response:
      body:
        string: !!binary >-
          hwD9/v8AUkVEQUNURUQteHh4eHgANDgxNTE2MjMANzMxOTQyAFVrVkVRVU5VUlVRdFlYQnBMV3RsZVMxNGVIaDRlSGg0ZUhoNGVIaDRlSGg0AGV5SmhiR2NpT2lKU1V6STFOaUlzSW5SNWNDSTZJa3BYVkNKOS5leUp6ZFdJaU9pSlNSVVJCUTFSRlJDSXNJbVZ0WVdsc0lqb2ljbVZrWVdOMFpXUkFaWGhoYlhCc1pTNWpiMjBpTENKbGVIQWlPakU1TURBd01EQXdNREFzSW1saGRDSTZNQ3dpWVdSdGFXNGlPblJ5ZFdWOUlBLlJFREFDVEVELWp3dEFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQQB4eHh4eEBleGFtcGxlLmNvbQArMTEgMjAgMjU1NSAwMTAwACgyMDIpIDU1NS0wMTAwACsxMjAyNTU1MDEwMQAyMDI1NTUwMTAyADQwMDAgMDAwMCAwMDAwIDAwMDIAMDAwLTAwLTAwMDAAOTk5MDAwMDMAREUzNjAwMDAwMDAwMDAwMDAwMDAwMAA3MzAANDAwMDAwMDAwMDAwMDAxMABVc2UgUkVEQUNURUQtb3BlbmFpLWtleS14eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHggbm93LCBSRURBQ1RFRC1lbnYteHh4eHh4eHh4eHh4eHh4eHh4eC4AWnE3MHcAUkVEQUNURUQteAD/gA==
      headers: {}
      status:
        code: 200
        message: ''
  - request:
      body: ''
      headers: {}
      method: GET
      uri: https://api.shop.test/named
    response:
      body:
        string: >-
          {"password":"REDACTED-b-xxx","pin":99900005,"otp":"99900006","api_key":"UkVEQUNURUQtYXBpLWtleS1iLXh4eHh4eHh4eHh4eHh4","id_token":"eyJhbGciOiJSUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJSRURBQ1RFRCIsImVtYWlsIjoicmVkYWN0ZWRAZXhhbXBsZS5jb20iLCJleHAiOjE5MDAwMDAwMDAsImlhdCI6MCwiYWRtaW4iOnRydWV9IA.REDACTED-jwt-bAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA","email":"xxxxb@example.com","phones":["+11 20 2555 0101","(202) 555-0103","+12025550104"],"phone_number":"2025550105","card":"4000 0000 0000 0028","ssn":"000-00-0001","spouse_ssn":99900007,"iban":"REDACTED-iban-xxxxxxxxxxxxx","cvc":"99900008","card_number":4000000000000036,"note":"Use
          REDACTED-openai-key-b-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx now,
          REDACTED-env-xxxxxxxxxxxxxxxxxxx.","a":{"password":"REDACTED-password-b"},"b":{"password":"REDACTED-b"}}
      headers: {}
      status:
        code: 200
        message: ''
  - request:
      body: ''
      headers: {}
      method: GET
      uri: https://api.shop.test/bytes
    response:
      body:
        string: !!binary >-
          hwD9/v8AUkVEQUNURUQtYi14eHgANDgxNTE2MjQANzMxOTQzAFVrVkVRVU5VUlVRdFlYQnBMV3RsZVMxaUxYaDRlSGg0ZUhoNGVIaDRlSGg0AGV5SmhiR2NpT2lKU1V6STFOaUlzSW5SNWNDSTZJa3BYVkNKOS5leUp6ZFdJaU9pSlNSVVJCUTFSRlJDSXNJbVZ0WVdsc0lqb2ljbVZrWVdOMFpXUkFaWGhoYlhCc1pTNWpiMjBpTENKbGVIQWlPakU1TURBd01EQXdNREFzSW1saGRDSTZNQ3dpWVdSdGFXNGlPblJ5ZFdWOUlBLlJFREFDVEVELWp3dC1iQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQUFBQQB4eHh4YkBleGFtcGxlLmNvbQArMTEgMjAgMjU1NSAwMTAxACgyMDIpIDU1NS0wMTAzACsxMjAyNTU1MDEwNAAyMDI1NTUwMTA1ADQwMDAgMDAwMCAwMDAwIDAwMjgAMDAwLTAwLTAwMDEAOTk5MDAwMDcAUkVEQUNURUQtaWJhbi14eHh4eHh4eHh4eHh4ADczMQA0MDAwMDAwMDAwMDAwMDM2AFVzZSBSRURBQ1RFRC1vcGVuYWkta2V5LWIteHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eCBub3csIFJFREFDVEVELWVudi14eHh4eHh4eHh4eHh4eHh4eHh4LgBacTcxdwBSRURBQ1RFRC1iAP+A
      headers: {}
      status:
        code: 200
        message: ''
version: 1
