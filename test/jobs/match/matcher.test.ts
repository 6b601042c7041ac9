import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { redactCassette } from '../../../dist/index.js';
import { sandbox } from '../../support/sandbox.js';
import { githubToken, jwt, madeUp, openaiKey, seededBytes } from '../../support/secrets.js';
import { serving } from '../../support/serving.js';
import { asHar, asReel, asVcrpy, chat, http } from '../../support/traffic.js';

const redacted = (...calls) => Buffer.from(redactCassette(asVcrpy(...calls)).output).toString();

async function inTurn(says, ...requests) {
  const answers = [];
  for (const request of requests) answers.push(await says(...[request].flat()));
  return answers;
}

const multipart = (boundary, value) =>
  `--${boundary}\r\nContent-Disposition: form-data; name="a"\r\n\r\n${value}\r\n--${boundary}--\r\n`;

describe('by default', () => {
  test('the order of a query and of keys, white space, compression and boundaries do not count', async () => {
    const { says } = await serving(
      asVcrpy(
        http('/q?a=1&b=x+y', { body: 'query' }),
        http('/json', { sent: { a: 1, b: [2] }, body: 'json' }),
        http('/form', { sent: 'a=1&b=2', body: 'form' }),
        http('/parts', { sent: multipart('one', 'x'), body: 'parts' }),
      ),
    );
    const zipped = { body: gzipSync('{"a":1,"b":[2]}'), headers: { 'content-encoding': 'gzip' } };
    expect(
      await inTurn(
        says,
        '/q?b=x%20y&a=1',
        ['/json', { body: '{ "b": [2.0], "a": 1 }' }],
        ['/json', zipped],
        ['/form', { body: 'b=2&a=1' }],
        ['/parts', { body: multipart('two', 'x') }],
      ),
    ).toEqual(['query', 'json', 'json', 'form', 'parts']);
    expect(
      await inTurn(
        says,
        '/q?a=1',
        '/json',
        ['/json', { body: { a: 2, b: [2] } }],
        ['/parts', { body: multipart('one', 'y') }],
      ),
    ).toEqual([404, 404, 404, 404]);
  });

  test('the host counts only when the request names one', async () => {
    const { says } = await serving(
      asVcrpy(http('https://a.test/x', { body: 'a' }), http('https://b.test/x', { body: 'b' })),
    );
    expect(await inTurn(says, '/https://b.test/x', '/https://c.test/x', '/x')).toEqual(['b', 404, 'a']);
  });

  test('equal requests are answered in order, then with the last, or not at all', async () => {
    const cassette = asVcrpy(...['1', '2'].map((body) => http('/poll', { body })));
    expect(await inTurn((await serving(cassette)).says, '/poll', '/poll', '/poll')).toEqual(['1', '2', '2']);
    const once = await serving(cassette, { repeat: false });
    expect(await inTurn(once.says, '/poll', '/poll', '/poll')).toEqual(['1', '2', 404]);
    expect(once.exchanges.at(-1).note).toContain('--no-repeat');
  });

  test('a cassette is picked by a header or a prefix', async () => {
    const of = (body) => asVcrpy(http('/x', { body }));
    const { says } = await serving({ 'a.yaml': of('a'), 'b.yaml': of('b'), 'sub/b.yaml': of('sub') });
    const named = (name) => ['/x', { headers: { 'x-cassette': name } }];
    expect(
      await inTurn(
        says,
        named('b'),
        named('sub/b.yaml'),
        '/_/sub%2Fb/x',
        '/_/a/https://api.shop.test/x',
        named('../a'),
      ),
    ).toEqual(['b', 'sub', 'sub', 'a', 404]);
  });

  test("each SDK's base URL leads to its provider's paths", async () => {
    const urls = ['https://api.anthropic.com/v1/messages', 'https://api.groq.com/openai/v1/models'];
    const { says, env, url } = await serving(asVcrpy(...urls.map((each) => http(each, { body: 'ok' }))));
    const [anthropic, openai] = [env.ANTHROPIC_BASE_URL, env.OPENAI_BASE_URL].map((base) => base.slice(url.length));
    expect(
      await inTurn(says, `${anthropic}/v1/messages`, `${anthropic}/messages`, `${openai}/models`, '/v1/models'),
    ).toEqual(['ok', 'ok', 'ok', 404]);
  });
});

describe('settings', () => {
  test('--ignore and --match-on', async () => {
    const cassette = asVcrpy(http('/x?t=1', { sent: { id: 1, a: 1 }, requestHeaders: { 'X-Shop': 'eu' }, body: 'ok' }));
    const ignoring = await serving(cassette, { ignore: ['/request/query/t', '$..id'] });
    expect(await inTurn(ignoring.says, ['/x', { body: { id: 2, a: 1 } }], ['/x', { body: { a: 2 } }])).toEqual([
      'ok',
      404,
    ]);
    const byHeader = await serving(cassette, { matchOn: 'path,headers' });
    const from = (shop) => ['/x', { headers: { 'x-shop': shop } }];
    expect(await inTurn(byHeader.says, from('eu'), from('us'), '/x')).toEqual(['ok', 404, 404]);
  });

  test("Reel's _meta is honoured, and a fuzzy match says so", async () => {
    const prompt = 'Please tell me the capital city of France today';
    const withMeta = (match) => ({ 'chat.jsonl': `${JSON.stringify({ _meta: { match } })}\n${asReel(chat(prompt))}` });
    const asking = ({ get }, text, extra = {}) =>
      get('/v1/chat/completions?any=1', { body: chat(text, { extra }).sent });
    const fields = await serving(withMeta({ mode: 'ignore-fields', ignore_fields: ['seed'] }));
    expect((await asking(fields, prompt, { seed: 1, user: 'u' })).status).toBe(200);
    expect((await asking(fields, prompt, { top_p: 1 })).status).toBe(404);
    const fuzzy = await serving(withMeta({ mode: 'fuzzy' }));
    expect((await asking(fuzzy, prompt)).headers).not.toHaveProperty('x-cassette-match');
    expect((await asking(fuzzy, prompt.replace('today', 'now'))).headers['x-cassette-match']).toBe('fuzzy');
    expect((await asking(fuzzy, 'Write a poem')).status).toBe(404);
  });

  test("a field that the config's patches set need not agree", async () => {
    const config = sandbox({ 'c.yaml': 'version: 1\npatches:\n  - set: {/request/body/name: Ada}\n' }).path('c.yaml');
    const { says } = await serving(asVcrpy(http('/x', { sent: { name: 'Ada' }, body: 'ok' })), { config });
    expect(await says('/x', { body: { name: 'Grace' } })).toBe('ok');
  });
});

describe('a stand-in', () => {
  const base64 = (text) => Buffer.from(text).toString('base64');
  const FORMS = {
    password: madeUp('password', 14),
    api_key: openaiKey(),
    pin_secret: madeUp('pin', 12, 'digits'),
    encryption_key: seededBytes('key', 32).toString('base64'),
    signing_key: madeUp('hex', 64, 'hex'),
    otp_secret: madeUp('otp', 32, 'base32'),
    client_secret: base64(`${madeUp('text', 25)}`),
    access_token: base64(JSON.stringify({ key: madeUp('member'), n: 12 })),
    bot_token: `${madeUp('bot', 9, 'digits')}:AA${madeUp('bot', 33)}`,
    id_token: jwt({ sub: 'ada' }),
    email: 'ada.quill@fastmail.com',
    phone: '+1 415 867 5309',
    card_number: '4539148803436467',
    ssn: '536-22-1847',
    iban: 'GB29NWBK60161331926819',
  };

  test.each(Object.entries(FORMS))(
    'for %s matches the original in a query, a form, JSON and prose',
    async (name, value) => {
      const pair = new URLSearchParams({ [name]: value }).toString();
      const sent = { [name]: value, text: `<p>Use ${value} now</p>` };
      const cassette = redacted(http(`/q?${pair}`), http('/form', { sent: `${pair}&a=1` }), http('/json', { sent }));
      expect(cassette).not.toContain(`"${name}":"${value}"`);
      const { says } = await serving(cassette);
      const ok = '{"ok":true}';
      expect(
        await inTurn(
          says,
          `/q?${pair}`,
          ['/form', { body: `${pair}&a=1` }],
          ['/json', { body: sent }],
          ['/form', { body: `${pair}&a=2` }],
        ),
      ).toEqual([ok, ok, ok, 404]);
    },
  );

  test('is bound, so that two users stay two and a third is a miss', async () => {
    const { says, exchanges } = await serving(
      redacted(...['ada', 'bob'].map((body) => http(`/u/${githubToken(body)}/me`, { body }))),
    );
    expect(
      await inTurn(says, ...['one1', 'one1', 'two2', 'one1', 'third', 'one1/x'].map((key) => `/u/${key}/me`)),
    ).toEqual(['ada', 'ada', 'bob', 'ada', 404, 404]);
    expect(exchanges[4].note).toContain('already stands for another value');
    expect(JSON.stringify(exchanges.slice(0, 5))).not.toMatch(/one1|two2|third/);
  });

  test('in a header tells users apart, may be absent, and is found inside Basic', async () => {
    const login = (user, password) => ({ Authorization: `Basic ${base64(`${user}:${password}`)}` });
    const cassette = redacted(
      ...['ada', 'bob'].map((body) => http('/me', { requestHeaders: login(body, madeUp(body)), body })),
    );
    const as = (user) => ['/me', { headers: login(user, `${user}'s`) }];
    expect(await inTurn((await serving(cassette)).says, as('ada'), as('bob'), as('ada'))).toEqual([
      'ada',
      'bob',
      'ada',
    ]);
    const strict = await serving(cassette, { matchOn: 'uri,headers' });
    expect(await inTurn(strict.says, as('bob'), as('eve'), '/me')).toEqual(['bob', 404, 'ada']);
  });

  test('that the client sends back picks its own interaction', async () => {
    const { says } = await serving(
      asVcrpy(...['', '-b'].map((end) => http(`/x?t=REDACTED-token${end}`, { body: `t${end}` }))),
    );
    expect(await inTurn(says, '/x?t=REDACTED-token-b', '/x?t=REDACTED-token')).toEqual(['t-b', 't']);
  });

  test("is any recorder's placeholder too, but not markup", async () => {
    const placeholders = ['<API_KEY>', '[FILTERED]', 'Sanitized', 'xxxxxxxx', '<token>'];
    const { says } = await serving(
      asVcrpy(
        ...placeholders.map((key, at) => http(`/${at}`, { sent: { key }, body: 'ok' })),
        http('/xml', { sent: '<USER_ID>1</USER_ID>' }),
      ),
    );
    for (const at of placeholders.keys())
      for (const key of ['one', 'two']) expect(await says(`/${at}`, { body: { key } })).toBe('ok');
    expect(await says('/xml', { body: '<USER_ID>21</USER_ID>' })).toBe(404);
  });
});

test('a miss names the nearest request and the differences, and no secret of either side', async () => {
  const [recordedKey, liveKey, unshaped] = [openaiKey('recorded'), openaiKey('live'), 'plainword'];
  const { get, exchanges } = await serving({
    'flow.har': asHar(
      http('/other'),
      http('/orders?sid=REDACTED-session', {
        sent: { count: 1, note: `use ${recordedKey}`, who: 'I am REDACTED-name.' },
      }),
    ),
  });
  const body = { count: 2, note: `use ${liveKey}`, who: `We are ${unshaped}s.` };
  const { status, headers, text } = await get(`/orders?sid=${unshaped}`, { body });
  expect([status, headers['x-should-retry']]).toEqual([404, 'false']);
  const { nearest, differences } = JSON.parse(text).error;
  expect(nearest.interaction).toBe(1);
  expect(differences.map(({ pointer }) => pointer)).toEqual(
    ['count', 'note', 'who'].map((key) => `/request/body/${key}`),
  );
  expect(differences[0]).toMatchObject({ recorded: '1', live: '2' });
  for (const secret of [recordedKey, liveKey, unshaped]) expect(text + JSON.stringify(exchanges)).not.toContain(secret);
});

test("a stub's patterns are matched", async () => {
  const stub = (request, body) => ({ request: { method: 'ANY', ...request }, response: { status: 200, body } });
  const record = { url: '~r/https://a.test/ex/\\d+$/', method: 'get', body: '', headers: [] };
  const { says } = await serving({
    'stubs.json': JSON.stringify({
      mappings: [
        stub(
          { urlPathPattern: '/users/[0-9]+', queryParameters: { q: { contains: 'a' }, v: { equalTo: '1' } } },
          'user',
        ),
        stub({ urlPathTemplate: '/t/{id}', bodyPatterns: [{ matches: '.*yes.*' }] }, 'template'),
      ],
    }),
    'mock.yaml': 'when:\n  method: GET\n  path_prefix: [/mock]\nthen:\n  status: 200\n  body: mock\n',
    'ex.json': JSON.stringify([
      { request: record, response: { status_code: 200, body: 'ex', headers: [], type: 'ok' } },
    ]),
  });
  const hits = ['/users/7?q=cat&v=1&more=1', ['/t/x', { body: 'oh yes' }], '/mock/1', '/ex/1', '/https://a.test/ex/2'];
  expect(await inTurn(says, ...hits)).toEqual(['user', 'template', 'mock', 'ex', 'ex']);
  const misses = ['/users/x?q=a&v=1', '/users/7?q=dog&v=1', '/users/7?q=a&v=2', ['/t/x', { body: 'no' }], '/ex/x'];
  expect(await inTurn(says, ...misses)).toEqual(misses.map(() => 404));
});

test("Mountebank's predicates and Hoverfly's matchers are too", async () => {
  const predicates = [{ startsWith: { path: '/Bank' } }, { not: { contains: { query: { q: 'x' } } } }];
  const stubs = [{ predicates, responses: ['one', 'two'].map((body) => ({ is: { statusCode: 200, body } })) }];
  const request = {
    path: [{ matcher: 'glob', value: '/fly/*' }],
    query: { n: [{ matcher: 'regex', value: '^\\d+$' }] },
  };
  const { says } = await serving({
    'imposters.json': JSON.stringify({ imposters: [{ protocol: 'http', port: 4545, stubs }] }),
    'simulation.json': JSON.stringify({
      data: { pairs: [{ request, response: { status: 200, body: 'fly' } }] },
      meta: { schemaVersion: 'v5' },
    }),
  });
  expect(await inTurn(says, '/bank/1', '/bank/2?q=y', '/fly/a?n=1')).toEqual(['one', 'two', 'fly']);
  expect(await inTurn(says, '/bank?q=x', '/fly/a?n=b', '/other?n=1')).toEqual([404, 404, 404]);
});
