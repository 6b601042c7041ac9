import { expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { call, callsIn, cassetteOf, patched, patchedBody } from '../support/patching.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';
import { cut } from '../support/streams.js';

const plain = madeUp('plain');
const shaped = openaiKey();
const json = JSON.stringify;
const events = (...values) => values.map((value) => `data: ${json(value)}\n\n`).join('');
const bodyAfter = (body, headers = {}) =>
  Buffer.from(callsIn(patched(cassetteOf(call({ body, headers })), []).folder)[0].response.body.string).toString();

test.each([
  ['JSON Patch', [{ op: 'replace', path: '/user/password', value: plain }]],
  ['Keycloak', { credentials: [{ type: 'password', value: plain }] }],
  ['GitLab', { key: 'DEPLOY', masked: true, value: plain }],
  ['Key Vault', { id: 'https://v.test/secrets/db/1', value: plain }],
  ['Kubernetes', { kind: 'Secret', stringData: { db: plain } }],
  ['Vault', { data: { data: { db: plain }, metadata: { created_time: '2026-01-01T00:00:00Z', version: 1 } } }],
  ['Secret Manager', { name: 'projects/1/secrets/db/versions/1', payload: { data: plain } }],
  ['OAuth', { grant_type: 'authorization_code', code: plain }],
  ['recovery codes', { recovery_codes: [plain] }],
  ['an AWS query', `Action=Set&Attribute.1.Name=Password&Attribute.1.Value=${plain}`],
  ['an XML wrapper', `<User><Password><Value>${plain}</Value></Password></User>`],
  ['SQL', `CREATE USER app WITH PASSWORD '${plain}';`],
  ['JDBC', `url is jdbc:oracle:thin:app/${plain}@db.test:1521/x`],
  ['STOMP', `CONNECT\nlogin:app\npasscode:${plain}\n\n`],
  ['Socket.IO', `42${json(['login', { token: plain }])}`],
  ['CSV', `User name,Password\napp,${plain}\n`, { 'Content-Type': 'text/csv' }],
])('a secret is known by its place in %s', (_, body, headers = {}) => {
  const { output, replacements } = redactCassette(cassetteOf(call({ body, headers })));
  expect([replacements.length, Buffer.from(output).includes(plain)]).toEqual([1, false]);
});

test.each([
  { secretKeyRef: { key: 'tls.key' }, secret: 'server.pem' },
  { 'members@odata.count': 3, cipher: 'aes256-gcm@openssh.com' },
  [{ op: 'replace', path: '/user/id', value: plain }],
  { kind: 'ConfigMap', data: { revision: plain } },
])('%j holds none', (body) => {
  expect(checkCassette(cassetteOf(call({ body }))).findings).toEqual([]);
});

test("a key that a mail's soft line break cuts is replaced", () => {
  const mail = `Content-Transfer-Encoding: quoted-printable\r\n\r\nUse ${shaped.slice(0, 20)}=\r\n${shaped.slice(20)} now`;
  expect(bodyAfter(mail).replaceAll('=\r\n', '')).toMatch(/Use REDACTED-openai-key now$/);
});

test("a key in the Vercel AI SDK's data stream is replaced across its lines", () => {
  const lines = bodyAfter(
    cut(`Use ${shaped} now`, 9)
      .map((piece) => `0:${json(piece)}\n`)
      .join(''),
  );
  const pieces = lines.trim().split('\n');
  expect(pieces.map((line) => JSON.parse(line.slice(2))).join('')).toBe('Use REDACTED-openai-key now');
});

test('log probabilities do not spell the key out, as text or as bytes', () => {
  const tokens = cut(`Use ${shaped}`, 4).map((token) => ({ token, bytes: [...Buffer.from(token)], logprob: -1 }));
  const body = { choices: [{ message: { content: `Use ${shaped}` }, logprobs: { content: tokens } }] };
  const { content } = JSON.parse(bodyAfter(body)).choices[0].logprobs;
  expect(content.map(({ token }) => token).join('')).toBe('Use REDACTED-openai-key');
  expect(Buffer.from(content.flatMap(({ bytes }) => bytes ?? [])).toString()).not.toContain(shaped.slice(-8));
});

test('a stream that repeats all its text in each event keeps no start of the key', () => {
  const whole = `Use ${shaped} now`;
  const stream = events(...[10, 30, 45, whole.length].map((length) => ({ text: whole.slice(0, length) })));
  expect(bodyAfter(stream)).not.toContain(shaped.slice(8, 20));
});

test('compression that is not read is said to be skipped', () => {
  const body = Buffer.concat([Buffer.from('\xfd7zXZ\0', 'latin1'), Buffer.alloc(40, 0x81)]);
  const { status, skipped } = sandbox({ 'a.yaml': cassetteOf(call({ body })) }).json(['check']);
  expect([status, skipped[0].message]).toEqual([0, expect.stringContaining('xz data was not opened')]);
});

test('a patch reaches XML by its path', () => {
  const xml = '<a><user><name>Ada</name></user><shop><name>Pens</name></shop></a>';
  expect(patchedBody(xml, ['--set', '/response/body/a/user/name=P&Q']).toString()).toBe(xml.replace('Ada', 'P&#38;Q'));
});

test('a patch reaches tool arguments that are cut across events', () => {
  const delta = (piece) => ({
    choices: [{ index: 0, delta: { tool_calls: [{ index: 0, function: { arguments: piece } }] } }],
  });
  const stream = events(...cut(json({ person: 'Ada Lovelace', age: 36 }), 7).map(delta));
  const lines = patchedBody(stream, ['--set', '$..person=Pat'], { 'Content-Type': 'text/event-stream' }).toString();
  const pieces = [...lines.matchAll(/^data: (.*)/gm)].map(
    ([, data]) => JSON.parse(data).choices[0].delta.tool_calls[0],
  );
  expect(JSON.parse(pieces.map((piece) => piece.function.arguments).join(''))).toEqual({ person: 'Pat', age: 36 });
});
