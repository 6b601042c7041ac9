# Settings for cassette. All are optional: cassettes are found by their content, and the built-in rules always run.
version: 1

# include: [fixtures/http/**]          # cassettes whatever they hold
# exclude: [fixtures/http/public/**]   # never checked or redacted, unless named
# secretsFromEnv: [SHOP_API_KEY]       # these variables' values are secrets wherever they occur

# rules:
#   - {id: shop-key, pattern: 'shop_[a-z0-9]{32}'}
#   - {id: person, names: [full_name], class: pii}
# disable: [phone]                     # `cassette rules` lists the ids
# allow:
#   - {value: qa@shop.test}            # or pattern, fingerprint, pointer

# patches:
#   - when: {host: api.shop.test, method: GET, path: /users/*}
#     set:
#       /response/body/data/name: <PERSON>
#       $.response.body..ssn: 000-00-0000
#     remove: [/request/headers/x-debug]
# drop:
#   - {host: localhost}
