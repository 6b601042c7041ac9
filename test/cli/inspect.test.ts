import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { cut, STREAMS } from '../support/streams.js';
import { asGrpcvcr, asHar, asReel, asVcrpy, chat, http, streamed } from '../support/traffic.js';
import { pretty } from '../support/writing.js';

const toolCall = {
  role: 'assistant',
  tool_calls: [{ id: 'call_1', function: { name: 'weather', arguments: '{"city":"Troms\\u00f8"}' } }],
};

const CALLS = [
  http('/items?page=2', { body: gzipSync('{"name":"Zipped pen"}'), headers: { 'Content-Encoding': 'gzip' }, time: 12 }),
  http('https://cdn.other.test:8443/a', { status: 404, method: 'DELETE', time: 30 }),
  chat('What is 2+2?', { tokens: [12, 3], time: 840, extra: { tools: [{ type: 'function' }] } }),
  chat('Weather?', { model: 'gpt-4o-mini', answer: toolCall, time: 1500 }),
  http('/graphql', { sent: { query: 'query Me { me { id } }' }, body: { errors: [{ message: 'no' }] }, time: 20 }),
];

const shop = () => sandbox({ 'shop.har': asHar(...CALLS) });

test('lists each interaction', () => {
  expect(shop().cassette(['inspect'])).toMatchObject({
    status: 0,
    stdout: `shop.har
  #  Method  Status              Size     Time  Model        Tokens  Request
  0  GET     200                 21 B    12 ms                       https://api.shop.test/items?page=2
  1  DELETE  404                 11 B    30 ms                       https://cdn.other.test:8443/a
  2  POST    200                ${JSON.stringify(CALLS[2].body).length} B   840 ms  gpt-4o       12 → 3  https://api.openai.com/v1/chat/completions
  3  POST    200                ${JSON.stringify(CALLS[3].body).length} B  1500 ms  gpt-4o-mini  10 → 5  https://api.openai.com/v1/chat/completions
  4  POST    200 GraphQL error   29 B    20 ms                       Me (https://api.shop.test/graphql)

5 interactions in 1 cassette.
`,
  });
});

test('-v prints them decoded', () => {
  expect(shop().cassette(['inspect', '-v', '--limit', '1']).stdout).toMatch(/\n {8}body:\n {10}name: Zipped pen\n/);
});

test.each([
  ['--host shop.test', [0, 4]],
  ['--host hop.test', []],
  ['--host cdn.other.test:8443', [1]],
  ['--method get,DELETE', [0, 1]],
  ['--status 4xx', [1]],
  ['--status 200 --method POST --limit 2', [2, 3]],
  ['--status error', [1, 4]],
  ['--provider OpenAI', [2, 3]],
  ['--provider anthropic', []],
  ['--model mini', [3]],
  ['--has-tool-call', [3]],
  ['--grep zipped', [0]],
  ['--grep 2+2', [2]],
  ['--grep ^weather\\?$', [3]],
  ['--grep Tromsø', [3]],
  ['--grep response', []],
])('%s', (options, expected) => {
  expect(
    shop()
      .json(['inspect', ...options.split(' ')])
      .interactions.map(({ index }) => index),
  ).toEqual(expected);
});

test('a tool call is seen in every kind of stream', () => {
  const piece = { type: 'content_block_start', index: 0, content_block: { type: 'tool_use', name: 'f' } };
  const anthropic = { ...STREAMS['anthropic text'], event: (event) => event };
  const calls = [
    streamed(STREAMS['openai arguments'], ['{}']),
    streamed(STREAMS['converse arguments'], ['{}']),
    streamed(anthropic, [{ type: 'message_start', message: {} }, piece]),
    streamed(STREAMS['openai text'], ['tool_calls']),
  ];
  const { interactions } = sandbox({ a: asVcrpy(...calls) }).json(['inspect', '--has-tool-call']);
  expect(interactions.map(({ index }) => index)).toEqual([0, 1, 2]);
});

test('--select prints just the values', () => {
  const folder = sandbox({ 'shop.har': asHar(...CALLS, streamed(STREAMS['openai text'], cut('Hello there', 3))) });
  const selected = (selector) => folder.cassette(['inspect', '--select', selector]).stdout;
  expect(selected('/response/body/choices/0/message/content')).toBe('Hello.\nHello there\n');
  expect(selected('$..city')).toBe('Tromsø\n');
  expect(selected('/response/body/errors')).toBe('[{"message":"no"}]\n');
  expect(selected('/response/events/1/choices/0/delta/content')).toBe('lo \n');
  expect(folder.json(['inspect', '--select', '/request/query/page']).values).toEqual([
    { file: 'shop.har', index: 0, pointer: '/request/query/page', value: '2' },
  ]);
});

test('a filmReel folder is listed in reel order', () => {
  const names = ['r.1e.a', 'r.1e_2.a', 'r.1e_10.a', 'r.1s.a', 'r.1se.a', 'r.2s.a', 'r.10s.a'].map(
    (name) => `${name}.fr.json`,
  );
  const frame = pretty({ protocol: 'HTTP', request: { uri: 'GET /a' }, response: { status: 200 } });
  const folder = sandbox({ ...Object.fromEntries(names.map((name) => [name, frame])), 'r.cut.json': '{}' });
  expect(folder.json(['inspect']).interactions.map(({ file }) => file)).toEqual(names);
});

describe('--stats', () => {
  test('counts failures under HTTP 200 and gRPC codes as errors', () => {
    const rpc = (body) =>
      http('/rpc', { sent: { jsonrpc: '2.0', id: 1, method: 'sum' }, body: { jsonrpc: '2.0', id: 1, ...body } });
    const map = (body) => http('/map', { sent: { query: 'button' }, body });
    const grpc = (code) => ({ method: '/s.S/Get', sent: '', body: '', code });
    const folder = sandbox({
      'a.yaml': asVcrpy(
        ...CALLS,
        rpc({ error: { code: 1 } }),
        rpc({ result: 1, error: null }),
        map({ outcome: 'ERROR' }),
        map({ outcome: 'SUCCESS' }),
        http('/log', { body: { errors: ['data'] } }),
      ),
      'b.yaml': asGrpcvcr(grpc('OK'), grpc('NOT_FOUND')),
    });
    const { stats } = folder.json(['inspect', '--stats']);
    expect(stats).toMatchObject({
      interactions: 12,
      errors: 5,
      errorRate: 5 / 12,
      latencyMs: null,
      llm: { calls: 2, inputTokens: 22, outputTokens: 8 },
    });
    expect(stats.byError.map(({ name }) => name)).toEqual([
      'HTTP 404',
      'GraphQL error',
      'JSON-RPC error',
      'Frankly error',
      'gRPC NOT_FOUND',
    ]);
    expect(folder.json(['inspect', '--status', 'not_found']).interactions).toMatchObject([
      { file: 'b.yaml', index: 1 },
    ]);
  });

  test('gives percentiles of latency, and of the time to the first chunk with text', () => {
    const chunk = (content, offset) => ({
      data: { choices: [{ delta: { role: 'assistant', content } }] },
      t_offset_ms: offset,
    });
    const calls = Array.from({ length: 100 }, (_, n) =>
      chat('Hi', { chunks: [chunk('', 0), chunk('a', n + 1), chunk('b', 10 * (n + 1))] }),
    );
    const folder = sandbox({ 'a.jsonl': asReel(...calls.reverse()) });
    expect(folder.json(['inspect', '--stats']).stats).toMatchObject({
      latencyMs: { count: 100, p50: 500, p90: 900, p95: 950, p99: 990, max: 1000 },
      firstTokenMs: { count: 100, p50: 50, p90: 90, p95: 95, p99: 99, max: 100 },
    });
    expect(folder.cassette(['inspect', '--stats']).stdout).toContain('First token   p50 50 ms, p90 90 ms');
  });
});

test('--textconv is the same for the same traffic, whatever the format, key order and noise', () => {
  const call = (body, id) => http('/a', { body, headers: { 'X-Request-Id': id } });
  const folder = sandbox({
    a: asVcrpy(call({ x: 1, y: 'two\nlines' }, '1')),
    b: asHar(call({ y: 'two\nlines', x: 1 }, '2')),
  });
  const expected = `GET https://api.shop.test/a
  request:
    method: GET
    url: https://api.shop.test/a
  response:
    body:
      x: 1
      y: |-
        two
        lines
    status: 200
`;
  expect(['a', 'b'].map((file) => folder.cassette(['inspect', '--textconv', file]).stdout)).toEqual([
    expected,
    expected,
  ]);
});

test('cassette text cannot drive the terminal', () => {
  const hostile = '\u001b]0;x\u0007\u202e\u009b';
  const folder = sandbox({ a: asHar(http(`/${hostile}`, { body: { [hostile]: `${hostile}\n\r` } })) });
  for (const options of [['-v'], ['--textconv'], ['--select', '$..*'], ['--stats']]) {
    expect(folder.cassette(['inspect', 'a', ...options]).stdout).toMatch(/^(?:[^\p{Cc}\u202e]|\n)+$/u);
  }
});

test.each([
  [['missing'], 'missing: no such file or folder'],
  [['--status', 'teapot'], '--status takes a code'],
  [['--limit', '-1'], '--limit takes a whole number'],
  [['--select', 'name'], '--select: a selector is'],
  [['--textconv'], '--textconv takes one file'],
  [['--textconv', 'shop.har', '--stats'], 'cannot be used with'],
])('inspect %j fails with its cause', (args, message) => {
  expect(shop().cassette(['inspect', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
