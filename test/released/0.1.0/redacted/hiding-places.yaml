interactions:
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: |+
          data: {"choices":[{"index":0,"delta":{"content":"Use REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}}]}

          data: {"choices":[{"index":0,"delta":{"content":""}}]}

          data: {"choices":[{"index":0,"delta":{"content":""}}]}

          data: {"choices":[{"index":0,"delta":{"content":""}}]}

          data: {"choices":[{"index":0,"delta":{"content":""}}]}

          data: {"choices":[{"index":0,"delta":{"content":""}}]}

          data: {"choices":[{"index":0,"delta":{"content":" no"}}]}

          data: {"choices":[{"index":0,"delta":{"content":"w."}}]}

          data: [DONE]

      headers:
        Content-Length:
          - '527'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":"{\"user\":\""}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":"a\",\"passw"}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":"ord\":\"REDACTED-bearer-token"}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":""}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":""}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":""}}]}}]}


          data:
          {"choices":[{"index":0,"delta":{"tool_calls":[{"index":0,"function":{"arguments":"\"}"}}]}}]}


          data: [DONE]

      headers:
        Content-Length:
          - '755'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":"
          no"}


          data:
          {"type":"response.output_text.delta","item_id":"item_1","output_index":0,"delta":"w."}


          data: [DONE]

      headers:
        Content-Length:
          - '815'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":"{\"user\":\""}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":"a\",\"passw"}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":"ord\":\"REDACTED-bearer-token"}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":""}


          data:
          {"type":"response.function_call_arguments.delta","item_id":"item_1","output_index":0,"delta":"\"}"}


          data: [DONE]

      headers:
        Content-Length:
          - '797'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":"
          no"}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"text_delta","text":"w."}}


          data: [DONE]

      headers:
        Content-Length:
          - '783'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":"{\"user\":\""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":"a\",\"passw"}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":"ord\":\"REDACTED-bearer-token"}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":""}}


          data:
          {"type":"content_block_delta","index":1,"delta":{"type":"input_json_delta","partial_json":"\"}"}}


          data: [DONE]

      headers:
        Content-Length:
          - '783'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          data: {"candidates":[{"content":{"parts":[{"text":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]}


          data: {"candidates":[{"content":{"parts":[{"text":"
          no"}],"role":"model"}}]}


          data:
          {"candidates":[{"content":{"parts":[{"text":"w."}],"role":"model"}}]}


          data: [DONE]

      headers:
        Content-Length:
          - '679'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          [{"candidates":[{"content":{"parts":[{"text":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":""}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":"
          no"}],"role":"model"}}]},{"candidates":[{"content":{"parts":[{"text":"w."}],"role":"model"}}]}]
      headers:
        Content-Length:
          - '610'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          AAAAgQAAAADppEZLeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IlVzZSBSRURBQ1RFRC1vcGVuYWkta2V5LXh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eCJ9LCJwIjoiYWJjIn2fWu2TAAAARQAAAAD1MQhQeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiJ9LCJwIjoiYWJjIn2BGnb/AAAARQAAAAD1MQhQeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiJ9LCJwIjoiYWJjIn2BGnb/AAAARQAAAAD1MQhQeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiJ9LCJwIjoiYWJjIn2BGnb/AAAARQAAAAD1MQhQeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiJ9LCJwIjoiYWJjIn2BGnb/AAAARQAAAAD1MQhQeyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiJ9LCJwIjoiYWJjIn2BGnb/AAAASAAAAAANoczheyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IiBubyJ9LCJwIjoiYWJjIn16V/hpAAAARwAAAACP8VsweyJjb250ZW50QmxvY2tJbmRleCI6MCwiZGVsdGEiOnsidGV4dCI6IncuIn0sInAiOiJhYmMifbbIW7w=
      headers:
        Content-Length:
          - '617'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          AAAAVAAAAACosbZieyJjb250ZW50QmxvY2tJbmRleCI6MSwiZGVsdGEiOnsidG9vbFVzZSI6eyJpbnB1dCI6IntcInVzZXJcIjpcIiJ9fX18IIJMAAAAUwAAAAAakWpyeyJjb250ZW50QmxvY2tJbmRleCI6MSwiZGVsdGEiOnsidG9vbFVzZSI6eyJpbnB1dCI6ImFcIixcInBhc3N3In19fXqG5wEAAABlAAAAADTwJ1R7ImNvbnRlbnRCbG9ja0luZGV4IjoxLCJkZWx0YSI6eyJ0b29sVXNlIjp7ImlucHV0Ijoib3JkXCI6XCJSRURBQ1RFRC1iZWFyZXItdG9rZW4ifX19SmroWwAAAEgAAAAADaHM4XsiY29udGVudEJsb2NrSW5kZXgiOjEsImRlbHRhIjp7InRvb2xVc2UiOnsiaW5wdXQiOiIifX19fVjdxAAAAEgAAAAADaHM4XsiY29udGVudEJsb2NrSW5kZXgiOjEsImRlbHRhIjp7InRvb2xVc2UiOnsiaW5wdXQiOiIifX19fVjdxAAAAEgAAAAADaHM4XsiY29udGVudEJsb2NrSW5kZXgiOjEsImRlbHRhIjp7InRvb2xVc2UiOnsiaW5wdXQiOiIifX19fVjdxAAAAEsAAAAASgG2MXsiY29udGVudEJsb2NrSW5kZXgiOjEsImRlbHRhIjp7InRvb2xVc2UiOnsiaW5wdXQiOiJcIn0ifX19OFjA9A==
      headers:
        Content-Length:
          - '559'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          AAAA2AAAAADcp+vxeyJieXRlcyI6ImV5SjBlWEJsSWpvaVkyOXVkR1Z1ZEY5aWJHOWphMTlrWld4MFlTSXNJbWx1WkdWNElqb3hMQ0prWld4MFlTSTZleUowZVhCbElqb2lkR1Y0ZEY5a1pXeDBZU0lzSW5SbGVIUWlPaUpWYzJVZ1VrVkVRVU5VUlVRdGIzQmxibUZwTFd0bGVTMTRlSGg0ZUhoNGVIaDRlSGg0ZUhoNGVIaDRlSGg0ZUhoNGVIaDRlSGg0ZUhoNGVIZ2lmWDA9In3nS4dqAAAAiAAAAADktCQ6eyJieXRlcyI6ImV5SjBlWEJsSWpvaVkyOXVkR1Z1ZEY5aWJHOWphMTlrWld4MFlTSXNJbWx1WkdWNElqb3hMQ0prWld4MFlTSTZleUowZVhCbElqb2lkR1Y0ZEY5a1pXeDBZU0lzSW5SbGVIUWlPaUlpZlgwPSJ9TardQQAAAIgAAAAA5LQkOnsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pZEdWNGRGOWtaV3gwWVNJc0luUmxlSFFpT2lJaWZYMD0ifU2q3UEAAACIAAAAAOS0JDp7ImJ5dGVzIjoiZXlKMGVYQmxJam9pWTI5dWRHVnVkRjlpYkc5amExOWtaV3gwWVNJc0ltbHVaR1Y0SWpveExDSmtaV3gwWVNJNmV5SjBlWEJsSWpvaWRHVjRkRjlrWld4MFlTSXNJblJsZUhRaU9pSWlmWDA9In1Nqt1BAAAAiAAAAADktCQ6eyJieXRlcyI6ImV5SjBlWEJsSWpvaVkyOXVkR1Z1ZEY5aWJHOWphMTlrWld4MFlTSXNJbWx1WkdWNElqb3hMQ0prWld4MFlTSTZleUowZVhCbElqb2lkR1Y0ZEY5a1pXeDBZU0lzSW5SbGVIUWlPaUlpZlgwPSJ9TardQQAAAIgAAAAA5LQkOnsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pZEdWNGRGOWtaV3gwWVNJc0luUmxlSFFpT2lJaWZYMD0ifU2q3UEAAACMAAAAABE0gvp7ImJ5dGVzIjoiZXlKMGVYQmxJam9pWTI5dWRHVnVkRjlpYkc5amExOWtaV3gwWVNJc0ltbHVaR1Y0SWpveExDSmtaV3gwWVNJNmV5SjBlWEJsSWpvaWRHVjRkRjlrWld4MFlTSXNJblJsZUhRaU9pSWdibThpZlgwPSJ9+keBRgAAAIwAAAAAETSC+nsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pZEdWNGRGOWtaV3gwWVNJc0luUmxlSFFpT2lKM0xpSjlmUT09In17HFqJ
      headers:
        Content-Length:
          - '1176'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          AAAArAAAAADQ9a3+eyJieXRlcyI6ImV5SjBlWEJsSWpvaVkyOXVkR1Z1ZEY5aWJHOWphMTlrWld4MFlTSXNJbWx1WkdWNElqb3hMQ0prWld4MFlTSTZleUowZVhCbElqb2lhVzV3ZFhSZmFuTnZibDlrWld4MFlTSXNJbkJoY25ScFlXeGZhbk52YmlJNkludGNJblZ6WlhKY0lqcGNJaUo5ZlE9PSJ975njKwAAAKgAAAAAJXULPnsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJbUZjSWl4Y0luQmhjM04zSW4xOSJ9E4eApAAAAMAAAAAAjDc3snsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJbTl5WkZ3aU9sd2lVa1ZFUVVOVVJVUXRZbVZoY21WeUxYUnZhMlZ1SW4xOSJ91txhxAAAAJwAAAAAcdQVeHsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJaUo5ZlE9PSJ9bhskzwAAAJwAAAAAcdQVeHsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJaUo5ZlE9PSJ9bhskzwAAAJwAAAAAcdQVeHsiYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJaUo5ZlE9PSJ9bhskzwAAAKAAAAAAFQVA/3siYnl0ZXMiOiJleUowZVhCbElqb2lZMjl1ZEdWdWRGOWliRzlqYTE5a1pXeDBZU0lzSW1sdVpHVjRJam94TENKa1pXeDBZU0k2ZXlKMGVYQmxJam9pYVc1d2RYUmZhbk52Ymw5a1pXeDBZU0lzSW5CaGNuUnBZV3hmYW5OdmJpSTZJbHdpZlNKOWZRPT0ifcx4D8Q=
      headers:
        Content-Length:
          - '1160'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >
          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":"Use
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":""}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":""}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":""}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":""}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":""}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":"
          no"}}

          {"model":"llama","created_at":"2026-01-01T00:00:00Z","message":{"content":"w."}}
      headers:
        Content-Length:
          - '697'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://app:REDACTED-bearer-token@api.shop.test/
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: >-
        https://api.shop.test/keys/REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx/info
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/?page=2&api_key=REDACTED-bearer-token
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: >-
        https://api.shop.test/#access_token=REDACTED-bearer-token&state=1
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: >-
        https://api.shop.test/?next=https%3A%2F%2Fb.test%2F%3Ftoken%3DREDACTED-bearer-token%26a%3D1
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers:
        Authorization:
          - Bearer REDACTED-bearer-token
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers:
        authorization:
          - Basic YXBwOlJFREFDVEVELWJlYXJlci10b2tlbg==
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers:
        X-API-KEY:
          - REDACTED-bearer-token
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers:
        Cookie:
          - theme=dark; sid=REDACTED-bearer-token
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
        Set-Cookie:
          - s=REDACTED-bearer-token; Path=/
      status:
        code: 200
        message: OK
  - request:
      body: user=a&password=REDACTED-password
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: ok
      headers:
        Content-Length:
          - '2'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: |
          Née à Paris 😀

            my key is REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx, keep it safe
      headers:
        Content-Length:
          - '103'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: '{"data":[{"clientSecret":"REDACTED-bearer-token"}]}'
      headers:
        Content-Length:
          - '51'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: '{"password":99900001}'
      headers:
        Content-Length:
          - '21'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: '{"REDACTED-github-token":"active"}'
      headers:
        Content-Length:
          - '34'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"a": "\u00e9\/
          REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}
      headers:
        Content-Length:
          - '74'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"arguments":"{\"inner\":\"{\\\"access_token\\\":\\\"REDACTED-bearer-token\\\",\\\"expires_in\\\":3600}\"}"}
      headers:
        Content-Length:
          - '108'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"fields":[{"name":"Api-Key","value":"REDACTED-bearer-token"}]}
      headers:
        Content-Length:
          - '63'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: '{"fields":[["refresh_token","REDACTED-bearer-token"]]}'
      headers:
        Content-Length:
          - '54'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"blob":"eyJhY2Nlc3NfdG9rZW4iOiJSRURBQ1RFRC1iZWFyZXItdG9rZW4iLCJleHBpcmVzX2luIjozNjAwfQ=="}
      headers:
        Content-Length:
          - '91'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"blob":"H4sIAAAAAAAA/6tWSkxOTi0uji/Jz07NU7JSCnJ1cXQOcXXRTUpNLEot0oWI6yilVhRkFqUWx2fmKVkZmxkY1AIAzcbqaToAAAA="}
      headers:
        Content-Length:
          - '111'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"blob":"7b226163636573735f746f6b656e223a2252454441435445442d6265617265722d746f6b656e222c22657870697265735f696e223a333630307d"}
      headers:
        Content-Length:
          - '127'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          Decode
          a2V5IFJFREFDVEVELW9wZW5haS1rZXkteHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4
          please
      headers:
        Content-Length:
          - '94'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"echo":"aXQgd2FzIFJFREFDVEVELWJlYXJlci10b2tlbg==","later":{"token":"REDACTED-bearer-token"}}
      headers:
        Content-Length:
          - '93'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >+
          event: a

          data: {"n":1}


          data:
          {"access_token":"REDACTED-bearer-token","expires_in":3600}


          data: [DONE]

      headers:
        Content-Length:
          - '104'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: |
          {"n":1}
          {"access_token":"REDACTED-bearer-token","expires_in":3600}
      headers:
        Content-Length:
          - '67'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          <Credentials><SessionToken>REDACTED-bearer-token</SessionToken></Credentials>
      headers:
        Content-Length:
          - '77'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          <form><input type="hidden" name="csrf_token"
          value="REDACTED-bearer-token"></form>
      headers:
        Content-Length:
          - '82'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: <Login user="a" apiKey='REDACTED-bearer-token'/>
      headers:
        Content-Length:
          - '48'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          <note>REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
          &amp; more</note>
      headers:
        Content-Length:
          - '80'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          <html><head><meta name="csrf-token"
          content="REDACTED-bearer-token"></head></html>
      headers:
        Content-Length:
          - '82'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: >-
          {"note":"eyJhbGciOiJSUzI1NiIsInR5cCI6IkpXVCJ9.eyJzdWIiOiJSRURBQ1RFRCIsImFwaV9rZXkiOiJSRURBQ1RFRCJ9.REDACTED-jwt","echo":"got
          REDACTED-bearer-token"}
      headers:
        Content-Length:
          - '148'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          eyJ0aXRsZSI6IpVcIiwiZmllbGRzIjpbWyJ0b2tlbiIsIlJFREFDVEVELWJlYXJlci10b2tlbiJdXX0=
      headers:
        Content-Length:
          - '59'
        Content-Type:
          - application/json; charset=Shift_JIS
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: |
          DEBUG=1
          SHOP_API_KEY=REDACTED-bearer-token
      headers:
        Content-Length:
          - '43'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: "--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\nREDACTED-bearer-token\r\n--b--\r\n"
      headers:
        Content-Length:
          - '86'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: "1e\r\n{\"access_token\":\"REDACTED-bear\r\n1c\r\ner-token\",\"expires_in\":3600}\r\n0\r\n\r\n"
      headers:
        Content-Length:
          - '75'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          H4sIAAAAAAAA/6tWSkxOTi0uji/Jz07NU7JSCnJ1cXQOcXXRTUpNLEot0oWI6yilVhRkFqUWx2fmKVkZmxkY1AIAzcbqaToAAAA=
      headers:
        Content-Length:
          - '74'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          eJyrVkpMTk4tLo4vyc9OzVOyUgpydXF0DnF10U1KTSxKLdKFiOsopVYUZBalFsdn5ilZGZsZGNQCAEwEE34=
      headers:
        Content-Length:
          - '62'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          q1ZKTE5OLS6OL8nPTs1TslIKcnVxdA5xddFNSk0sSi3ShYjrKKVWFGQWpRbHZ+YpWRmbGRjUAgA=
      headers:
        Content-Length:
          - '56'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          GzkAAETdlvryD4fDw5v4hyL2J4PFYBVhA04A0rbB6LvSuJMPelTTC8fIaH1m8ODSdZmFoDFqH7iayAc=
      headers:
        Content-Length:
          - '59'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          KLUv/YA4OgAAANEBAHsiYWNjZXNzX3Rva2VuIjoiUkVEQUNURUQtYmVhcmVyLXRva2VuIiwiZXhwaXJlc19pbiI6MzYwMH0=
      headers:
        Content-Length:
          - '71'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          //57ACIAYQBjAGMAZQBzAHMAXwB0AG8AawBlAG4AIgA6ACIAUgBFAEQAQQBDAFQARQBEAC0AYgBlAGEAcgBlAHIALQB0AG8AawBlAG4AIgAsACIAZQB4AHAAaQByAGUAcwBfAGkAbgAiADoAMwA2ADAAMAB9AA==
      headers:
        Content-Length:
          - '118'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          eyJjaXR5IjoiS/ZsbiIsInRva2VuIjoiUkVEQUNURUQtYmVhcmVyLXRva2VuIn0=
      headers:
        Content-Length:
          - '47'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          GosBCogBeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCB4IHggeCBSRURBQ1RFRC1vcGVuYWkta2V5LXh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eA==
      headers:
        Content-Length:
          - '142'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: |-

          :"8REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
      headers:
        Content-Length:
          - '60'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: "\0\u0000\u0000\u0000:\n8REDACTED-openai-key-xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"
      headers:
        Content-Length:
          - '63'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          g20AAABKH4sIAAAAAAAA/6tWSkxOTi0uji/Jz07NU7JSCnJ1cXQOcXXRTUpNLEot0oWI6yilVhRkFqUWx2fmKVkZmxkY1AIAzcbqaToAAAA=
      headers:
        Content-Length:
          - '80'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          AAAASgAAAAB3YZ+BeyJhY2Nlc3NfdG9rZW4iOiJSRURBQ1RFRC1iZWFyZXItdG9rZW4iLCJleHBpcmVzX2luIjozNjAwfXSITlI=
      headers:
        Content-Length:
          - '74'
      status:
        code: 200
        message: OK
  - request:
      body: ''
      headers: {}
      method: POST
      uri: https://api.shop.test/v1/me
    response:
      body:
        string: !!binary >-
          hn4ssE9aBNy9WSUBpej+nOqvylAlVibKc2wTgEJTC6Q2t7HsDgaiebx5BzO7Cu5vqAIAUkVEQUNURUQtb3BlbmFpLWtleS14eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHgA5XljUfWcYmSsGGbaFwt53gTOy2MX3msFygjkKr8yx4VzsM59GNyKjFuV+tBzR1i453Q=
      headers:
        Content-Length:
          - '158'
      status:
        code: 200
        message: OK
version: 1
