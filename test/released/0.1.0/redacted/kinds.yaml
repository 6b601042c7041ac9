interactions:
  - request:
      body: ''
      headers:
        Authorization:
          - Basic YWRhOlJFREFDVEVELXBhc3N3b3Jk
        Cookie:
          - sid=REDACTED-cookie
        OpenAI-Organization:
          - REDACTED-account
      method: GET
      uri: >-
        https://app:REDACTED-password-b@api.shop.test/me?token=REDACTED-token
    response:
      body:
        string: >-
          {"password":"REDACTED-password-c","pin":99900001,"otp":"99900002","api_key":"UkVEQUNURUQtYXBpLWtleQ==","id_token":"eyJhbGciOiJSUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJSRURBQ1RFRCIsImVtYWlsIjoicmVkYWN0ZWRAZXhhbXBsZS5jb20iLCJleHAiOjE5MDAwMDAwMDAsImlhdCI6MCwiYWRtaW4iOnRydWV9.REDACTED-jwt","email":"redacted@example.com","phones":["+1-202-555-0100","202-555-0101","+12025550102"],"phone_number":"2025550103","card":"4000000000000002","ssn":"000-00-0000","spouse_ssn":99900003,"iban":"DE36000000000000000000","cvc":"99900004","card_number":4000000000000010,"note":"Use
          REDACTED-openai-key now,
          REDACTED-env."}
      headers: {}
      status:
        code: 200
        message: ''
  - request:
      body: ''
      headers:
        Authorization:
          - >-
            Basic
            UkVEQUNURUQtb3BlbmFpLWtleS1iOg==
        Cookie:
          - sid=REDACTED-cookie-b
        OpenAI-Organization:
          - REDACTED-account-b
      method: GET
      uri: >-
        https://app:REDACTED-password-d@api.shop.test/me?token=REDACTED-token-b
    response:
      body:
        string: >-
          {"password":"REDACTED-password-e","pin":99900005,"otp":"99900006","api_key":"UkVEQUNURUQtYXBpLWtleS1i","id_token":"eyJhbGciOiJSUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJSRURBQ1RFRCIsImVtYWlsIjoicmVkYWN0ZWRAZXhhbXBsZS5jb20iLCJleHAiOjE5MDAwMDAwMDAsImlhdCI6MCwiYWRtaW4iOnRydWV9.REDACTED-jwt-bAA","email":"redacted-b@example.com","phones":["+1-202-555-0104","202-555-0105","+12025550106"],"phone_number":"2025550107","card":"4000000000000028","ssn":"000-00-0001","spouse_ssn":99900007,"iban":"DE09000000000000000001","cvc":"99900008","card_number":4000000000000036,"note":"Use
          REDACTED-openai-key-c now,
          REDACTED-env."}
      headers: {}
      status:
        code: 200
        message: ''
  - request:
      body: ''
      headers: {}
      method: GET
      uri: https://api.shop.test/many
    response:
      body:
        string: >-
          [{"secret":"REDACTED-secret"},{"secret":"REDACTED-secret-b"},{"secret":"REDACTED-secret-c"},{"secret":"REDACTED-secret-d"},{"secret":"REDACTED-secret-e"},{"secret":"REDACTED-secret-f"},{"secret":"REDACTED-secret-g"},{"secret":"REDACTED-secret-h"},{"secret":"REDACTED-secret-i"},{"secret":"REDACTED-secret-j"},{"secret":"REDACTED-secret-k"},{"secret":"REDACTED-secret-l"},{"secret":"REDACTED-secret-m"},{"secret":"REDACTED-secret-n"},{"secret":"REDACTED-secret-o"},{"secret":"REDACTED-secret-p"},{"secret":"REDACTED-secret-q"},{"secret":"REDACTED-secret-r"},{"secret":"REDACTED-secret-s"},{"secret":"REDACTED-secret-t"},{"secret":"REDACTED-secret-u"},{"secret":"REDACTED-secret-v"},{"secret":"REDACTED-secret-w"},{"secret":"REDACTED-secret-x"},{"secret":"REDACTED-secret-y"},{"secret":"REDACTED-secret-z"},{"secret":"REDACTED-secret-aa"},{"secret":"REDACTED-secret-ab"},{"secret":"REDACTED-secret-ac"}]
      headers: {}
      status:
        code: 200
        message: ''
version: 1
