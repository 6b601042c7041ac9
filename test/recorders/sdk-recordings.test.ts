import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { asFiles, expectGuarded, migrated, passedOverWhenCut, redacted, unseenChanges } from '../support/layouts.js';
import { sandbox } from '../support/sandbox.js';
import { githubToken } from '../support/secrets.js';

const SECRET = githubToken();
const HALVES = [SECRET.slice(0, 18), SECRET.slice(18)];
const CHAT = 'https://api.openai.com/v1/chat/completions';
const USAGE = { prompt_tokens: 1000, completion_tokens: 100, total_tokens: 1100 };

const asked = (content) => ({ messages: [{ content, role: 'user' }], model: 'gpt-4o' });
const delta = (content) => ({
  object: 'chat.completion.chunk',
  model: 'gpt-4o',
  choices: [{ index: 0, delta: { content } }],
});
const sse = (...events) => events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('');

const aimock = (userMessage, response) => ({
  fixtures: [{ match: { userMessage, model: 'gpt-4o', turnIndex: 0 }, response }],
});

const mastraCall = (body, response) => ({
  hash: createHash('md5')
    .update(`${CHAT}:${JSON.stringify(body)}`)
    .digest('hex')
    .slice(0, 16),
  request: { url: CHAT, method: 'POST', body, timestamp: 1772445600000 },
  response: { status: 200, statusText: 'OK', headers: {}, isStreaming: 'chunks' in response, ...response },
});
const mastra = (...recordings) => ({ meta: { name: 'fruit' }, recordings });

const typed = (data) => ({ __type__: 'openai.types.Reply', __data__: data });
const llamaStack = (request, response) => ({
  test_id: 'tests/test_chat.py::test_hello',
  request: {
    method: 'POST',
    url: 'https://api.openai.com/v1/v1/chat/completions',
    headers: {},
    body: asked('Hi'),
    endpoint: '/v1/chat/completions',
    model: 'gpt-4o',
    ...request,
  },
  response: { is_streaming: false, ...response },
  id_normalization_mapping: {},
});

const record = (url, sent, received, headers = {}) => ({
  request: {
    method: 'POST',
    url,
    request: `POST ${url} HTTP/1.1`,
    headers,
    bodySegments: [sent],
    previousRequest: 'be'.repeat(32),
    serverAddress: 'generativelanguage.googleapis.com',
    port: 443,
    protocol: 'https',
  },
  shaSum: '81'.repeat(32),
  response: { statusCode: 200, headers: { 'Content-Encoding': 'gzip' }, bodySegments: received },
});
const testServer = (...interactions) => ({ recordID: 'fruit', interactions });
const candidate = (text) => ({ candidates: [{ content: { parts: [{ text }], role: 'model' } }] });
const GENERATE = '/v1beta/models/gemini-2.5-flash:generateContent';
const STREAM = '/v1beta/models/gemini-2.5-flash:streamGenerateContent?alt=sse';

const azureBrowser = (query) => ({
  recordings: [
    {
      method: 'PUT',
      url: 'https://shop.config.test/kv/colour',
      query,
      requestBody: '{"value":"ochre"}',
      status: 200,
      response: '{"label":"autumn"}',
      responseHeaders: { 'content-type': 'application/json' },
    },
  ],
  uniqueTestInfo: { uniqueName: { key: 'colour1' }, newDate: {} },
  hash: '24'.repeat(16),
});

const LAYOUTS = {
  'aimock.json': aimock(`Why is ${SECRET} refused?`, { content: 'It may have expired.' }),
  'mastra.json': mastra(mastraCall(asked(SECRET), { body: {} })),
  'mastra-list.json': [mastraCall(asked(SECRET), { body: {} })],
  'llama-stack.json': llamaStack({ body: asked(SECRET) }, { body: typed({}) }),
  'test-server.json': testServer(record(`${GENERATE}?key=${SECRET}`, null, [candidate('Hi')])),
  'azure-browser.json': azureBrowser({ sig: SECRET }),
};

test('each is guarded by the hook', () => {
  expectGuarded(LAYOUTS, SECRET);
  expect(passedOverWhenCut(LAYOUTS, SECRET)).toEqual([]);
});

test('a key that is cut across the pieces of a stream goes whole', () => {
  const text = sse(delta(`Use ${SECRET} now`));
  const cut = text.indexOf(HALVES[1]);
  const streams = {
    'chunks.json': mastra(mastraCall({}, { chunks: [text.slice(0, cut), text.slice(cut)] })),
    'events.json': mastra(mastraCall({}, { chunks: HALVES.map((half) => sse(delta(half))) })),
    'llama-stack.json': llamaStack({}, { body: HALVES.map(delta).map(typed), is_streaming: true }),
    'test-server.json': testServer(record(STREAM, {}, HALVES.map(candidate))),
  };
  const folder = expectGuarded(streams, HALVES[1]);
  const { chunks } = JSON.parse(folder.read('chunks.json')).recordings[0].response;
  expect(chunks.join('')).toMatch(/^data: \{.*"Use REDACTED-[a-z-]+ now".*\}\n\n$/);
});

test('cost finds the usage of each', () => {
  const reply = { object: 'chat.completion', model: 'gpt-4o-2024-08-06', choices: [], usage: USAGE };
  const events = [delta('Hi'), { ...delta(''), usage: USAGE }];
  const priced = {
    'aimock.json': aimock('Hi', { content: 'Hello.', usage: USAGE }),
    'mastra.json': mastra(mastraCall(asked('Hi'), { chunks: sse(...events).match(/.{1,50}/gs) })),
    'llama-stack.json': llamaStack({}, { body: typed(reply) }),
    'llama-stack-stream.json': llamaStack({}, { body: events.map(typed), is_streaming: true }),
  };
  const folder = sandbox(asFiles(priced));
  for (const name of Object.keys(priced)) expect(folder.cassette(['cost', name]).stdout, name).toContain('$0.0035');
});

test.each([
  [
    'aimock.json',
    [
      ['refused', 'wrong'],
      ['expired', 'gone'],
      ['"turnIndex": 0', '"turnIndex": 1'],
    ],
  ],
  [
    'mastra.json',
    [
      ['gpt-4o', 'gpt-5'],
      ['"body": {}', '"body": {"a": 1}'],
    ],
  ],
  [
    'llama-stack.json',
    [
      ['"user"', '"system"'],
      ['"__data__": {}', '"__data__": {"a": 1}'],
    ],
  ],
  [
    'test-server.json',
    [
      ['Hi', 'Bye'],
      ['443', '8443'],
    ],
  ],
  [
    'azure-browser.json',
    [
      ['"sig"', '"sv"'],
      ['ochre', 'umber'],
      ['autumn', 'spring'],
    ],
  ],
])('diff sees a change to %s', (name, changes) => expect(unseenChanges(LAYOUTS[name], changes)).toEqual([]));

describe('migrate', () => {
  test("joins Mastra's chunks", () => {
    const text = `${sse(delta('Quince'))}data: [DONE]\n\n`;
    const { request, response, lost } = migrated(
      mastra(mastraCall(asked('Hi'), { chunks: text.match(/.{1,50}/gs), chunkTimings: [5, 5] })),
    );
    expect([JSON.parse(request.body), response.body.string, lost]).toEqual([asked('Hi'), text, []]);
  });

  test("takes llama-stack's objects out of their classes, and asks what the client asked", () => {
    const stream = migrated(llamaStack({}, { body: [delta('a'), delta('b')].map(typed), is_streaming: true }));
    expect([stream.request.uri, stream.response.body.string]).toEqual([CHAT, sse(delta('a'), delta('b'))]);
    const ollama = { url: 'http://localhost:11434/api/generate', endpoint: '/api/generate' };
    const lines = migrated(
      llamaStack(ollama, { body: [{ response: 'a' }, { done: true }].map(typed), is_streaming: true }),
    );
    expect(lines.response.body.string).toBe('{"response":"a"}\n{"done":true}\n');
    const listing = { url: 'https://api.openai.com/v1/v1/models', endpoint: '/v1/models', body: {} };
    const models = migrated(llamaStack(listing, { body: [typed({ id: 'a' })] }));
    expect([models.request.method, models.response.body.string]).toEqual([
      'GET',
      '{"object":"list","data":[{"id":"a"}]}',
    ]);
  });

  test("carries test-server's host and segments", () => {
    const { interactions, lost } = migrated(
      testServer(record(GENERATE, { contents: [] }, [candidate('a')]), record(STREAM, null, [candidate('b')])),
    );
    expect(interactions).toMatchObject([
      {
        request: { uri: `https://generativelanguage.googleapis.com${GENERATE}`, body: '{"contents":[]}' },
        response: { body: { string: JSON.stringify(candidate('a')) } },
      },
      { response: { body: { string: sse(candidate('b')) } } },
    ]);
    expect([lost, ...interactions.map(({ response }) => response.headers['Content-Encoding'])]).toEqual([
      [],
      undefined,
      undefined,
    ]);
  });

  test("carries the query, bodies and headers of Azure's browser recordings", () => {
    expect(migrated(azureBrowser({ 'api-version': '1.0' }))).toMatchObject({
      request: { method: 'PUT', uri: 'https://shop.config.test/kv/colour?api-version=1.0', body: '{"value":"ochre"}' },
      response: { body: { string: '{"label":"autumn"}' }, headers: { 'content-type': ['application/json'] } },
      lost: [],
      notes: expect.stringContaining('uniqueTestInfo'),
    });
  });

  test('refuses what is no HTTP exchange', () => {
    const tool = {
      request: { provider: 'tavily', tool_name: 'search', kwargs: {} },
      response: { body: {}, is_streaming: false },
    };
    const failed = llamaStack({}, { body: null, is_exception: true, exception_message: 'No' });
    const folder = sandbox(asFiles({ 'a.json': LAYOUTS['aimock.json'], 'b.json': tool, 'c.json': failed }));
    for (const [name, why] of [
      ['a.json', 'what a model said'],
      ['b.json', 'call of a tool'],
      ['c.json', 'no response'],
    ])
      expect(folder.cassette(['migrate', name, '--to', 'vcrpy', '-o', 'out.yaml'])).toMatchObject({
        status: 2,
        output: expect.stringContaining(why),
      });
  });
});

describe('a stored hash', () => {
  const sentBack = mastra(
    mastraCall(asked('Which key?'), { body: { key: SECRET } }),
    mastraCall(asked(SECRET), { body: {} }),
  );

  test("needs no note for the test's own secret", () => {
    for (const name of ['mastra.json', 'test-server.json']) expect(redacted(LAYOUTS[name]).notes).toEqual([]);
  });

  test('needs one for a value that is sent back', () => {
    const flow = testServer(record('/a', {}, [{ key: SECRET }]), record('/b', {}, [], { 'X-Goog-Api-Key': SECRET }));
    expect(redacted(flow).notes).toMatchObject([{ message: expect.stringContaining('redact_request_headers') }]);
    expect(redacted(sentBack).notes).toMatchObject([{ recorder: 'Mastra' }, { fix: 'cassette redact --rehash' }]);
  });

  test("of Mastra's is rebuilt by --rehash", () => {
    const { tree, notes } = redacted(sentBack, ['--rehash']);
    const { hash, request } = tree.recordings[1];
    expect([hash, notes]).toEqual([mastraCall(request.body, {}).hash, []]);
    expect(hash).not.toBe(sentBack.recordings[1].hash);
  });
});
