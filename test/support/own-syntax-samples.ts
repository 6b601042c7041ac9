// One login as each of these recorders stores it, with the awkward things that each one writes.
import { gzipSync } from 'node:zlib';
import yaml from 'js-yaml';
import { toTnetstring } from './other-syntaxes.js';
import { madeUp } from './secrets.js';

export const SECRETS = {
  password: madeUp('password', 18),
  key: madeUp('query key'),
  token: madeUp('access token', 40),
  session: madeUp('session', 32),
};

export const SENT = JSON.stringify({ user: "o'brié\\n", password: SECRETS.password });
export const RECEIVED = JSON.stringify({ access_token: SECRETS.token, item: 'crème' });
export const URL = `https://api.shop.test/login?api_key=${SECRETS.key}&v=1`;

const TARGET = URL.slice(URL.indexOf('/login'));
const PACKED = gzipSync(RECEIVED);
const COOKIES = [`session=${SECRETS.session}; HttpOnly`, 'theme=dark'];
const JSON_TYPE = ['content-type', 'application/json'];
const HEADERS = [
  JSON_TYPE,
  ['content-encoding', 'gzip'],
  ['content-length', String(PACKED.length)],
  ...COOKIES.map((cookie) => ['set-cookie', cookie]),
];

const bytes = (value) => (Array.isArray(value) ? value.map(bytes) : Buffer.from(value));

export const flow = (changes = {}) => ({
  version: 21,
  type: 'http',
  error: null,
  client_conn: { proxy_mode: 'reverse:https://api.shop.test:8443@127.0.0.1:8080', tls: true },
  server_conn: { address: ['api.shop.test', 443] },
  request: {
    host: '192.0.2.7',
    port: 443,
    scheme: bytes('https'),
    method: bytes('POST'),
    path: bytes(TARGET),
    http_version: bytes('HTTP/1.1'),
    headers: bytes([['Host', 'api.shop.test'], JSON_TYPE, ['Content-Length', String(Buffer.byteLength(SENT))]]),
    content: bytes(SENT),
    trailers: null,
    timestamp_start: 1772445600.25,
  },
  response: {
    status_code: 200,
    reason: bytes('OK'),
    headers: bytes(HEADERS),
    content: PACKED,
    timestamp_end: 1772445600.5,
  },
  ...changes,
});

const named = (pairs) => pairs.map(([name, value]) => ({ name, value }));

export const MOCK = yaml.dump({
  when: {
    scheme: 'https',
    host: 'api.shop.test',
    path: '/login',
    method: 'POST',
    query_param: named(Object.entries({ api_key: SECRETS.key, v: '1' })),
    header: named([JSON_TYPE]),
    body: SENT,
  },
  // The formatter takes a `then` key for a promise's.
  ...Object.fromEntries([['then', { status: 200, header: named(HEADERS), body_base64: PACKED.toString('base64') }]]),
});

const lines = (pairs) => pairs.map(([name, value]) => `${name}: ${value}\n`).join('');

const fixture = (statusLine) =>
  Buffer.concat([
    bytes(`POST ${TARGET}\n${lines([JSON_TYPE, ['body', SENT.replace(/["'\\]/g, '\\$&')]])}\n`),
    bytes(`${statusLine}\n${lines(HEADERS)}\n`),
    PACKED,
  ]);

const TAPE = `{
    meta: {
        createdAt: '2026-03-02T10:00:00.000Z',
        host: 'https://api.shop.test',
        resHumanReadable: true,
        resUncompressed: true,
    },
    req: {
        url: '${TARGET}',
        method: 'POST',
        // It can't read this type.
        headers: {
            'content-type': 'application/x-ndjson',
        },
        body: '${bytes(SENT).toString('base64')}',
    },
    res: {
        status: 200,
        headers: {
            'content-type': ['application/json'],
            'content-encoding': ['gzip'],
            'set-cookie': [${COOKIES.map((cookie) => `'${cookie}',`).join(' ')}],
        },
        body: {
            access_token: '${SECRETS.token}',
            item: 'cr\\xe8me',
        },
    },
}`;

const CHUNKS = [PACKED.subarray(0, 30), PACKED.subarray(30)].map((chunk) => chunk.toString('hex'));

export const CHAIN = `
nock('https://api.shop.test:443', {"encodedQueryParams":true})
  .post('/login', ${SENT})
  .matchHeader("content-type", "application/json")
  .query({"api_key":"${SECRETS.key}","v":"1"})
  .reply(200, ${JSON.stringify(CHUNKS)}, [
${HEADERS.flat()
  .map((text) => `  '${text}'`)
  .join(',\n')}
]);
`;

const RESPONSE = {
  auto_calculate_content_length: false,
  body: RECEIVED,
  content_type: 'application/json',
  method: 'POST',
  status: 200,
  url: URL,
};

const HASH = '5fbab597ff2c3680d8c6b69d702955f5';

/** Each sample's recorder and files. The first file is the cassette. */
export const SAMPLES = {
  responses: [
    'responses',
    { 'a.yaml': yaml.dump({ responses: [{ response: { ...RESPONSE, headers: { 'Set-Cookie': COOKIES[0] } } }] }) },
  ],
  'responses-toml': [
    'responses',
    {
      'a.toml': `[[responses]]\n\n[responses.response]\n${Object.entries(RESPONSE)
        .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
        .join('')}\n[responses.response.headers]\nSet-Cookie = "${COOKIES[0]}"\n`,
    },
  ],
  httpmock: ['httpmock', { 'a.yaml': MOCK }],
  mitmproxy: ['mitmproxy', { flows: toTnetstring(flow()) }],
  'node-replay': ['node-replay', { 'api.shop.test-443/177244560012345678': fixture('HTTP/1.1 200 OK') }],
  'node-replay-old': ['node-replay', { 'api.shop.test-443/login': fixture('200 HTTP/1.1') }],
  sepia: [
    'sepia',
    {
      [`${HASH}.headers`]: JSON.stringify(
        {
          statusCode: 200,
          headers: { ...Object.fromEntries(HEADERS), 'set-cookie': COOKIES },
          url: URL,
          time: 18,
          request: { method: 'POST', headers: Object.fromEntries([JSON_TYPE]) },
        },
        null,
        2,
      ),
      [HASH]: PACKED,
    },
  ],
  talkback: ['talkback', { 'unnamed-1.json5': TAPE }],
  'nock-script': ['nock-script', { 'a.js': `let nock = require('nock');\n\nmodule.exports.hash = "1";\n${CHAIN}` }],
  'nock-printed': [
    'nock-script',
    { 'out.txt': `\n<<<<<<-- cut here -->>>>>>\n${CHAIN}\n<<<<<<-- cut here -->>>>>>\n` },
  ],
};
