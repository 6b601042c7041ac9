import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { asFiles, expectGuarded, migrated, passedOverWhenCut, redacted, unseenChanges } from '../support/layouts.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp } from '../support/secrets.js';
import { base64 } from '../support/writing.js';

const SECRET = madeUp('mock server');
const TOKEN = JSON.stringify({ access_token: SECRET });
const ZIPPED = base64(gzipSync(TOKEN));

describe('Hoverfly', () => {
  const matcher = (kind, value) => [{ matcher: kind, value }];
  const exact = (value) => matcher('exact', value);
  const pair = (request = {}, response = {}) => ({
    request: {
      path: exact('/v1/orders'),
      method: exact('POST'),
      destination: exact('api.shop.test'),
      scheme: exact('https'),
      ...request,
    },
    response: { status: 200, body: '{"state":"packed"}', encodedBody: false, templated: false, ...response },
  });
  const simulation = (...pairs) => ({
    data: { pairs, globalActions: { delays: [] } },
    meta: { schemaVersion: 'v5.2' },
  });

  const LAYOUTS = {
    'header.json': simulation(pair({ headers: { 'X-Api-Key': exact(SECRET) } })),
    'repeated.json': simulation(pair({ query: { api_key: matcher('array', ['a', SECRET]) } })),
    'form.json': simulation(pair({ body: matcher('form', { password: exact(SECRET) }) })),
    'chained.json': simulation(
      pair({ body: [{ matcher: 'jsonpath', value: '$.password', doMatch: exact(SECRET)[0] }] }),
    ),
    'v4.json': simulation({ request: { headersWithMatchers: { 'X-Api-Key': { exactMatch: SECRET } } }, response: {} }),
    'deprecated.json': simulation(pair({ deprecatedQuery: exact(`api_key=${SECRET}`) })),
  };

  test('is guarded by the hook', () => {
    const zipped = simulation(pair({}, { body: ZIPPED, encodedBody: true }));
    expectGuarded({ ...LAYOUTS, 'zipped.json': zipped }, SECRET);
    expect(passedOverWhenCut(LAYOUTS, SECRET)).toEqual([]);
  });

  test('gives the request that its matchers name', () => {
    const sent = { body: matcher('json', '{"item":"teapot"}'), query: { tag: matcher('array', ['a b', 'c']) } };
    const { request, response, lost } = migrated(simulation(pair(sent, { headers: { Vary: ['A', 'B'] } })));
    expect(request).toMatchObject({
      method: 'POST',
      uri: 'https://api.shop.test/v1/orders?tag=a+b&tag=c',
      body: '{"item":"teapot"}',
    });
    expect(response).toMatchObject({ body: { string: '{"state":"packed"}' }, headers: { Vary: ['A', 'B'] } });
    expect(lost).toEqual([]);
    expect(migrated(simulation(pair({ body: matcher('form', { item: exact('tea pot') }) }))).request.body).toBe(
      'item=tea+pot',
    );
  });

  test.each([
    ['1', (value) => value],
    ['2 to 4', (value) => ({ exactMatch: value })],
  ])('reads schema %s', (_schema, wrap) => {
    const fields = { path: '/a b', method: 'PUT', destination: 'shop.test', scheme: 'http', query: 'a=1', body: 'hi' };
    const request = Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, wrap(value)]));
    expect(migrated(simulation(pair({ ...request, headers: { Accept: ['*/*'] } }))).request).toMatchObject({
      method: 'PUT',
      uri: 'http://shop.test/a%20b?a=1',
      body: 'hi',
      headers: { Accept: ['*/*'] },
    });
  });

  test('reports patterns and state', () => {
    const { interactions, lost, notes } = migrated(
      simulation(
        pair({ path: matcher('glob', '/v1/*') }),
        pair({ body: matcher('jsonpath', '$.item'), headers: { Accept: matcher('regex', 'json') } }),
        pair({ requiresState: { basket: 'full' }, query: { tag: exact('a;b') } }),
      ),
    );
    expect(interactions).toHaveLength(2);
    expect(lost).toEqual([expect.stringContaining('URL is a pattern'), expect.stringContaining('body is a pattern')]);
    expect(notes).toMatch(/patterns for the headers.*semicolon.*requiresState/s);
  });

  test('diff sees a change to any matcher', () => {
    const request = {
      body: matcher('jsonpath', '$.item'),
      query: { page: matcher('regex', '^1') },
      requiresState: { a: 'full' },
    };
    const changes = [
      ['/v1/orders', '/v1/refunds'],
      ['POST', 'PUT'],
      ['$.item', '$.price'],
      ['^1', '^2'],
      ['full', 'empty'],
      ['regex', 'negate'],
    ];
    expect(unseenChanges(simulation(pair(request)), changes)).toEqual([]);
  });

  test('a patch keeps the matchers around values', () => {
    const sets = ['/request/headers/accept=text/csv', '/request/method=PUT', '/request/url=http://b.test/v2?page=2'];
    const { tree } = redacted(
      simulation(pair({ headers: { Accept: exact('text/html') }, query: { page: exact('1') } })),
      sets.flatMap((set) => ['--set', set]),
    );
    expect(tree.data.pairs[0].request).toEqual({
      path: exact('/v2'),
      method: exact('PUT'),
      destination: exact('b.test'),
      scheme: exact('http'),
      headers: { Accept: exact('text/csv') },
      query: { page: exact('2') },
    });
  });

  test('a new header gets a matcher', () => {
    const patches = [{ ops: [{ op: 'add', path: '/request/headers/x-shop', value: 'one' }] }];
    const { tree } = redacted(simulation(pair({ headers: { Accept: exact('text/html') } })), [], { patches });
    expect(tree.data.pairs[0].request.headers['X-Shop']).toEqual(exact('one'));
  });

  test('a sequence goes on past a pair that is dropped', () => {
    const step = (status, at) =>
      pair({ requiresState: { 'sequence:1': `${at}` } }, { status, transitionsState: { 'sequence:1': `${at + 1}` } });
    const { tree } = redacted(simulation(step(503, 1), step(503, 2), step(200, 3)), [], { drop: [{ status: 503 }] });
    expect(tree.data.pairs.map(({ request }) => request.requiresState)).toEqual([{ 'sequence:1': '1' }]);
  });

  test('redacts a body file that is named from a folder above', () => {
    const stored = simulation(pair({}, { body: '', bodyFile: 'hoverfly/bodies/login.txt' }));
    const folder = sandbox(asFiles({ 'hoverfly/a.json': stored, 'hoverfly/bodies/login.txt': TOKEN }));
    expect(folder.cassette(['redact']).status).toBe(0);
    expect(folder.read('hoverfly/bodies/login.txt')).toBe('{"access_token":"REDACTED-token"}');
  });

  test('names the stand-ins to send', () => {
    expect(redacted(LAYOUTS['header.json']).notes).toMatchObject([
      { recorder: 'Hoverfly', fix: 'REDACTED-api-key at /request/headers/x-api-key' },
    ]);
  });
});

describe('Mountebank', () => {
  const LOGIN = [{ deepEquals: { method: 'POST' } }, { deepEquals: { path: '/login' } }];
  const is = (fields = {}) => ({ is: { statusCode: 200, headers: {}, body: 'ok', _mode: 'text', ...fields } });
  const stub = (predicates, ...responses) => ({ predicates, responses });
  const imposter = (...stubs) => ({ protocol: 'http', port: 4545, stubs });
  const saved = (...stubs) => ({ imposters: [imposter(...stubs)] });
  const asking = (predicate) => saved(stub([...LOGIN, predicate], is()));
  const migratedToShop = (root) => migrated(root, { baseUrl: 'https://shop.test' });

  const LAYOUTS = {
    'saved.json': saved(stub(LOGIN, is({ body: TOKEN }))),
    'one.json': imposter(stub(LOGIN, is(), is({ body: { access_token: SECRET } }))),
    'nested.json': asking({ or: [{ not: { startsWith: { headers: { 'X-Api-Key': SECRET } } } }] }),
    'selected.json': asking({ equals: { body: SECRET }, jsonpath: { selector: '$..password' } }),
    'proxy.json': saved({
      responses: [{ proxy: { to: 'https://shop.test', injectHeaders: { 'X-Api-Key': SECRET } } }],
    }),
  };

  test('is guarded by the hook', () => {
    const others = {
      'zipped.json': saved(stub(LOGIN, is({ body: ZIPPED, _mode: 'binary' }))),
      'included.json': stub(LOGIN, is({ body: TOKEN })),
      'datadir/responses/1.json': is({ body: TOKEN }),
      'requests.json': { ...imposter(), requests: [{ requestFrom: '127.0.0.1:1', query: { api_key: SECRET } }] },
      'tcp.json': { protocol: 'tcp', stubs: [{ responses: [{ is: { data: base64(Buffer.from(TOKEN)) } }] }] },
    };
    expectGuarded({ ...LAYOUTS, ...others }, SECRET);
    expect(passedOverWhenCut(LAYOUTS, SECRET)).toEqual([]);
  });

  test('keeps Content-Length true', () => {
    const { tree } = redacted(
      saved(stub(LOGIN, is({ body: TOKEN, headers: { 'Content-Length': `${TOKEN.length}` } }))),
    );
    const { body, headers } = tree.imposters[0].stubs[0].responses[0].is;
    expect([body, headers['Content-Length']]).toEqual(['{"access_token":"REDACTED-token"}', '33']);
  });

  test("gives each of a stub's responses, and leaves its proxy out", () => {
    const asked = {
      and: [{ equals: { query: { tag: ['a', 'b'] }, headers: { Accept: 'text/csv' }, form: { user: 'ada' } } }],
    };
    const second = { ...is({ statusCode: 201, body: base64(Buffer.from('two')), _mode: 'binary' }), repeat: 2 };
    const proxy = { responses: [{ proxy: { to: 'https://shop.test' } }] };
    const { interactions, lost, notes } = migratedToShop(saved(stub([...LOGIN, asked], is(), second), proxy));
    const request = {
      method: 'POST',
      uri: 'https://shop.test/login?tag=a&tag=b',
      body: 'user=ada',
      headers: { Accept: ['text/csv'] },
    };
    expect(interactions).toMatchObject([
      { request, response: { body: { string: 'ok' } } },
      { request, response: { body: { string: 'two' }, status: { code: 201 } } },
    ]);
    expect(lost).toEqual([]);
    expect(notes).toMatch(/proxy.*repeat/s);
  });

  test('reports what names no one request or response', () => {
    const { lost } = migratedToShop(
      saved(
        stub([{ matches: { path: '^/a/\\d+' } }], is()),
        stub([...LOGIN, { contains: { body: 'tea' } }], is()),
        stub(LOGIN, { inject: 'function () {}' }),
      ),
    );
    expect(lost).toEqual(
      [/URL is a pattern/, /body is a pattern/, /script/].map((words) => expect.stringMatching(words)),
    );
  });

  test('diff sees a change to any predicate or behaviour', () => {
    const slow = { ...is({ body: 'late' }), behaviors: [{ wait: 500 }] };
    const root = saved(stub([...LOGIN, { contains: { body: 'tea' } }], is(), slow));
    const changes = [
      ['/login', '/logout'],
      ['tea', 'coffee'],
      ['contains', 'endsWith'],
      ['late', 'later'],
      ['500', '9'],
    ];
    expect(unseenChanges(root, changes)).toEqual([]);
  });

  test('a stub goes with the last of its responses', () => {
    const failed = is({ statusCode: 503 });
    const { tree } = redacted(saved(stub(LOGIN, failed, failed), stub(LOGIN, failed, is())), [], {
      drop: [{ status: 503 }],
    });
    expect(tree).toEqual(saved(stub(LOGIN, is())));
  });

  test('a request that several responses share is patched and redacted once', () => {
    const root = saved(stub([...LOGIN, { equals: { body: `user=ada&password=${SECRET}` } }], is(), is()));
    const { tree, notes } = redacted(root, ['--set', '/request/body/user=bo', '--set', '/request/method=PUT']);
    expect(tree.imposters[0].stubs[0].predicates).toEqual([
      { deepEquals: { method: 'PUT' } },
      LOGIN[1],
      { equals: { body: 'user=bo&password=REDACTED-password' } },
    ]);
    expect(notes).toMatchObject([
      { recorder: 'Mountebank', fix: expect.stringContaining('REDACTED-password at /request/body/password') },
    ]);
  });
});

test('settings with the same words are passed over', () => {
  const password = SECRET;
  const folder = sandbox(
    asFiles({
      'package.json': {
        name: 'shop',
        keywords: ['postman', 'insomnia'],
        stubs: ['a'],
        fixtures: [{ match: '*.js' }],
        password,
      },
      'openapi.json': { openapi: '3.0.0', info: { _postman_id: '1' }, responses: [{ is: 'a' }], password },
      'service.json': { protocol: 'http', port: 80, stubs: [], requests: [{ cpu: 1 }], password },
      'markets.json': { data: { pairs: [{ base: 'EUR', request: 'a' }] }, password },
      'flags.json': { name: 'flags', values: [{ key: 'a', enabled: true }], password },
      'values.yaml': `type: collection\nenabled: true\nresources:\n  requests: {cpu: 1}\npassword: ${password}\n`,
      'imposters.ejs': '{"imposters": [{"protocol": "http", "stubs": [<% include stub.ejs %>]}]}',
      'fixtures.json': '{"fixtures": [{"match": {"home": "Leeds", "response',
    }),
  );
  expect(folder.json(['check'])).toMatchObject({ status: 0, summary: { files: 0 } });
});
