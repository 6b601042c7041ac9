import { decode, decodeMulti, ExtData, encode } from '@msgpack/msgpack';
import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { field } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { githubToken, madeUp } from '../support/secrets.js';

const PASSWORD = madeUp('password', 14);
const STAND_IN = 'REDACTED-password';

const redacted = (body) => JSON.parse(Buffer.from(redactCassette(JSON.stringify({ body })).output).toString()).body;
const redactedBytes = (bytes) => Buffer.from(redacted(Buffer.from(bytes).toString('base64')), 'base64');

const xmlRpc = (method, ...values) =>
  `<?xml version="1.0"?><methodCall><methodName>${method}</methodName><params>${values
    .map((value) => `<param>\n<value>${typeof value === 'number' ? `<int>${value}</int>` : value}</value></param>`)
    .join('')}</params></methodCall>`;
const typed = (text) => `<string>${text}</string>`;
const graphql = (query, variables) => JSON.stringify({ query, variables });

const BODIES = {
  'a password input': (password) =>
    `<input type="text" name="f1" value="front-desk"><input value='${password}' name=f2 type=password>`,
  'an input that the browser fills with a password': (password) =>
    `<INPUT autocomplete="current-password" value="${password}"/>`,
  'a GraphQL variable': (password) =>
    graphql('mutation($a: String!, $b: String!) { in(login: $a, password: $b) { ok } }', {
      a: 'front-desk',
      b: password,
    }),
  'a GraphQL variable in an input object, in a batch': (password) =>
    `[${graphql('mutation($p: String) { in(input: {newPassword: $p}) }', { p: password })}]`,
  'a GraphQL variable whose own name says more': (password) =>
    graphql('query($password: String) { in(key: $password) }', { password }),
  'GraphQL variables as a string of JSON': (password) =>
    graphql('mutation($b: String!) { in(password: $b) }', JSON.stringify({ a: 'front-desk', b: password })),
  'GraphQL variables in a URL': (password) =>
    `https://shop.test/?${new URLSearchParams({ query: '{in(password:$b)}', variables: `{"b":"${password}"}` })}`,
  'an XML-RPC login': (password) => xmlRpc('auth.login', typed('front-desk'), typed(password)),
  'an XML-RPC login with bare values and a version': (password) =>
    xmlRpc('session.login_with_password', 'front-desk', password, '1.0'),
  'an XML-RPC login after a database': (password) =>
    xmlRpc('authenticate', typed('shop-db'), typed('front-desk'), typed(password), '<struct></struct>'),
  'a WordPress call': (password) => xmlRpc('wp.getPosts', 1, typed('front-desk'), typed(password)),
  'a JSON-RPC login': (password) =>
    JSON.stringify({ jsonrpc: '2.0', method: 'user.login', params: ['front-desk', password], id: 1 }),
};

test.each(Object.entries(BODIES))('a password is known by its use: %s', (_name, body) => {
  expect(redacted(body(PASSWORD))).toBe(body(STAND_IN));
});

test.each([
  `<input type="text" name="f1" value="${PASSWORD}"><input type="password" name="f2" value="">`,
  graphql('query($a: ID!) { order(id: $a) { total } }', { a: PASSWORD }),
  xmlRpc('orders.find', typed('front-desk'), typed(PASSWORD)),
  JSON.stringify({ method: 'author.list', params: ['front-desk', PASSWORD] }),
])('other arguments are left alone (%#)', (body) => {
  expect(checkCassette(JSON.stringify({ body })).findings).toEqual([]);
});

test('base64 that a stray = cuts short stays apart from what follows it', () => {
  const encoded = Buffer.from(`the key is ${githubToken()}, ok`.padEnd(56)).toString('base64');
  const [run, rest] = redacted(`got ${encoded}IsImV4cGlyZXM`).slice(4).split('=');
  expect([Buffer.from(run, 'base64').toString(), rest]).toEqual([
    'the key is REDACTED-github-token-xxxxxxxxxxxxxxxxxx, ok ',
    'IsImV4cGlyZXM',
  ]);
});

describe('MessagePack', () => {
  const message = (password, key) => ({
    user: 'zoë',
    numbers: [1, -300, 2 ** 40, 0.5, true, null],
    at: new Date(1_700_000_000_123),
    login: { password },
    settings: [{ name: 'password', value: password }],
    notes: [`é ${key}`, `${'long '.repeat(50)}${key}`],
    raw: new Uint8Array(Buffer.from(key)),
  });

  test('is read by name, and its lengths follow an edit', () => {
    const result = redactedBytes(encode(message(PASSWORD, githubToken())));
    expect(result).toEqual(Buffer.from(encode(message(STAND_IN, 'REDACTED-github-token'))));
  });

  test('may be several values in a row', () => {
    const result = redactedBytes(Buffer.concat([encode({ ok: true }), encode({ password: PASSWORD })]));
    expect([...decodeMulti(result)]).toEqual([{ ok: true }, { password: STAND_IN }]);
  });

  test('keeps the length of an extension', () => {
    const { note } = decode(redactedBytes(encode({ note: new ExtData(7, Buffer.from(githubToken())) })));
    expect(Buffer.from(note.data).toString()).toMatch(/^REDACTED-github-token-x{18}$/);
  });

  test('that is cut short is still searched as bytes', () => {
    const body = Buffer.from(encode({ key: githubToken(), more: 'x'.repeat(40) }).subarray(0, -5)).toString('base64');
    expect(checkCassette(JSON.stringify({ body })).findings).toMatchObject([{ rule: 'github-token' }]);
  });
});

describe('a protobuf field whose text is a message by chance', () => {
  const inMessage = (text) => Buffer.concat([Buffer.from([8, 1]), field(2, Buffer.from(text))]);

  test('shows a key that starts at what would be a length', () => {
    const text = (key) => `\n${key}${' '.repeat('g'.charCodeAt(0) - 39)}`;
    expect(redactedBytes(inMessage(text(githubToken())))).toEqual(inMessage(text('REDACTED-github-token')));
  });

  test('shows a key that would be cut in two', () => {
    const key = `${githubToken().slice(0, 12)}B0${madeUp('tail', 26)}`;
    const text = (each) => `\n ${'is '.repeat(6)}: ${each}${' '.repeat(22)}`;
    expect(redactedBytes(inMessage(text(key)))).toEqual(inMessage(text('REDACTED-github-token')));
  });

  test('is told from a real message whose next tag could be a part of the key', () => {
    const inner = (key) => Buffer.concat([field(1, Buffer.from(key)), field(8, Buffer.from('a'.repeat(48)))]);
    expect(redactedBytes(inMessage(inner(githubToken())))).toEqual(inMessage(inner('REDACTED-github-token')));
  });
});

test('a Buffer that Node.js wrote as a list of numbers is read as its bytes, and keeps their count', () => {
  const bytes = Buffer.from(JSON.stringify({ né: 1, access_token: madeUp('buffer', 32) }));
  const { stream, counts } = JSON.parse(redacted(JSON.stringify({ stream: bytes, counts: { data: [1, 2] } })));
  expect([stream.data.length, counts.data]).toEqual([bytes.length, [1, 2]]);
  expect(JSON.parse(Buffer.from(stream))).toEqual({ né: 1, access_token: expect.stringMatching(/^REDACTED-token/) });
});

test('a patch leaves the JSON in such a Buffer valid, or is refused', () => {
  const stream = Buffer.from('{"owner": "Ada Quill", "n": 1}');
  const recorded = JSON.stringify({
    request: { method: 'GET', url: 'https://shop.test/' },
    response: { code: 200, stream },
  });
  const setTo = (name) => {
    const folder = sandbox({ 'a.json': recorded });
    const { status } = folder.cassette(['redact', 'a.json', '--set', `/response/stream/data/owner=${name}`]);
    return [status, JSON.parse(Buffer.from(JSON.parse(folder.read('a.json')).response.stream)).owner];
  };
  expect([setTo('Bo'), setTo('Bartholomew Tern')]).toEqual([
    [0, 'Bo'],
    [2, 'Ada Quill'],
  ]);
});
