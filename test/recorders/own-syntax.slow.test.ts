import { brotliCompressSync, brotliDecompressSync, gunzipSync } from 'node:zlib';
import yaml from 'js-yaml';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { checkCassette, readCassette, redactCassette } from '../../src/index.js';
import { readIfCassette } from '../../src/recorders/recognise.js';
import { nockCalls, parseJson5, parseTnetstrings, toTnetstring } from '../support/other-syntaxes.js';
import { CHAIN, flow, MOCK, RECEIVED, SAMPLES, SECRETS, SENT, URL } from '../support/own-syntax-samples.js';
import { repository, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp } from '../support/secrets.js';

const FILES = Object.fromEntries(
  Object.entries(SAMPLES).flatMap(([name, [, files]]) =>
    Object.entries(files).map(([file, content]) => [`${name}/${file}`, content]),
  ),
);
const cassetteOf = (name) => `${name}/${Object.keys(SAMPLES[name][1])[0]}`;
const CASSETTES = Object.keys(SAMPLES).map(cassetteOf).sort();

const pairs = (list = []) => list.map(({ name, value }) => [name, value]);
const listed = (headers) =>
  Object.entries(headers).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
const fromResponses = ({ responses: [{ response }] }) => ({ ...response, headers: listed(response.headers) });

/** Reads a file as its recorder does, into the URL, the request's body, and the response's status, headers and body. */
const READERS = {
  responses: (stored) => fromResponses(/^\[\[/.test(stored) ? parseToml(String(stored)) : yaml.load(stored)),
  httpmock(stored) {
    const { when, then } = yaml.load(stored);
    const url = `${when.path}?${new URLSearchParams(pairs(when.query_param))}`;
    const body = Buffer.from(then.body_base64, 'base64');
    return { url, sent: when.body, status: then.status, headers: pairs(then.header), body };
  },
  mitmproxy(stored) {
    const [{ request, response, client_conn }] = parseTnetstrings(stored);
    expect(client_conn).toEqual(flow().client_conn);
    expect(String(request.headers[2][1])).toBe(String(request.content.length));
    expect(response.headers.flat().every(Buffer.isBuffer)).toBe(true);
    const headers = response.headers.map((pair) => pair.map(String));
    return {
      url: String(request.path),
      sent: String(request.content),
      status: response.status_code,
      headers,
      body: response.content,
    };
  },
  'node-replay'(stored) {
    const [request, response] = stored.toString().split('\n\n');
    const [statusLine, ...headers] = response.split('\n');
    return {
      url: request.split(/\s/)[1],
      sent: parseJson5(`"${/^body: (.*)/m.exec(request)[1]}"`),
      status: Number(/\d{3}/.exec(statusLine)),
      headers: headers.map((line) => line.split(': ')),
      body: stored.subarray(Buffer.byteLength(request + response) + 4),
    };
  },
  sepia(stored, beside) {
    const { url, statusCode, headers } = JSON.parse(stored);
    return { url, status: statusCode, headers: listed(headers), body: beside() };
  },
  talkback(stored) {
    const { req, res } = parseJson5(stored);
    const headers = listed(res.headers).filter(([name]) => name !== 'content-encoding');
    return {
      url: req.url,
      sent: String(Buffer.from(req.body, 'base64')),
      status: res.status,
      headers,
      body: JSON.stringify(res.body),
    };
  },
  'nock-script'(stored) {
    const [{ post, query, reply }] = nockCalls(String(stored));
    const [status, chunks, raw] = reply;
    const headers = raw.flatMap((name, at) => (at % 2 ? [] : [[name, raw[at + 1]]]));
    const body = Buffer.from(chunks.join(''), 'hex');
    return { url: `${post[0]}?${new URLSearchParams(query[0])}`, sent: JSON.stringify(post[1]), status, headers, body };
  },
};

/** What a client would get, once it has checked the length. */
function played(folder, name) {
  const file = cassetteOf(name);
  const read = READERS[SAMPLES[name][0]](folder.bytes(file), () => folder.bytes(file.replace('.headers', '')));
  const header = (wanted) => read.headers.find(([each]) => each.toLowerCase() === wanted)?.[1];
  if (header('content-length')) expect(Number(header('content-length')), name).toBe(read.body.length);
  const received = JSON.parse(header('content-encoding') ? gunzipSync(read.body) : read.body);
  const sent = read.sent && JSON.parse(read.sent);
  return { target: read.url.replace(/^https:..[^/]+/, ''), sent, status: read.status, header, received };
}

test('the hook stops each, and redact leaves what the recorder reads, with true lengths', () => {
  const folder = repository(FILES);
  folder.git('add', '-A');
  const { status, errors, findings } = folder.json(['check', '--staged']);
  expect({ status, errors }).toEqual({ status: 1, errors: [] });
  const at = (pointer) => findings.filter((finding) => finding.pointer === pointer).map(({ file }) => file);
  expect(at('/request/query/api_key').sort()).toEqual(CASSETTES);
  expect(at('/response/body/access_token')).toHaveLength(CASSETTES.length);

  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  for (const name of Object.keys(SAMPLES)) {
    const { target, sent, header, received } = played(folder, name);
    expect(target, name).toMatch(/^\/login\?api_key=REDACTED[a-z-]+&v=1$/);
    if (!/^(?:responses|sepia)/.test(name))
      expect(sent, name).toEqual({ ...JSON.parse(SENT), password: 'REDACTED-password' });
    expect(header('set-cookie'), name).toMatch(/^session=REDACTED[a-z-]+; HttpOnly$/);
    expect(received, name).toEqual({ access_token: 'REDACTED-token', item: 'crème' });
  }
});

test('--set and --remove reach each part', () => {
  const folder = sandbox(FILES);
  const sets = [
    '/response/body/item="thé \'vert\'"',
    '/response/status=201',
    '/request/query/v=2',
    '/request/body/user=x',
  ];
  const edits = [...sets.flatMap((set) => ['--set', set]), '--remove', '/response/headers/set-cookie'];
  expect(folder.json(['redact', ...edits])).toMatchObject({ status: 0, errors: [] });
  for (const name of Object.keys(SAMPLES)) {
    const { target, sent, status, header, received } = played(folder, name);
    expect([target.slice(-4), sent?.user ?? 'x', status, header('set-cookie'), received.item], name).toEqual([
      '&v=2',
      'x',
      201,
      undefined,
      "thé 'vert'",
    ]);
  }
});

test('a patch adds a header', () => {
  const patch = JSON.stringify([{ op: 'add', path: '/response/headers/x-new', value: 'yes' }]);
  const folder = sandbox({ ...FILES, 'add.json': patch });
  expect(folder.json(['redact', '--patch', 'add.json'])).toMatchObject({ status: 0, errors: [] });
  for (const name of Object.keys(SAMPLES)) expect(played(folder, name).header('x-new'), name).toBe('yes');
});

test('migrate carries over the URL, both bodies and repeated headers, and meets no unknown field', () => {
  const folder = sandbox(FILES);
  const result = folder.json(['migrate', '.', '--to', 'vcrpy', '--decompress', '-o', 'out']);
  expect(result).toMatchObject({ status: 0, errors: [] });
  expect(JSON.stringify(result)).not.toMatch(/unknown|not understood/);
  const outputs = folder.must('find', ['out', '-type', 'f']).trim().split('\n');
  expect(outputs).toHaveLength(CASSETTES.length);
  for (const output of outputs) {
    const [{ request, response }] = yaml.load(folder.read(output)).interactions;
    const text = (body) => String(typeof body === 'string' ? body : Buffer.from(body));
    expect([request.method, request.uri, JSON.parse(text(response.body.string))], output).toEqual([
      'POST',
      URL,
      JSON.parse(RECEIVED),
    ]);
    if (!/responses|sepia/.test(output)) expect(text(request.body), output).toBe(SENT);
    if (!/responses/.test(output)) expect(response.headers['set-cookie'], output).toHaveLength(2);
  }
});

test.for(CASSETTES)('%s is not passed over wherever it is cut short', (file) => {
  const whole = Buffer.from(FILES[file]);
  const lengths = Array.from({ length: Math.floor((whole.length - 140) / 11) }, (_, index) => 140 + index * 11);
  const passed = lengths.filter((length) => !readIfCassette(whole.subarray(0, length), file));
  expect(passed.map((length) => String(whole.subarray(length - 20, length)))).toEqual([]);
});

test('a file that does not parse is an error that names it', () => {
  const cut = ['mitmproxy', 'talkback', 'nock-script', 'sepia'].map(cassetteOf);
  const folder = sandbox(Object.fromEntries(cut.map((file) => [file, Buffer.from(FILES[file]).subarray(0, 180)])));
  const { status, errors } = folder.json(['check']);
  expect([status, errors.map(({ file }) => file).sort()]).toEqual([2, cut.sort()]);
});

test('code and notes that only look like these are left alone', () => {
  const token = githubToken();
  const handWritten = `nock('https://api.shop.test').get('/me').reply(200, { token: '${token}' });\n`;
  const files = {
    'mock.test.js': `nock('https://api.shop.test:443').get('/me').reply(200, '${token}');
test('a', () => me());
`,
    'unfinished.test.ts': `const user: string = '${token}';
nock('https://api.shop.test:443').get(`,
    'helper.js': `export function mockLogin(body) {${CHAIN.replace(SENT, 'body')}}\n`,
    'stubs.js': `const nock = require('nock');\n${handWritten}`,
    'api.http': `POST /login\nAuthorization: Bearer ${token}\n\n{"user": "ada"}\n`,
    'note.http': `GET /me\nauthorization: Bearer ${token}\n`,
    'rule.yaml': `when:\n  event: push\nthen:\n  status: ${token}\n`,
    'pyproject.toml': `[project]\nrequires-python = ">=3.11"\ntoken = "${token}"\n`,
    'renovate.json5': `{\n  // request\n  token: '${token}',\n}\n`,
  };
  const folder = sandbox(files);
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [], summary: { files: 0 } });
  for (const [name, content] of Object.entries(files)) expect(folder.read(name)).toBe(content);
});

test('a node-replay fixture may be a request alone', () => {
  const folder = sandbox({ 'api.shop.test/ping': `GET /ping?api_key=${SECRETS.key}\n` });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  expect(folder.read('api.shop.test/ping')).toMatch(/^GET \/ping\?api_key=REDACTED[a-z-]+\n$/);
});

test("naming sepia's body file takes its headers along", () => {
  const folder = sandbox(FILES);
  expect(folder.cassette(['redact', cassetteOf('sepia').replace('.headers', '')]).status).toBe(0);
  expect(played(folder, 'sepia').received.access_token).toBe('REDACTED-token');
});

test("nock's script is scanned outside its literals too", () => {
  const [outside, inside] = [githubToken('outside'), githubToken('inside')];
  const script = `process.env.A = '${outside}';\nexports.play = () => {${CHAIN.replace('[\n', `[ // ${inside}\n`)}};\n`;
  const output = String(redactCassette(script, { fileName: 'a.js' }).output);
  expect([outside, inside, ...Object.values(SECRETS)].filter((secret) => output.includes(secret))).toEqual([]);
  expect(readCassette(output, { fileName: 'a.js' }).format).toBe('nock-script');
});

test('dropping an interaction leaves the others as they were', () => {
  const config = { drop: [{ method: 'GET' }] };
  const other = flow({ request: { ...flow().request, method: Buffer.from('GET') } });
  const cases = [
    ['a.yaml', MOCK, `${MOCK}---\n${MOCK.replace('POST', 'GET')}`],
    ['flows', toTnetstring(flow()), Buffer.concat([toTnetstring(other), toTnetstring(flow())])],
    ['a.js', `${CHAIN}\n`, CHAIN + CHAIN.replace('.post', '.get')],
  ];
  for (const [fileName, kept, both] of cases)
    expect(redactCassette(both, { fileName, config }).output, fileName).toEqual(
      redactCassette(kept, { fileName }).output,
    );
});

test("mitmproxy's other flows: a WebSocket, raw TCP, a failure, a streamed body and a proxy's login", () => {
  const [token, password] = [githubToken(), madeUp('proxy', 16)];
  const message = Buffer.from(JSON.stringify({ token }));
  const stored = Buffer.concat(
    [
      flow({ websocket: { messages: [[1, true, message, 1772445601.25, false, false]] } }),
      { version: 21, type: 'tcp', server_conn: { address: ['db.shop.test', 9] }, messages: [[true, message, 1.5]] },
      flow({ response: null, error: { msg: 'refused' }, metadata: { proxyauth: ['ada', password] } }),
      flow({ response: { ...flow().response, content: null } }),
    ].map(toTnetstring),
  );
  expect(readCassette(stored).interactions).toMatchObject([
    {
      protocol: 'websocket',
      request: { url: URL.replace('http', 'ws') },
      frames: [{ sent: true, data: String(message) }],
    },
    { request: { url: 'tcp://db.shop.test:9' } },
    { error: 'refused', recordedAt: '2026-03-02T10:00:00.250Z' },
    { response: { body: { kind: 'missing' } }, durationMs: 250 },
  ]);
  const { output } = redactCassette(stored);
  expect([token, password].filter((secret) => Buffer.from(output).includes(secret))).toEqual([]);
  expect(parseTnetstrings(Buffer.from(output))[1].messages[0][1]).toHaveLength(message.length);
  expect(checkCassette(output)).toEqual({ findings: [], errors: [] });
});

test('a flow of mitmproxy 0.13, whose keys are bytes and have other names', () => {
  const { request, response } = flow();
  const old = {
    version: [0, 13],
    request,
    response: {
      code: 200,
      msg: response.reason,
      httpversion: [1, 1],
      headers: response.headers,
      content: response.content,
    },
  };
  const stored = Buffer.from(
    toTnetstring(old)
      .toString('latin1')
      .replace(/(\d:[a-z_]+);/g, '$1,'),
    'latin1',
  );
  expect(readCassette(redactCassette(stored).output).interactions).toMatchObject([
    { response: { status: 200, body: { value: { access_token: 'REDACTED-token' } } } },
  ]);
});

test("nock's output is a recording wherever it was pasted, and the code around it stays", () => {
  const dated = `nock('http://localhost:3000')\n  .get('/me')\n  .reply(200, {"token":"${SECRETS.key}"}, { date: 'Mon, 02 Mar 2026 10:00:00 GMT' });\n`;
  const around = {
    'a.test.js': ["const nock = require('nock');\ntest('logs in', async () => {", 'await login(password);\n});\n'],
    'b.test.ts': ["import nock from 'nock';\nexport function setUp(): void { // first", '}\n'],
  };
  const files = Object.entries(around).map(([name, [head, tail]]) => [name, `${head}\n${CHAIN}\n${tail}`]);
  const folder = sandbox({ ...Object.fromEntries(files), 'dated.js': dated });
  expect(folder.json(['check'])).toMatchObject({ status: 1, errors: [], summary: { files: 3 } });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  expect(nockCalls(folder.read('dated.js'))[0].reply[1]).toEqual({ token: 'REDACTED-api-key' });
  for (const [name, [head, tail]] of Object.entries(around)) {
    const text = folder.read(name);
    expect([text.slice(0, head.length), text.slice(-tail.length)]).toEqual([head, tail]);
    const [{ reply }] = nockCalls(text.slice(head.length, -tail.length));
    expect(JSON.parse(gunzipSync(Buffer.from(reply[1].join(''), 'hex'))).access_token).toBe('REDACTED-token');
    expect(Object.values(SECRETS).filter((secret) => text.includes(secret))).toEqual([]);
  }
});

test("the bodies in a flow's backup are redacted, and their lengths stay true", () => {
  const content = brotliCompressSync(JSON.stringify({ access_token: madeUp('backup'), note: 'again '.repeat(40) }));
  const headers = [
    ['Content-Encoding', 'br'],
    ['Content-Length', `${content.length}`],
  ].map((pair) => pair.map((text) => Buffer.from(text)));
  const stored = toTnetstring(flow({ backup: flow({ response: { ...flow().response, content, headers } }) }));
  const [{ backup }] = parseTnetstrings(redactCassette(Buffer.from(stored, 'latin1')).output);
  expect(JSON.parse(brotliDecompressSync(backup.response.content)).access_token).toMatch(/^REDACTED-token/);
  expect(String(backup.response.headers[1][1])).toBe(`${backup.response.content.length}`);
});
