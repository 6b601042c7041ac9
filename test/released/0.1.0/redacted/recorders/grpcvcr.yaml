version: 1
interactions:
  - request:
      method: /shop.Shop/Get
      body: CiB7InBhc3N3b3JkIjoiUkVEQUNURUQtcGFzc3dvcmQifQ==
      metadata:
        Authorization:
          - Bearer REDACTED-openai-key
    response:
      messages:
        - >-
          EpcBCpQBeyJlbWFpbCI6InJlZGFjdGVkQGV4YW1wbGUuY29tIiwibm90ZSI6IlVzZSBSRURBQ1RFRC1vcGVuYWkta2V5LWIgbm93LCBSRURBQ1RFRC1lbnYuIiwiYXBpX2tleSI6IlVrVkVRVU5VUlVRdFlYQnBMV3RsZVE9PSIsInRva2VuIjoiUkVEQUNURUQtdG9rZW4ifQ==
      code: OK
      trailing_metadata:
        Content-Length:
          - '238'
    rpc_type: server_streaming
