# Credentials known by the name that they go under. The first rule that accepts a value names it.

- id: authorization
  description: Credentials in an authorization header
  names: ["*authori[sz]ation", "(x*)?auth(entication|header)?"]
  where: [header, auth]
  standIn: text
  also:
    - names: ["*authori[sz]ation(header)?", "(x|basic|api|http)?auth(header)?"]
      value: random
    # Parameters of Digest, OAuth 1, Hawk and AWS signatures
    - names: ["*signature", sig, response, mac, key, cred, "(oauth)?verifier"]
      where: [auth]
      value: opaque
  samples:
    match:
      - { headers: { Authorization: "token {{hex:40}}" } }
      - { headers: { Authorization: "AWS4-HMAC-SHA256 SignedHeaders=host, Signature={{hex:64}}" } }
    noMatch:
      - { headers: { Authorization: Bearer } }
      - { authorization: required }
      - { headers: { Authorization: "token <TOKEN>" } }

- id: password
  description: Password, passphrase, Wi-Fi key, PIN or one-time code
  chosenByPerson: true
  names:
    - '*pass(word|wd|phrase|code|wort)(confirm|confirmation|again|repeat|plain|hash|digest|new|old|value|prod|dev)?\d?'
    - "*pwd"
    - '*(psk|presharedkey|(wpa\d?|wep|wifi|wlan)(key|pass|pw))\d?'
    - "*(db|smtp|user|admin|ftp|mysql|redis|auth|proxy)(pass|pw)"
  notNames: ["(has|is|show|hide|toggle|forgot|reset|change|use|needs?|requires?|allow)password"]
  notOwners: ["errors?|labels?|messages|translations?|vocab(ulary)?"]
  value: password
  also:
    - names: [pass, pw, "*passwords?"]
      value: opaque
    - names: [pass, pw]
      where: [query, form]
      value: password
    - names: ["(card|user|login|security|account)?pin", "(t|h)?otp(code)?", "(mfa|2fa|twofactor)code", xgithubotp]
      notOwners: ["address(es)?|location|billing|shipping|vocab(ulary)?"]
      value: code
    - names: ["*(otp|mfa|2fa|twofactor|onetime)(code|token|password)?"]
      where: [header]
      value: code
    # A script's variables, such as CurrentPwAdmin
    - words: ['(pw|pwd|passwd|psk)\d?']
      notNames:
        - "ids?|name|label|title|text|hint|msg|message|error|field|input|box|form|btn|button|icon|class|style|url|link|page"
        - "type|mode|format|pattern|regexp?|rules?|policy|len|length|strength|version|date|time|expiry|salt|toggle|reset"
      where: [text]
      value: password
    - names: ["*password(admin|user|root|guest|wifi|wlan)"]
      where: [text]
      value: password
    # A Wi-Fi key that follows its security mode in a list, or is in the text of a QR code
    - keywords: [WPA]
      pattern: 'WPA[23]?[ _/-]?(?:PSK|SAE|Personal)["'']?[|,;] ?["'']?(?:(?:AES|TKIP|CCMP)["'']?[|,;] ?["'']?)?(?<secret>[^\s|,;:="''\\]{8,63})(?=[|,;"'']|$)'
      value: random
    - keywords: ["WIFI:"]
      pattern: 'WIFI:(?:[TSH]:[^;\n]{0,64};){1,3}P:(?<secret>(?:[^;\\\n]|\\.){8,63});'
      value: password
    # SQL, Oracle's JDBC URLs and STOMP
    - keywords: ["password '", identified by]
      pattern: '(?:(?:WITH|ENCRYPTED|LOGIN) PASSWORD|IDENTIFIED BY) ''(?<secret>[^''\s]{4,200})'''
      ignoreCase: true
      value: password
    - keywords: ["jdbc:oracle:"]
      pattern: 'jdbc:oracle:\w{3,4}:[\w$#]{1,128}/(?<secret>[^\s@/"]{3,128})@'
      value: password
    - keywords: ["passcode:"]
      pattern: '(?<=\n)passcode:(?<secret>[^\s\0]{4,200})'
      value: password
    # CloudFormation parameters in a form, in XML and on a command line
    - keywords: [ParameterKey]
      pattern: 'ParameterKey(?:=|>|: )\w{0,80}(?:password|passwd|pwd|secret|token|(?:api|secret|access|private|license)_?key)(?:&[\w.]{0,40}|,|</ParameterKey>\s{0,40}<|\s{1,40})ParameterValue(?:=["'']?|>|: ["'']?)(?!arn%3A|%2F|%7B%7B|%2A)(?<secret>(?<=>)[^<]+|[^\s&,"''<\\]+)'
      ignoreCase: true
      value: password
    - keywords: [</ParameterValue>]
      pattern: '<ParameterValue>(?<secret>[^<]+)</ParameterValue>\s{0,40}<ParameterKey>\w{0,80}(?:password|passwd|pwd|secret|token|(?:api|secret|access|private|license)_?key)<'
      ignoreCase: true
      midWord: true
      value: password
  samples:
    match:
      - { password: tr0ub4dor }
      - { user_Password: correct horse battery }
      - { properties: { password: No-Way-Jose } }
      - { pin: 48213 }
      - { ssid: shop, psk: "{{alnum:16}}" }
      - { headers: { npm-otp: "481937" } }
      - "var CurrentPwAdmin = 'x7{{alnum:10}}';"
      - "var list = '1|Shop|WPA2-PSK|{{hex:20}}|0|';"
      - "WIFI:T:WPA;S:Shop;P:{{alnum:12}};;"
      - { Cmd: [run, --password, "{{alnum:12}}"] }
      - "DB_PASSWORD={{alnum:14}}"
      - "https://app:{{alnum:8}}@db.test/"
      - "curl -u app:{{alnum:16}} https://a.test"
      - 'mutation { login(password: "MarmaladeOnToast") { id } }'
      - "<member><name>password</name><value><string>{{alnum:9}}</string></value></member>"
      - "cloudinary://123456789012345:{{alnum:27}}@shop"
      - { Parameters: [{ ParameterKey: DBPassword, ParameterValue: "{{alnum:12}}" }] }
      - { ParameterKey: DBPassword, ParameterValue: /shop/db, ResolvedValue: "{{alnum:12}}" }
      - "Parameters.member.1.ParameterKey=DBPassword&Parameters.member.1.ParameterValue={{alnum:12}}%21&Version=1"
      - "<member><ParameterKey>DBPassword</ParameterKey> <ParameterValue>{{alnum:12}}</ParameterValue></member>"
      - "<member><ParameterValue>{{alnum:12}}</ParameterValue> <ParameterKey>DBPassword</ParameterKey></member>"
      - "--parameters ParameterKey=DBPassword,ParameterValue={{alnum:12}} ParameterKey=Size,ParameterValue=2"
    noMatch:
      - "<ParameterKey>DBPassword</ParameterKey><ParameterValue>****</ParameterValue>"
      - "ParameterKey=PasswordLength,ParameterValue=128 ParameterKey=KeyName,ParameterValue=shop"
      - "P.1.ParameterKey=DBSecret&P.1.ParameterValue=arn%3Aaws%3Asecretsmanager"
      - { password: { type: string, description: The password } }
      - { password: true }
      - { password: Enter your password }
      - { errors: { password: [short] } }
      - { required: [password, email] }
      - { pwd: /Users/Ada/shop }
      - "var pwFieldId = 'x7{{alnum:10}}', appWidget = 'x7{{alnum:10}}';"
      - "modes = 'WPA-PSK|WPA2-PSK|WPA3-Personal'"
      - { city: Pune, pin: "411038" }
      - "password = request.form.password"

- id: api-key
  description: API key or another key used as a credential
  names:
    - '*(api|secret|private|auth|subscription|license|licence|master|signing|encryption|functions|admin|developer)key\d?'
    - "*(api|secret|private)key(value|secret|string|data)"
  notNames: ["*(public|publishable)apikey"]
  also:
    - names:
        - "*(access|app|application|client|account|shared|session|service|write|ingest|integration|user|hmac|deploy|dev|server)key"
        - "*(openai|anthropic|gemini|cohere|mistral|stripe|sendgrid|mailgun|twilio)key"
        - '*(api|secret)key(prod|production|live|test|dev|staging|ro|rw|new|old|base|v\d|b64|base64)'
        - "*(api|access|secret)keys"
        - "(primary|secondary)(readonly)?key"
        - "*(security|signature|webhook|servicerole|vapid)key|xtrankey|seckey"
        - "*(decryption|decrypt|encrypt|cipher|aes(128|256)?|crypto|wrapping|unlock|recovery)key"
      value: random
    - names: [key, raw, v, prod, production, live, test, staging, dev, primary, secondary]
      owners: ["*(api|access|secret)keys?", "*credentials?", "*secret"]
      value: random
    # Authorize.net
    - names: [transactionkey]
      owners: [merchantauthentication]
    - names: [key, appid, ak, "ap(i|p)code"]
      where: [query, form]
      value: random
    - names: ["*key", xhoneycombteam, xjfrogartapi, xovhconsumer, xvercelprotectionbypass, xpaypalsecuritysignature]
      notNames:
        - "*(idempotency|idempotent|cache|surrogate|websocket|partition|public|publishable|routing)key"
        - "(row|request|page|trace|shard|object|dedup*|vary|meta|content|ratelimit)key"
      where: [header]
      value: random
  samples:
    match:
      - { headers: { X-Api-Key: "{{hex:32}}" } }
      - { APIKEY: kqv-48213 }
      - { file: march.zip, decryptionKey: "{{base64:43}}=" }
      - { api_key: { id: 7, key: "{{alnum:32}}" } }
      - [{ name: api_key, value: "{{alnum:20}}" }]
      - [{ name: key, value: "{{alnum:32}}" }]
      - { vapid_key: "{{url64:43}}" }
      - { kty: RSA, d: "{{url64:80}}" }
      - "https://a.test/?key={{alnum:32}}"
      - "API Key: {{alnum:32}}"
      - { headers: { X-JFrog-Art-Api: "{{alnum:40}}" } }
      - { headers: { x-vercel-protection-bypass: "{{alnum:32}}" } }
      - { merchantAuthentication: { name: shop, transactionKey: "{{alnum:16}}" } }
      - { routing_key: "{{hex:32}}", event_action: trigger }
      - { Outputs: [{ OutputKey: ApiKey, OutputValue: "{{alnum:20}}" }] }
      - { CiphertextBlob: AQID, KeyId: alias/shop, Plaintext: "{{base64:43}}=" }
    noMatch:
      - { routing_key: "{{hex:32}}", exchange: orders }
      - { key: "{{hex:32}}" }
      - { headers: { Idempotency-Key: "{{hex:32}}" } }
      - { api_key: YOUR_API_KEY }
      - [{ name: key, value: "uploads/{{hex:32}}/march.bin" }]
      - { public_key: "{{alnum:32}}" }

- id: secret
  description: Client secret or another value named as a secret
  chosenByPerson: true
  names: ['*secret(value|string|text|binary)?\d?']
  notNames: ["(is|has|top|trade|existing|pull|tls|data|password)secret"]
  notOwners: ["labels?|translations?|vocab(ulary)?|secretenvironmentvariables|secretkeyref"]
  value: password
  also:
    - names:
        - "*(secrets?|credentials?|(recovery|backup)codes?)"
        - '*secret(prod|production|live|test|dev|staging|new|old|v\d|b64|base64)'
        - "(client)?assertion|samlresponse|codeverifier|(auth|authorization|device)code|oauth(signature|verifier)"
        - "appsecretproof|secrethash|*unsealkeys?(b64|hex)?"
      notNames: [xamzcredential, xgoogcredential]
      notWhere: [auth]
      value: random
    # AWS Secrets Manager holds a JSON object with names of the user's choosing.
    - names: ["*"]
      notNames: ["ids?|arn|host|hostname|name|user|username|identifier|url|uri|endpoint"]
      owners: [secretstring]
      value: random
    # A web push subscription
    - names: [auth]
      owners: [keys]
      value: opaque
    - names: [data]
      owners: [secretpayload]
    - names: ["*(recovery|backup|scratch)codes?"]
      value: opaque
    - names: [code, ticket]
      where: [query, form]
      value: random
  samples:
    match:
      - { client_secret: "{{alnum:32}}" }
      - { webhookSecret: open-sesame }
      - { SecretString: '{"shop": "{{alnum:32}}"}' }
      - { role_id: shop, secret_id: "{{hex:8}}-{{hex:4}}-{{hex:4}}-{{hex:4}}-{{hex:12}}" }
      - "https://a.test/me?appsecret_proof={{hex:64}}"
      - { Type: SecureString, Value: "{{alnum:12}}" }
      - "https://a.test/callback?code={{url64:30}}&state=1"
    noMatch:
      - { secret: false }
      - { secret_id: "{{hex:32}}" }
      - { secret: "https://a.test/emoji/secret.png" }
      - { imagePullSecret: regcred }
      - { credentials: include }
      - { code: "{{alnum:20}}" }

- id: token
  description: Access, refresh, session, CSRF or other token
  names:
    - '*(access|refresh|auth|api|session|bearer|security|private|secret|bot|user|vault|admin)token\d?'
    - "x?idtoken"
  also:
    - names:
        - '*[a-z0-9]token\d?'
        - "*(token(value|string|key)|(access|refresh|auth|api)tokens|jwt)"
        - "x?(csrf|xsrf)|jsessionid|phpsessid"
      # Tokens that page through results, make a call idempotent, or are a model's pieces of text
      notNames:
        - "*(next|nextlink|previous|page|paging|pagination|continuation|cursor|idempotency|idempotence)token"
        - "(prev|more|query|continue|sync|delta|skip|scroll|resume|marker|start|starting|end|forward|backward|sequence|after|before)token"
        - "(batch|results?|offset|checkpoint|lock|version|client|clientrequest|creation|dedup*|change|concurrency|consistency)token"
        - "(correlation|trace|cancellation|per|first|last|max|min|bos|eos|eot|pad|unk|sep|cls|mask|stop|from|to|base|quote)token"
        - "*ratelimit*token"
      value: opaque
    - names: ['token\d?']
      notOwners:
        ["pagination|paging|pageinfo|cursors?|(next|delta)(link|page|url)|logprobs|continuation(command)?|cfbeacon"]
      value: opaque
    # A UUID under this name is AWS's idempotency token.
    - names: ["*clienttoken"]
      value: notUuid
    - names: [access, refresh, raw, bearer, current, previous]
      owners: ["*tokens?"]
      value: random
    - names: ['*token(prod|production|live|test|dev|staging|ro|rw|new|old|v\d|b64|base64)']
      value: random
    - names: [secwebsocketprotocol]
      keywords: [token, bearer]
      pattern: '(?:access_token|token|bearer), ?(?<secret>[\w.~+/=%-]{16,})'
      ignoreCase: true
      value: random
    - names: ["(github|gh|gitlab|azure|ado|devops|airtable)pat"]
      value: random
    - names: ["x*session", "*apisessionid"]
      where: [header]
      value: random
  samples:
    match:
      - { access_token: "{{hex:40}}" }
      - { headers: { X-Admin-Token: "Token {{alnum:20}}" } }
      - { fb_exchange_token: "{{alnum:30}}" }
      - { result: { token: "{{alnum:20}}" } }
      - { tokens: { refresh: "{{alnum:32}}" } }
      - "https://a.test/#access_token={{alnum:24}}"
      - "https://{{hex:40}}@code.test/shop.git"
      - { consumerKey: "{{alnum:32}}", validationUrl: "https://a.test/auth" }
      - { GITHUB_PAT: "{{hex:40}}" }
    noMatch:
      - "https://www.paypal.com/checkoutnow?token=EC-{{base32:17}}"
      - { max_tokens: 4096, total_token: 123456789 }
      - { nextPageToken: "{{alnum:40}}" }
      - { pagination: { token: "{{alnum:40}}" } }
      - { continuationCommand: { token: "{{alnum:40}}" } }
      - { nextLink: "https://a.test/?token={{alnum:40}}" }
      - { ClientToken: "{{hex:8}}-{{hex:4}}-{{hex:4}}-{{hex:4}}-{{hex:12}}" }
      - { token: information, logprob: -0.1 }
      - { token_type: Bearer }

- id: signature
  description: Header that signs a request
  names: ['*(signature|hmac)(v\d|sha)?(1|256|512)?', "x*sig", "(x*|*api|*access)sign"]
  notNames: ["(dkim|message|thought|email)signature"]
  where: [header]
  value: random
  samples:
    match:
      - { headers: { X-Signature: "{{base64:43}}=" } }
      - { headers: { X-Hub-Signature-256: "sha256={{hex:64}}" } }
      - { headers: { X-Shop-Hmac-Sha256: "{{base64:43}}=" } }
      - { headers: { CB-ACCESS-SIGN: "{{hex:64}}" } }
    noMatch:
      - { headers: { X-Signature-Method: HMAC-SHA256 } }
      - { signature: "{{base64:200}}" }

- id: cookie
  description: Cookie with a random-looking value, or named as a session
  names: ["*"]
  where: [cookie]
  value: random
  standIn: text
  also:
    - names: ["*sess(ion)?(id|key)?", "(connect)?sid", "*auth", "*remember(me|token)?"]
      where: [cookie]
      value: session
    - names: ["(set)?cookie"]
      where: [header]
      value: random
  samples:
    match:
      - { Cookie: "theme=dark; sessionid={{hex:32}}" }
      - { Set-Cookie: "a={{alnum:24}}; Path=/; HttpOnly" }
      - { Set-Cookie: "a=1; Path=/,b={{alnum:24}}" }
    noMatch:
      - { Cookie: "theme=dark; locale=en-US" }
      - { Set-Cookie: "sessionid=deleted; Expires=Thu, 01 Jan 1970 00:00:00 GMT" }
