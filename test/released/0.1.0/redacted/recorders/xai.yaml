version: 1
interactions:
  - request_sample:
      json:
        model: grok
      raw: !!binary eyJwYXNzd29yZCI6IlJFREFDVEVELXBhc3N3b3JkIn0=
    response_sample:
      json:
        model: grok
      raw: !!binary >-
        eyJlbWFpbCI6InJlZGFjdGVkQGV4YW1wbGUuY29tIiwibm90ZSI6IlVzZSBSRURBQ1RFRC1vcGVuYWkta2V5IG5vdywgUkVEQUNURUQtZW52LiIsImFwaV9rZXkiOiJVa1ZFUVVOVVJVUXRZWEJwTFd0bGVRPT0iLCJ0b2tlbiI6IlJFREFDVEVELXRva2VuIn0=
