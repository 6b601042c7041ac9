// Every figure is worked out here from the provider's list price, in US dollars per million tokens.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { call, LAYOUTS } from '../../support/conversations.js';
import {
  BEDROCK,
  cassetteOf,
  chat,
  claude,
  costOf,
  framed,
  gemini,
  messages,
  OPENAI,
  PRICE_DAY,
  reelOf,
  streamed,
  tokens,
  worth,
} from '../../support/llm.js';
import { exchange, RECORDERS } from '../../support/recorders.js';
import { sandbox } from '../../support/sandbox.js';
import { lines } from '../../support/writing.js';

const HAIKU = 'claude-haiku-4-5-20251001';
const BEDROCK_HAIKU = `${BEDROCK}/global.anthropic.${HAIKU}-v1%3A0`;
const VERTEX = 'https://us-east5-aiplatform.googleapis.com/v1/projects/p/locations/us-east5/publishers';
const at = (base) => ({ url: `${base}/chat/completions` });
const cached = (cached_tokens) => ({ prompt_tokens_details: { cached_tokens } });
const reasoning = (reasoning_tokens) => ({ completion_tokens_details: { reasoning_tokens } });
const inOut = (input_tokens, output_tokens, more = {}) => ({ input_tokens, output_tokens, ...more });
const counts = (promptTokenCount, candidatesTokenCount, more = {}) => ({
  promptTokenCount,
  candidatesTokenCount,
  ...more,
});
const response = (model, usage, more = {}) => ({
  url: `${OPENAI}/responses`,
  body: { model, input: 'Hi' },
  reply: { id: 'resp_1', object: 'response', model, usage, ...more },
});
const claudeEvents = [
  { type: 'message_start', message: { model: HAIKU, usage: inOut(100, 1, { cache_read_input_tokens: 900 }) } },
  { type: 'message_delta', usage: { output_tokens: 20 } },
  { type: 'message_delta', usage: inOut(0, 50, { cache_read_input_tokens: null }) },
];
const CLAUDE_EVENTS_USD = worth([100, 1], [900, 0.1], [50, 5]);
const plain = chat('gpt-4o', tokens(1000, 100));
const PLAIN_USD = worth([1000, 2.5], [100, 10]);

const CASES = {
  'OpenAI: cached tokens are inside the input': [
    chat('gpt-4o', tokens(1000, 100, cached(600))),
    worth([400, 2.5], [600, 1.25], [100, 10]),
  ],
  'OpenAI: reasoning is inside the output': [
    chat('gpt-5', tokens(100, 900, { total_tokens: 1000, ...reasoning(800) })),
    worth([100, 1.25], [900, 10]),
  ],
  'OpenAI: responses': [
    response('gpt-5', inOut(1000, 50, { input_tokens_details: { cached_tokens: 800 } })),
    worth([200, 1.25], [800, 0.125], [50, 10]),
  ],
  'OpenAI: a search is charged, opening a page is not': [
    response('gpt-5', inOut(1000, 50), {
      output: ['search', 'open_page'].map((type) => ({ type: 'web_search_call', action: { type } })),
    }),
    worth([1000, 1.25], [50, 10]) + 0.01,
  ],
  'OpenAI: completions': [
    chat('gpt-3.5-turbo-instruct', tokens(1000, 100), { url: `${OPENAI}/completions` }),
    worth([1000, 1.5], [100, 2]),
  ],
  'OpenAI: embeddings': [
    {
      url: `${OPENAI}/embeddings`,
      body: { model: 'text-embedding-3-small' },
      reply: { usage: { prompt_tokens: 5000 } },
    },
    worth([5000, 0.02]),
  ],
  'OpenAI: a regional host': [chat('gpt-4o', tokens(1000, 100), at('https://eu.api.openai.com:443/v1')), PLAIN_USD],
  'OpenAI: flex': [chat('gpt-5', tokens(1000, 100), { service_tier: 'flex' }), worth([1000, 0.625], [100, 5])],
  'OpenAI: priority': [chat('gpt-5', tokens(1000, 100), { service_tier: 'priority' }), worth([1000, 2.5], [100, 20])],
  'OpenAI: priority asked for and not given': [
    {
      ...chat('gpt-4o', tokens(1000, 100), { service_tier: 'default' }),
      body: { model: 'gpt-4o', service_tier: 'priority' },
    },
    PLAIN_USD,
  ],
  'OpenAI: a stream of running totals': [
    streamed(
      plain,
      [10, 60, 100].map((output) => ({ usage: tokens(1000, output) })),
    ),
    PLAIN_USD,
  ],
  'OpenAI: a responses stream': [
    streamed(response('gpt-4o'), [
      { type: 'response.created', response: { id: 'resp_1', usage: null, error: null } },
      { type: 'response.completed', response: { id: 'resp_1', usage: inOut(1000, 100) } },
    ]),
    PLAIN_USD,
  ],
  gzip: [
    { ...plain, reply: gzipSync(JSON.stringify(plain.reply)), headers: { 'Content-Encoding': 'gzip' } },
    PLAIN_USD,
  ],
  'a dated model with a price of its own': [
    { ...chat('gpt-4o-2024-05-13', tokens(1000, 100)), body: { model: 'gpt-4o' } },
    worth([1000, 5], [100, 15]),
  ],
  'a dated model newer than the list': [chat('gpt-4o-2031-01-01', tokens(1000, 100)), PLAIN_USD],
  'Anthropic: cached tokens are apart from the input': [
    claude(HAIKU, inOut(100, 50, { cache_read_input_tokens: 2000, cache_creation_input_tokens: 400 })),
    worth([100, 1], [2000, 0.1], [400, 1.25], [50, 5]),
  ],
  'Anthropic: one-hour cache writes': [
    claude(
      HAIKU,
      inOut(100, 50, {
        cache_creation_input_tokens: 1000,
        cache_creation: { ephemeral_5m_input_tokens: 300, ephemeral_1h_input_tokens: 700 },
      }),
    ),
    worth([100, 1], [300, 1.25], [700, 2], [50, 5]),
  ],
  'Anthropic: a stream': [streamed(claude(HAIKU), claudeEvents), CLAUDE_EVENTS_USD],
  'Anthropic: cached tokens count towards long context': [
    claude('claude-sonnet-4-5', inOut(1000, 100, { cache_read_input_tokens: 200_000 })),
    worth([1000, 6], [200_000, 0.6], [100, 22.5]),
  ],
  'Anthropic: just short of long context': [
    claude('claude-sonnet-4-5', inOut(200_000, 100)),
    worth([200_000, 3], [100, 15]),
  ],
  'Anthropic: US-only inference, and searches': [
    claude('claude-opus-4-6', inOut(1000, 100, { inference_geo: 'us', server_tool_use: { web_search_requests: 2 } })),
    worth([1000, 5.5], [100, 27.5]) + 0.02,
  ],
  'Anthropic: compaction is outside the usage': [
    claude(
      'claude-opus-4-6',
      inOut(1000, 100, {
        iterations: [inOut(90_000, 2000, { type: 'compaction' }), inOut(1000, 100, { type: 'message' })],
      }),
    ),
    worth([91_000, 5], [2100, 25]),
  ],
  'Gemini: cached tokens are inside, thinking is extra': [
    gemini('gemini-2.5-flash', counts(1000, 100, { cachedContentTokenCount: 600, thoughtsTokenCount: 400 })),
    worth([400, 0.3], [600, 0.03], [500, 2.5]),
  ],
  'Gemini: audio': [
    gemini(
      'gemini-2.5-flash',
      counts(1000, 100, {
        cachedContentTokenCount: 100,
        promptTokensDetails: [{ modality: 'AUDIO', tokenCount: 700 }],
      }),
    ),
    worth([200, 0.3], [100, 0.03], [700, 1], [100, 2.5]),
  ],
  'Gemini: long context': [gemini('gemini-2.5-pro', counts(250_000, 100)), worth([250_000, 2.5], [100, 15])],
  'Gemini: flex': [
    gemini('gemini-2.5-flash', counts(1000, 100, { trafficType: 'ON_DEMAND_FLEX' })),
    worth([1000, 0.15], [100, 1.25]),
  ],
  'Gemini: a stream as a JSON array': [
    { ...gemini('gemini-2.5-flash'), reply: [10, 100].map((output) => ({ usageMetadata: counts(1000, output) })) },
    worth([1000, 0.3], [100, 2.5]),
  ],
  "Gemini: thinking behind OpenAI's API shows only in the total": [
    chat(
      'gemini-2.5-flash',
      tokens(1000, 100, { total_tokens: 1500 }),
      at('https://generativelanguage.googleapis.com/v1beta/openai'),
    ),
    worth([1000, 0.3], [500, 2.5]),
  ],
  'Vertex: Claude named in the URL': [
    { url: `${VERTEX}/anthropic/models/claude-sonnet-4-5@20250929:rawPredict`, reply: { usage: inOut(1000, 100) } },
    worth([1000, 3], [100, 15]),
  ],
  'Vertex: embeddings': [
    {
      url: `${VERTEX}/google/models/gemini-embedding-001:predict`,
      reply: { predictions: [300, 700].map((token_count) => ({ embeddings: { statistics: { token_count } } })) },
    },
    worth([1000, 0.15]),
  ],
  'Bedrock: Converse counts the cache apart': [
    {
      url: `${BEDROCK_HAIKU}/converse`,
      reply: {
        usage: {
          inputTokens: 100,
          outputTokens: 50,
          cacheReadInputTokens: 2000,
          cacheWriteInputTokens: 400,
          cacheDetails: [{ ttl: '1h', inputTokens: 400 }],
        },
      },
    },
    worth([100, 1], [2000, 0.1], [400, 2], [50, 5]),
  ],
  'Bedrock: the region in the URL sets the price': [
    {
      ...claude(HAIKU, inOut(1000, 100)),
      url: `${BEDROCK}/${encodeURIComponent(`arn:aws:bedrock:us-east-1:1:inference-profile/us.anthropic.${HAIKU}-v1:0`)}/invoke`,
    },
    worth([1000, 1.1], [100, 5.5]),
  ],
  'Bedrock: usage in headers': [
    {
      url: `${BEDROCK}/amazon.nova-pro-v1:0/invoke`,
      headers: { 'X-Amzn-Bedrock-Input-Token-Count': '1000', 'X-Amzn-Bedrock-Output-Token-Count': '100' },
    },
    worth([1000, 0.8], [100, 3.2]),
  ],
  'Bedrock: a Converse stream': [
    framed(`${BEDROCK_HAIKU}/converse-stream`, [
      { delta: { text: 'Hi' } },
      { usage: { inputTokens: 1000, outputTokens: 100 } },
    ]),
    worth([1000, 1], [100, 5]),
  ],
  'Bedrock: an Invoke stream': [
    framed(
      `${BEDROCK_HAIKU}/invoke-with-response-stream`,
      claudeEvents.map((event) => ({ bytes: btoa(JSON.stringify(event)) })),
    ),
    CLAUDE_EVENTS_USD,
  ],
  'Azure: the response names the model behind a deployment': [
    {
      ...chat(
        'gpt-4o-2024-08-06',
        tokens(1000, 100),
        at('https://shop.openai.azure.com/openai/deployments/gpt-4o-mini'),
      ),
      body: { messages },
    },
    PLAIN_USD,
  ],
  'xAI: reasoning is extra output': [
    chat('grok-4-0709', tokens(1000, 500, { total_tokens: 1900, ...reasoning(400) }), at('https://api.x.ai/v1')),
    worth([1000, 3], [900, 15]),
  ],
  'DeepSeek: cache hits': [
    chat('deepseek-chat', tokens(1000, 100, { prompt_cache_hit_tokens: 600 }), at('https://api.deepseek.com')),
    worth([400, 0.27], [600, 0.07], [100, 1.1]),
  ],
  'Groq: a stream': [
    streamed(chat('llama-3.3-70b-versatile', undefined, at('https://api.groq.com/openai/v1')), [
      { x_groq: { usage: tokens(1000, 100) } },
    ]),
    worth([1000, 0.59], [100, 0.79]),
  ],
  Mistral: [chat('mistral-large-2411', tokens(1000, 100), at('https://api.mistral.ai/v1')), worth([1000, 2], [100, 6])],
  Together: [
    chat('meta-llama/Llama-3.3-70B-Instruct-Turbo', tokens(1000, 100), at('https://api.together.xyz/v1')),
    worth([1100, 0.88]),
  ],
  OpenRouter: [
    chat('openai/gpt-4o-mini', tokens(1000, 100), at('https://openrouter.ai/api/v1')),
    worth([1000, 0.15], [100, 0.6]),
  ],
  'a gateway to a known model': [chat('openai/gpt-4o', tokens(1000, 100), at('http://localhost:4000')), PLAIN_USD],
  'a gateway with a path of its own': [{ ...plain, url: 'https://llm.shop.test/ask' }, PLAIN_USD],
};

const REELS = {
  'Reel: a body': [
    reelOf('anthropic', '/v1/messages', { model: HAIKU }, { body: { usage: inOut(1000, 100) } }),
    worth([1000, 1], [100, 5]),
  ],
  'Reel: chunks': [
    reelOf('anthropic', '/v1/messages', {}, { body: null, stream_chunks: claudeEvents.map((data) => ({ data })) }),
    CLAUDE_EVENTS_USD,
  ],
  'Reel: Gemini': [
    reelOf(
      'gemini',
      '/v1beta/models/gemini-2.5-flash:generateContent',
      {},
      { body: { usageMetadata: counts(1000, 100) } },
    ),
    worth([1000, 0.3], [100, 2.5]),
  ],
  'Reel: counts in meta': [
    lines({
      provider: 'openai',
      endpoint: '/v1/chat/completions',
      request: { model: 'gpt-4o', messages },
      response: { status: 200, stream_chunks: [{ delta: 'Hi' }], final: {} },
      meta: { tokens_in: 1000, tokens_out: 100, cost_usd: 9 },
    }),
    PLAIN_USD,
  ],
};

const IN_EVERY_FORMAT = Object.entries(LAYOUTS)
  // These hold no HTTP call.
  .filter(([name]) => !/websocket|^grpcvcr$/.test(name))
  .map(([name, write]) => [`the format ${name}`, [write([call(plain)]), PLAIN_USD]]);

test('each call costs what its list price says', () => {
  const cases = [
    ...Object.entries(CASES).map(([name, [each, usd]]) => [name, [cassetteOf(each), usd]]),
    ...Object.entries(REELS),
    ...IN_EVERY_FORMAT,
  ];
  const folder = sandbox(Object.fromEntries(cases.map(([, [content]], index) => [`${index}.rec`, content])));
  const { rows, total, errors } = folder.json(['cost', '--by', 'file', '--at', PRICE_DAY]);
  for (const [index, [name, [, usd]]] of cases.entries()) {
    expect.soft(rows.find(({ file }) => file === `${index}.rec`)?.usd, name).toBeCloseTo(usd, 12);
  }
  expect([errors, total.lowerBound]).toEqual([[], false]);
});

test('a gzipped stream is read from each recorder that can hold one', () => {
  const { reply, headers } = streamed(plain, [{ choices: [] }, { usage: tokens(1000, 100) }]);
  const recorded = exchange({
    url: plain.url,
    requestBody: JSON.stringify(plain.body),
    headers: { ...headers, 'Content-Encoding': 'gzip' },
    body: gzipSync(reply),
  });
  for (const name of [
    'ruby.yml',
    'betamax.json',
    'go-vcr-2.yaml',
    'govcr.cassette.gz',
    'polly-5.har.yaml',
    'nock.json',
    'trace.httprr',
  ]) {
    const { total } = sandbox({ [name]: RECORDERS[name].write(recorded) }).json(['cost', '--at', PRICE_DAY]);
    expect.soft(total.usd, name).toBeCloseTo(PLAIN_USD, 12);
  }
});

test('a body in a file of its own is read', () => {
  const request = { method: 'POST', url: '/v1/chat/completions' };
  const folder = sandbox({
    'mappings/chat.json': JSON.stringify({ request, response: { status: 200, bodyFileName: 'chat.json' } }),
    '__files/chat.json': JSON.stringify(plain.reply),
  });
  expect(folder.json(['cost', '--at', PRICE_DAY]).total).toMatchObject({
    calls: 1,
    usd: expect.closeTo(PLAIN_USD, 12),
  });
});

test('input means the same for every provider', () => {
  const { rows } = costOf([
    chat('gpt-4o', tokens(1000, 10, cached(600))),
    claude(HAIKU, inOut(400, 10, { cache_read_input_tokens: 600 })),
    gemini('gemini-2.5-flash', counts(1000, 4, { cachedContentTokenCount: 600, thoughtsTokenCount: 6 })),
  ]);
  const expected = { inputTokens: 1000, cacheReadTokens: 600, cacheWriteTokens: 0, outputTokens: 10 };
  expect(rows).toMatchObject([expected, expected, expected]);
});

describe('--at', () => {
  // The price of o3 fell from $10 and $40 to $2 and $8 on 10 June 2025.
  const o3 = chat('o3', tokens(1000, 100));
  const [before, after] = [worth([1000, 10], [100, 40]), worth([1000, 2], [100, 8])];

  test.each([
    ['2025-06-09', before],
    ['2025-06-10', after],
    ['2025-06-10T01:00+02:00', before],
  ])('%s', (day, usd) => {
    expect(costOf([o3], '--at', day).total.usd).toBeCloseTo(usd, 12);
  });

  test('recorded takes each call at its own time, and says which have none', () => {
    const report = costOf([{ ...o3, headers: { Date: 'Thu, 01 May 2025 10:00:00 GMT' } }, o3], '--at', 'recorded');
    expect(report.total.usd).toBeCloseTo(before + costOf([o3], '--at', 'today').total.usd, 12);
    expect(report.assumptions.undated).toBe(1);
  });

  test('a service tier applies before the day that the list checked it', () => {
    const flex = chat('o3', tokens(1000, 100), { service_tier: 'flex' });
    expect(costOf([flex], '--at', '2025-05-01').total.usd).toBeCloseTo(before / 2, 12);
  });

  test("a response's own cost counts when there is no list price, or as recorded", () => {
    const calls = ['openai/gpt-4o-mini', 'shop/unheard-of'].map((model) =>
      chat(model, tokens(1000, 100, { cost: 0.5 }), at('https://openrouter.ai/api/v1')),
    );
    expect(costOf(calls).total.usd).toBeCloseTo(0.5 + worth([1000, 0.15], [100, 0.6]), 12);
    expect(costOf(calls, '--at', 'recorded')).toMatchObject({ total: { usd: 1 }, assumptions: { statedCost: 2 } });
  });
});
