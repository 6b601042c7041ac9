# Payments, banking, shops and shipping.

- id: stripe-key
  description: Stripe secret key, restricted key or webhook secret, or another key of the same shape (Clerk, Paystack, Svix)
  keywords: [sk_live_, sk_test_, rk_live_, rk_test_, sk_prod_, rk_prod_, sk_org_, whsec_]
  pattern: "(?:[sr]k_(?:live|test|prod)|sk_org(?:_live|_test)?)_[A-Za-z0-9]{16,}|whsec_[A-Za-z0-9+/]{24,}={0,2}"
  standIn: text
  samples:
    match: ["sk_live_{{alnum:99}}", "rk_prod_{{alnum:99}}", "sk_test_{{alnum:24}}", "whsec_{{alnum:32}}"]
    noMatch: ["pk_live_{{alnum:24}}", sk_test_123]

- id: square-secret
  description: Square application secret, or an older access token
  keywords: [sq0csp-, sq0csb-, sq0atp-, sq0atb-]
  pattern: '(?:sandbox-)?sq0(?:cs|at)[pb]-[\w-]{22,}'
  midWord: true
  value: generated
  samples:
    match: ["sq0csp-{{url64:43}}", "sq0atp-{{url64:22}}"]
    noMatch: ["sq0idp-{{url64:22}}"]

- id: square-token
  description: Square access or refresh token
  keywords: [EAAA, EQAA]
  pattern: '(?<![_+/-])E[AQ]AA[\w-]{60}(?![\w+/=-])'
  value: dense
  samples:
    match: ["EAAAl{{url64:59}}"]
    noMatch: ["EAAA{{url64:20}}", "E{{alnum:3}}EAAA{{url64:60}}"]

- id: paypal-token
  description: PayPal access token
  keywords: [A21AA, A23AA]
  pattern: 'A2[13]AA[\w-]{80,}'
  value: generated
  samples:
    match: ["A21AA{{url64:92}}"]
    noMatch: [EC-8UB12345AB678901C]

- id: braintree-token
  description: Braintree access token, refresh token or client secret
  keywords: ["$production$", "$sandbox$"]
  pattern: '(?:(?:access|refresh)_token\$(?:production|sandbox)\$\w{4,40}|client_secret\$(?:production|sandbox))\$[0-9a-f]{32,}'
  value: generated
  samples:
    match: ["access_token$production${{hex:16}}${{hex:32}}", "client_secret$sandbox${{hex:32}}"]
    noMatch: ["client_id$sandbox${{hex:16}}"]

- id: adyen-key
  description: Adyen API key
  keywords: [AQE]
  pattern: 'AQE[A-Za-z0-9+/]{60,300}={0,2}-[A-Za-z0-9+/]{43}=-[^\s"''\\]{8,24}'
  value: generated
  samples:
    match: ["AQE{{base64:91}}==-{{base64:43}}=-{{alnum:8}};{{alnum:7}}"]
    noMatch: ["AQE{{base64:90}}"]

- id: mollie-key
  description: Mollie API key or access token
  keywords: [live_, test_, access_]
  pattern: '(?<![_-])(?:(?:live|test)_[A-Za-z0-9]{30}|access_[A-Za-z0-9]{40})(?![\w-])'
  value: dense
  samples:
    match: ["live_{{alnum:30}}", "test_{{alnum:30}}", "access_{{alnum:40}}"]
    noMatch: ["pk_live_{{alnum:30}}", test_parsesUtf8AndBase64InputsAsUrl]

- id: checkout-key
  description: Checkout.com secret key
  keywords: [sk_]
  pattern: "(?<![_-])sk_(?:(?:test_)?[0-9a-f]{8}-[0-9a-f-]{27}|sbox_[a-z2-7]{26}[a-z2-7*#$=]?)"
  value: generated
  samples:
    match: ["sk_test_{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}", "sk_sbox_{{lower32:27}}"]
    noMatch:
      - "pk_test_{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"
      - "task_{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"

- id: paddle-key
  description: Paddle API key or webhook secret
  keywords: [pdl_live_apikey_, pdl_sdbx_apikey_, pdl_ntfset_]
  pattern: 'pdl_(?:(?:live|sdbx)_apikey|ntfset)_[A-Za-z0-9]{26}_[\w+/]{22,}'
  midWord: true
  value: generated
  samples:
    match: ["pdl_live_apikey_{{hex:26}}_{{alnum:22}}_{{alnum:3}}", "pdl_ntfset_{{hex:26}}_{{base64:32}}"]
    noMatch: ["apikey_{{hex:26}}"]

- id: plaid-token
  description: Plaid access or processor token
  keywords: [access-sandbox-, access-development-, access-production-, processor-]
  pattern: "(?:access|processor)-(?:sandbox|development|production)-[0-9a-f]{8}-[0-9a-f-]{27}"
  value: generated
  samples:
    match:
      - "access-production-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"
      - "processor-sandbox-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"
    noMatch: ["link-sandbox-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]

- id: mercadopago-token
  description: Mercado Pago access token
  keywords: [APP_USR-, TEST-]
  pattern: '(?:APP_USR|TEST)-\d{6,20}-\d{6}-[0-9a-f]{32}-\d+'
  value: generated
  samples:
    match: ["APP_USR-{{digits:16}}-{{digits:6}}-{{hex:32}}-{{digits:9}}"]
    noMatch: ["APP_USR-{{hex:8}}-{{hex:4}}-4{{hex:3}}-a{{hex:3}}-{{hex:12}}"]

- id: flutterwave-key
  description: Flutterwave secret key
  keywords: [FLWSECK]
  pattern: 'FLWSECK(?:_TEST)?-[A-Za-z0-9]{32}[\w-]*'
  midWord: true
  value: generated
  samples:
    match: ["FLWSECK_TEST-{{hex:32}}-X", "FLWSECK-{{hex:32}}-{{hex:11}}vt-X"]
    noMatch: ["FLWPUBK_TEST-{{hex:32}}-X"]

- id: xendit-key
  description: Xendit secret key
  keywords: [xnd_development_, xnd_production_]
  pattern: "xnd_(?:development|production)_[A-Za-z0-9+/]{30,}={0,2}"
  midWord: true
  value: generated
  samples:
    match: ["xnd_production_{{alnum:62}}"]
    noMatch: ["xnd_public_production_{{alnum:62}}"]

- id: midtrans-key
  description: Midtrans server key
  keywords: [Mid-server-]
  pattern: '(?:SB-)?Mid-server-[\w-]{20,}'
  value: generated
  samples:
    match: ["SB-Mid-server-{{url64:24}}"]
    noMatch: ["SB-Mid-client-{{url64:16}}"]

- id: omise-key
  description: Omise secret key
  keywords: [skey_]
  pattern: "(?<![_-])skey_(?:test_)?[a-z0-9]{19,}"
  value: generated
  samples:
    match: ["skey_test_{{hex:19}}"]
    noMatch: ["pkey_test_{{hex:19}}"]

- id: asaas-key
  description: Asaas API key
  keywords: ["$aact_"]
  pattern: '\$aact_[\w+/]{60,}={0,2}'
  midWord: true
  value: generated
  samples:
    match: ["$aact_prod_{{alnum:150}}"]
    noMatch: ["$aact_prod_short"]

- id: polar-token
  description: Polar access or refresh token
  keywords: [polar_]
  pattern: 'polar_(?:[op]at|[ar]t(?:_[uo])?)_[\w-]{36,}'
  value: generated
  samples:
    match: ["polar_oat_{{alnum:43}}", "polar_at_u_{{alnum:43}}"]
    noMatch: [polar_at_the_origin_of_the_coordinate_system_under_test]

- id: shopify-token
  description: Shopify access token or app secret
  keywords: [shpat_, shpca_, shppa_, shpua_, shpss_, shprt_]
  pattern: "shp(?:at|ca|pa|ua|ss|rt)_[A-Za-z0-9]{32,}"
  midWord: true
  value: generated
  samples:
    match: ["shpat_{{hex:32}}", "shpss_{{hex:32}}"]
    noMatch: [shpat_short]

- id: woocommerce-secret
  description: WooCommerce consumer secret
  keywords: [cs_]
  pattern: '(?<![_-])cs_[0-9a-f]{40}(?![\w-])'
  value: generated
  samples:
    match: ["cs_{{hex:40}}"]
    noMatch: ["cs_test_{{alnum:58}}", "docs_{{hex:40}}"]

- id: shippo-token
  description: Shippo API token
  keywords: [shippo_live_, shippo_test_]
  pattern: "shippo_(?:live|test)_[0-9a-f]{40,}"
  midWord: true
  value: generated
  samples:
    match: ["shippo_live_{{hex:40}}"]
    noMatch: [shippo_test_token]

- id: easypost-key
  description: EasyPost API key
  keywords: [EZAK, EZTK]
  pattern: "EZ[AT]K[0-9a-f]{32}[A-Za-z0-9]{20,}"
  value: generated
  samples:
    match: ["EZAK{{hex:32}}{{alnum:22}}"]
    noMatch: [EZ1000000001]

- id: duffel-token
  description: Duffel access token
  keywords: [duffel_live_, duffel_test_]
  pattern: 'duffel_(?:live|test)_[\w-]{40,}'
  midWord: true
  value: generated
  samples:
    match: ["duffel_test_{{url64:43}}"]
    noMatch: [duffel_test_token]

- id: ebay-token
  description: eBay OAuth token
  keywords: ["v^1.1#"]
  pattern: 'v\^1\.1#(?:[A-Za-z]\^\d{1,2}#){3,8}t\^[A-Za-z0-9+/]{40,}={0,2}'
  value: generated
  samples:
    match: ["v^1.1#i^1#r^1#p^3#I^3#f^0#t^Ul4x{{base64:80}}"]
    noMatch: ["v^1.1#i^1#r^0#p^3#t^..."]
