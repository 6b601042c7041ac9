# Rules that go by what surrounds a value. The code that applies each is named above it.

# src/scan/public-values.ts
- id: public-value
  description: Browser key, DSN, OAuth 1 client id, signed media URL on a public page, or metadata in a response header
  class: pii
  label: api-key
  names: ["*consumerkey", "*(browser|pusher(app)?)(api)?key"]
  value: random
  samples:
    match:
      - "https://{{hex:32}}@o1.ingest.sentry.io/2"
      - { oauth_consumer_key: "{{alnum:25}}" }
    noMatch:
      - "https://{{hex:32}}:{{hex:32}}@sentry.shop.test/2"
      - { consumer_secret: "{{alnum:50}}" }

# src/scan/dummies.ts
- id: toy-password
  description: Password or PIN that anyone would guess first
  class: pii
  samples:
    match: [{ password: hunter2 }, { pin: "1234" }, "postgres://shop:shop@db.test/shop"]
    noMatch: [{ password: tr0ub4dor }]

# src/scan/issued.ts. Its samples would be whole cassettes, and are in test/scan/issued.test.ts.
- id: session
  description: Value that a response issues and a later request presents as its only credential
  samples:
    match: []
    noMatch: [{ sessionId: "{{alnum:32}}" }]

# src/scan/signed-out.ts. The samples of these two would be whole cassettes, and are in test/scan/signed-out.test.ts.
- id: anonymous-session
  description: Cookie that was set by a 401 answer, or by a page that offers to sign in when nobody does
  class: pii
  samples:
    match: []
    noMatch: [{ Set-Cookie: "sessionid={{alnum:32}}" }]

- id: csrf-token
  description: CSRF token that came in answer to a GET, in a recording with no login
  class: pii
  samples:
    match: []
    noMatch: [{ headers: { X-CSRF-Token: "{{alnum:32}}" } }]
