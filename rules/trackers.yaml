# Cookies that identify a browser but open no account.

- id: tracking-cookie
  description: Analytics, advertising, consent, bot-management or load-balancer cookie
  class: pii
  where: [cookie]
  value: tracker
  standIn: text
  names:
    # Bot management and firewalls
    - "cf(bm|uvid|duid|ruid|lb|clearance|waitingroom*|chl*)"
    - "(incapses|visidincap|nlbi|reese84|datadome|awswaftoken|hwwaf|ts01|tspd)*"
    - '(abck|akbmsc|bm(sz|sv|mi|s|so|ss|sc|lso)|px(\d|hd|vid|cts|de)?|grecaptcha|ddg\d+|acwtc|aliyungftc)'
    - '(uzm[a-z]{1,2}|rbz(id|sessionid)|ts[\da-f]{8,11}|f5(avr*|cspm)|citrixnsid*|cookiesession1|sucuricloudproxy*|vcrcs|cfseq*)'
    # Load balancers and edge routing
    - "(awsalb|awselb|bigipserver|arraffinity|applicationgatewayaffinity|aslbsa|nsc|akaalb|akavpau|tipmix)*"
    - "(gclb|gcilb|serverid|srvname|routeid|route|ingresscookie|herokusessionaffinity|xmsroutingname|lidc|jsidvzw)"
    - "(akacd*|xmapping*|xmsgatewayslice|srv(id)?|lb(id|cookie)?|l7az|oraclebmclbsroute|xoraclebmclbsroute|adrumbt*)"
    # Analytics and experiments
    - "(ga|gid|gat(ua*|gtag*)?|ga[a-z0-9]{10}|gac(ua*|gb*)|gcl(au|aw|dc)|gads|gpi|utm[a-z]|utmv*)"
    - "(amcvs?[0-9a-f]{8}*|s(cc|fid|vi|pers|sess|sq|nr|ecid)|mbox*|demdex|dpm|aam*|utagmain*|kndctr*)"
    - "(hj(session|user|id|first|abs|included)*|mp*mixpanel|ajs(anonymous|user|group)id|amp[0-9a-f]{6}*|amplitudeid*|ph*posthog)"
    - "(hstc|hssc|hubspotutk|mktotrk|pk(id|ses|ref)*|sp(id|ses)[0-9a-f]{4}|ym(uid|d)|yandexuid|hm(lvt|lpvt)*|clck|clsk|uet[sv]id)"
    - "(optimizely*|vwo*|dt(cookie|pc|sa|latc)|rxvt|dds|ddpshard|ai(user|session)|nreum|wt(fpc|rla|eid*|sid*|nbg*)|fsr*|inq(session|state|vital)*|stdata*)"
    - "(bv(brand)?s?id|cis[sve]id|datatracker*|wmf(uniq|lastaccess*)|*mwusersessionid|geoip|octo|stripe[ms]id|shopify[sy]|acookie|globalid|tcid)"
    - "(ahoyvisit|intercom(id|deviceid)*|rl(anonymousid|pageinit*)|tk(ai|qs)|shopify(sa[pt]|fs)|cmpa|dwanonymous*|cqcid)"
    # Consent
    - "(optanon*|euconsent*|cookieyes*|socs|didomitoken|usprivacy|gdpr*|ccpa*|cmapi*|noticegdpr*|iubcs*|cookielawinfo*)"
    # What large sites give every visitor
    - "(loid|edgebucket|sessiontracker|prov|a1s?|a3|gucs?|ubid*|secure(yec|ynid|rollouttoken)|igdid|ttwid|ttwebid*|spt)"
    - "(didcompat|fpc|brw|ncbisid|baiduid*|bidupsid|hpspssid|buvid*|cna|wmfdp|tsc|rdtuuid|pinunauth|scid|mc1|srch(d|uid|usr|hpgusr)|bse|yuv|buid|esctx*)"
    # Advertising
    - "(nid|pref|ide|dsid|aec|1pjar|ysc|secureenid|visitorinfo*|fr|fb[pc]|datr|muidb?|anonchk|bs?cookie|lisugr|usermatchhistory)"
    - '(guestid*|personalizationid|ttp|td(id|cpm)|apid|idsync|uuid2|anj|tuuid*|ctobundle|oax|idrxvr|seuncy|np(id|idl|st|segs)|andata|ss\d|*seg|pid(short|signature)?)'
    - '(*ascenduid|spiduid|spongekey|vmidv\d|uidr?)'
  also:
    # Names that say what they are for, unless they end as a login's does
    - names:
        - "*(visitor|track(er|ing)|analytics|consent|affinity|sticky|abtest|experiment)*"
        - "*(anon(ymous)?|browser|guest)(u?u|user)?id|(x|ajs)?deviceid"
      notNames:
        ["sess(ion)?(id)?|sid|auth|(auth|access|refresh|session|remember)token|login|password|jwt|apikey|secret"]
      where: [cookie]
      value: tracker
  samples:
    match:
      [
        { Set-Cookie: "__cf_bm={{url64:60}}; path=/" },
        { Cookie: "_ga=GA1.2.{{digits:10}}.{{digits:10}}" },
        { Cookie: "AWSALB={{base64:80}}" },
      ]
    noMatch: [{ Cookie: "_gat=1" }, { Cookie: "sessionid={{hex:32}}" }, { Cookie: "_tracker_session={{hex:32}}" }]

# The code in src/scan/visitor-cookies.ts moves findings here.
- id: visitor-cookie
  description: Cookie that lasts over a year, has no session-like name and was not set by a login
  class: pii
  standIn: text
  samples:
    match:
      - { Set-Cookie: "b={{alnum:24}}; Max-Age=63072000" }
    noMatch:
      - { Set-Cookie: "b={{alnum:24}}; Max-Age=3600" }
      - { Set-Cookie: "remember={{alnum:24}}; Max-Age=63072000" }
