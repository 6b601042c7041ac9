$schema: node_modules/cassette-cli/cassette.schema.json
version: 1
include: "*.rec"
exclude: [http/public/**]
secretsFromEnv: [SHOP_API_KEY]
rules:
  - id: shop-key
    description: The shop's own key
    class: secret
    standIn: text
    pattern: "shop_(?<secret>[a-f0-9]{32})"
    ignoreCase: true
    midWord: false
    keywords: [shop_]
    gate: "[a-f0-9]{8}"
    notWhere: [key]
    also:
      - pattern: "[A-Za-z0-9]{32}"
        ignoreCase: false
        midWord: true
        keywords: [a, b, c, d, e]
        gate: "[A-Za-z0-9]{8}"
        names: "*till"
        notNames: until
        owners: "*"
        notOwners: labels
        where: [header]
        notWhere: [text]
        value: any
    samples: { noMatch: [shop_1] }
  - id: person
    class: pii
    names: ["*nickname"]
    notNames: hasnickname
    owners: data
    notOwners: labels
    where: [field]
    value: any
    replacement: Pat Doe
disable: [card]
allow:
  - { value: qa@shop.io }
  - { pattern: '@staff\.io$', rule: email }
  - { pointer: /response/body/sandbox, file: http/** }
  - { fingerprint: 3c46b6563e251678e80d }
patches:
  - when: { host: api.shop.test, method: GET, path: /users/*, status: 2xx, file: http/** }
    set:
      /response/body/data/name: <PERSON>
      $.response.body..age: 0
    remove: [/request/headers/x-debug]
    ops:
      - { op: test, path: /response/body/data/role, value: admin }
      - { op: add, path: /response/body/data/added, value: x }
      - { op: copy, from: /response/body/data/id, path: /response/body/data/copied }
      - { op: move, from: /response/body/data/added, path: /response/body/data/moved }
      - { op: remove, path: /response/body/data/old }
      - { op: replace, path: /response/body/data/role, value: user }
drop:
  - { host: localhost, method: [GET], path: /**, status: 503, file: "*.yaml" }
diff:
  ignore: [/response/body/requestNumber]
