import { describe, expect, test } from 'vitest';
import { showsPartOf } from '../../support/oracle.js';
import { sandbox } from '../../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../../support/secrets.js';
import { cut, STREAMS } from '../../support/streams.js';
import { asHar, asVcrpy, changesOf, chat, eventSource, http, streamed } from '../../support/traffic.js';
import { pretty } from '../../support/writing.js';

describe('a cassette full of secrets', () => {
  const secretsOf = (run) => [
    openaiKey(run),
    githubToken(run),
    madeUp(`query${run}`),
    openaiKey(`cut${run}`),
    openaiKey(`model${run}`),
    `Pw-${madeUp(run, 9)}`,
  ];
  function recorded(run) {
    const [key, token, query, inStream, model, password] = secretsOf(run);
    return asVcrpy(
      http(`/keys/${token}?api_key=${query}`, {
        requestHeaders: { Authorization: `Bearer ${key}` },
        body: { [token]: 1 },
      }),
      chat(`${'Some words first. '.repeat(9)}Use ${key} please.`, { model }),
      streamed(STREAMS['openai text'], cut(`Your key is ${inStream}.`, 9)),
      eventSource(cut(`Your key is ${inStream}.`, 11).map((token) => ({ token }))),
      http('/rpc', { sent: { jsonrpc: '2.0', method: token, params: { password } } }),
    );
  }
  const files = { a: recorded('a'), b: recorded('b') };
  const all = [...secretsOf('a'), ...secretsOf('b')].map((secret) => secret.replace(/^sk-proj-/, ''));

  test.each([
    ...['text', 'json', 'markdown', 'html'].map((format) => `diff a b --all --format ${format}`),
    'diff a b --shape',
    ...['text', 'json', 'html'].map((format) => `inspect a -v --format ${format}`),
    'inspect a --stats',
    'inspect a --select $..*',
    'inspect a --select /response/events',
    'inspect a --textconv',
  ])('%s shows none', (command) => {
    const { status, output } = sandbox(files).cassette(command.split(' '));
    expect([status < 2, output.length > 100, all.filter((secret) => showsPartOf(output, secret))]).toEqual([
      true,
      true,
      [],
    ]);
  });

  test('--grep cannot find one, unless --reveal is given', () => {
    const found = (...options) =>
      sandbox(files).json(['inspect', 'a', '--grep', openaiKey('cuta').slice(10, 30), ...options]).interactions.length;
    expect([found(), found('--reveal')]).toEqual([0, 1]);
  });
});

test('a changed secret is a change, and the same secret is none', () => {
  const login = (seed) => http('/me', { requestHeaders: { Authorization: `Bearer ${openaiKey(seed)}` } });
  const folder = sandbox({ a: asVcrpy(login('a')), b: asVcrpy(login('b')), c: asHar(login('a')) });
  expect(changesOf(folder.json(['diff', 'a', 'b']))).toMatchObject([
    { before: 'Bearer [masked openai-key 1]', after: 'Bearer [masked openai-key 2]' },
  ]);
  expect(changesOf(folder.json(['diff', 'a', 'b', '--reveal']))).toMatchObject([{ after: `Bearer ${openaiKey('b')}` }]);
  expect(folder.json(['diff', 'a', 'c']).status).toBe(0);
  const converted = ['a', 'b'].map((file) => folder.cassette(['inspect', '--textconv', file]).stdout);
  expect(converted[0]).not.toBe(converted[1]);
});

test('a secret that only one side names is masked on both', () => {
  const secret = madeUp('named once');
  const folder = sandbox({
    a: asVcrpy(http('/a', { body: { note: secret } })),
    b: asVcrpy(http('/a', { body: { api_key: secret } })),
  });
  expect(folder.cassette(['diff', 'a', 'b']).stdout).toContain('- /response/body/note: "[masked api-key 1]"');
});

test('a common word is masked where it is a password, and left in prose', () => {
  const call = http('/admin/login', {
    sent: 'user=ada&password=admin',
    body: { inner: '{"password":"admin"}', note: 'Ask an admin.' },
  });
  const [{ decoded }] = sandbox({ a: asVcrpy(call) }).json(['inspect', 'a', '-v']).interactions;
  expect(decoded).toMatchObject({
    request: { url: 'https://api.shop.test/admin/login', body: { password: '[masked toy-password 1]' } },
    response: { body: { inner: '{"password":"[masked toy-password 1]"}', note: 'Ask an admin.' } },
  });
});

test('credentials that WireMock stores apart stay masked when they are put together', () => {
  const password = `p@ss/${madeUp('wiremock', 12)}`;
  const request = {
    method: 'GET',
    urlPath: '/a',
    queryParameters: { password: { equalTo: password } },
    basicAuthCredentials: { username: 'ada', password },
  };
  const report = sandbox({ a: pretty({ request, response: { status: 200 } }) }).json(['inspect', 'a', '-v']);
  expect(report.interactions[0].decoded.request.headers.authorization).toBe('Basic ada:[masked password 1]');
  expect(showsPartOf(JSON.stringify(report), password)).toBe(false);
});

test('a file that does not parse, or is no cassette, is masked for git too', () => {
  const [token, key] = [githubToken(), openaiKey('cut')];
  const folder = sandbox({
    'a.yaml': `${asVcrpy(http(`/a?key=${token}`))}<<<<<<< ours\n{`,
    'events.txt': streamed(STREAMS['openai text'], cut(`Use ${key}`, 12)).body,
  });
  const [broken, events] = ['a.yaml', 'events.txt'].map((file) => folder.cassette(['inspect', '--textconv', file]));
  expect([broken.status, broken.stdout.includes('<<<<<<< ours'), showsPartOf(broken.stdout, token)]).toEqual([
    0,
    true,
    false,
  ]);
  expect([events.status, events.stdout.includes('data: [DONE]'), showsPartOf(events.stdout, key)]).toEqual([
    0,
    true,
    false,
  ]);
});

test('what the scanner could not reach is not shown', () => {
  const secret = madeUp('deep');
  const body = `${'['.repeat(600)}{"password":"${secret}"}${']'.repeat(600)}`;
  const { status, output } = sandbox({ a: asVcrpy(http('/a', { body })) }).cassette(['inspect', 'a', '-v']);
  expect([status, output]).toEqual([2, expect.stringMatching(/a: line \d+: nested deeper than the limit of 500/)]);
  expect(output).not.toContain(secret);
});
