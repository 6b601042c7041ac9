import { describe, expect, test } from 'vitest';
import { CassetteError, costOfCassette } from '../../../src/index.js';
import {
  ANTHROPIC,
  BEDROCK,
  cassetteOf,
  chat,
  claude,
  GEMINI,
  gemini,
  OPENAI,
  PRICE_DAY,
  streamed,
  tokens,
  worth,
} from '../../support/llm.js';
import { sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';

const costOf = (call, options = {}) => costOfCassette(cassetteOf(call), { at: PRICE_DAY, ...options });
const USAGE = { input_tokens: 1000, output_tokens: 100 };
const GEMINI_USAGE = { promptTokenCount: 1000, candidatesTokenCount: 100 };
const replying = (call, more) => ({ ...call, reply: { ...call.reply, ...more } });

const CALLS = {
  openai: (model) => chat(model, tokens(1000, 100)),
  anthropic: (model) => claude(model, USAGE),
  google: (model) => gemini(model, GEMINI_USAGE),
  aws: (model) => ({ url: `${BEDROCK}/${model}/converse`, reply: { usage: { inputTokens: 1000, outputTokens: 100 } } }),
};

test.each([
  ['anthropic', 'claude-sonnet-4-5-ultra'],
  ['anthropic', 'claude-sonnet-4-5-ultra-20260101'],
  ['anthropic', 'claude-sonnet-4-5-20250929-ultra'],
  ['anthropic', 'claude-opus-4-10'],
  ['anthropic', 'claude-haiku-4-5-1'],
  ['openai', 'gpt-5-nano-pro'],
  ['google', 'gemini-2.5-pro-max'],
  ['aws', 'us.amazon.nova-pro-max-v1:0'],
])('%s %s is not priced by the name that it starts with', async (provider, model) => {
  expect(await costOf(CALLS[provider](model))).toMatchObject({
    total: { usd: 0, lowerBound: true },
    unpriced: [{ model, reason: 'the model is not in the price list' }],
  });
});

test.each([
  ['anthropic', 'claude-sonnet-4-5-20250929', 3, 15],
  ['anthropic', 'claude-sonnet-4-20250514', 3, 15],
  ['anthropic', 'claude-3-5-haiku-latest', 0.8, 4],
  ['anthropic', 'claude-2.1', 8, 24],
  ['openai', 'gpt-5-nano-2025-08-07', 0.05, 0.4],
  ['openai', 'ft:gpt-4o-mini-2024-07-18:shop::a1', 0.3, 1.2],
  ['google', 'claude-3-5-sonnet-v2@20241022', 3, 15],
  ['google', 'gemini-2.5-pro-preview-05-06', 1.25, 10],
  ['google', 'gemini-2.0-flash-001', 0.1, 0.4],
  ['google', 'gemini-2.5-flash-lite-preview-09-2025', 0.1, 0.4],
  ['aws', 'eu.amazon.nova-pro-v1:0:300k', 0.8, 3.2],
  ['aws', 'global.anthropic.claude-sonnet-4-5-20250929-v1:0', 3, 15],
])('%s %s is a release of a listed model', async (provider, model, input, output) => {
  const { total } = await costOf(CALLS[provider](model));
  expect(total).toMatchObject({ usd: expect.closeTo(worth([1000, input], [100, output]), 9), lowerBound: false });
});

describe('a fee that is not known', () => {
  const response = (type) => ({
    url: `${OPENAI}/responses`,
    reply: { object: 'response', model: 'gpt-4o', output: [{ type }], usage: USAGE },
  });
  const flash = CALLS.google('gemini-2.5-flash');
  const grounded = (groundingMetadata) => replying(flash, { candidates: [{ groundingMetadata }] });
  const searched = grounded({ webSearchQueries: ['weather'] });
  const audio = { prompt_tokens_details: { audio_tokens: 900 } };
  const withContainer = (usage) =>
    replying(claude('claude-haiku-4-5', usage), { container: { id: 'c', expires_at: '2026-01-01' } });

  test.each([
    ['image generation', response('image_generation_call')],
    ['code execution', response('code_interpreter_call')],
    ['code execution', withContainer(USAGE)],
    ['grounding', searched],
    ['grounding', streamed(flash, [searched.reply, flash.reply])],
    ['web search', CALLS.openai('gpt-4o-search-preview')],
    ['audio', chat('gpt-4o-audio-preview', tokens(1000, 100, audio))],
    [
      'audio minutes',
      chat('voxtral-small-24b-2507', tokens(9, 9, { prompt_audio_seconds: 60 }), {
        url: 'https://api.mistral.ai/v1/chat/completions',
      }),
    ],
    ['guardrails', replying(CALLS.aws('amazon.nova-pro-v1:0'), { trace: { guardrail: {} } })],
    [
      'cache storage',
      {
        url: GEMINI.replace('models', 'cachedContents'),
        reply: { name: 'cachedContents/a', model: 'gemini-2.5-flash', usageMetadata: { totalTokenCount: 5000 } },
      },
    ],
  ])('makes a lower bound and is named: %s', async (fee, call) => {
    const { total, unknownFees } = await costOf(call);
    expect(total.usd).toBeGreaterThan(0);
    expect(total).toMatchObject({ lowerBound: true, unpricedCalls: 0 });
    expect(unknownFees).toMatchObject([{ reason: `the fee for ${fee} is not known`, calls: 1 }]);
  });

  test.each([
    ['a listed fee', response('web_search_call')],
    ["the caller's own tool", response('function_call')],
    ['a page that the prompt names', grounded({ groundingChunks: [{ web: { uri: 'https://shop.test' } }] })],
    ['audio with a rate', chat('gpt-audio', tokens(1000, 100, audio))],
    ['a container beside a search', withContainer({ ...USAGE, server_tool_use: { web_search_requests: 1 } })],
  ])('is not claimed for %s', async (_name, call) => {
    expect(await costOf(call)).toMatchObject({ total: { lowerBound: false }, unknownFees: [] });
  });

  test('is in the reports', () => {
    const folder = sandbox({ 'a.yaml': cassetteOf(searched) });
    expect(folder.json(['inspect']).interactions[0].llm.lowerBound).toBe(true);
    const { stdout } = folder.cassette(['cost']);
    expect(stdout).toContain('google gemini-2.5-flash: the fee for grounding is not known (1 call in a.yaml)');
    expect(stdout).toContain('the total is a lower bound');
  });
});

test('a long report shows the dearest rows and sums up the rest, unless it is asked for all', () => {
  const calls = (n) => [chat('gpt-4o', tokens(1000 * (n + 1), 0)), chat(`house-${n}`, tokens(1, 1))];
  const folder = sandbox(
    Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`f${n}.yaml`, cassetteOf(...calls(n))])),
  );
  const printed = (...more) => folder.cassette(['cost', '--by', 'file', '--at', PRICE_DAY, ...more]).stdout;
  const short = printed();
  expect(short.match(/^f\d+\.yaml/gm)).toHaveLength(15);
  expect(short).toMatch(/^5 more files \(--verbose\) +10 +15,005 .* ≥\$0\.0375/m);
  expect(short).toContain(
    'and 17 more models: the model is not in the price list (20 calls in f0.yaml and 19 more files)',
  );
  const whole = printed('--verbose');
  expect([whole.match(/^f\d+\.yaml/gm).length, whole.match(/house-/g).length]).toEqual([20, 20]);
  expect(printed('--format', 'csv').match(/^f\d+\.yaml/gm)).toHaveLength(20);
});

describe('costOfCassette', () => {
  test("gives the command's JSON", async () => {
    const content = cassetteOf(CALLS.openai('gpt-4o'), CALLS.openai('house'), {
      url: `${ANTHROPIC}/messages`,
      status: 500,
    });
    const { version, status, ...printed } = sandbox({ 'a.yaml': content }).json([
      'cost',
      '--at',
      PRICE_DAY,
      '--budget',
      '1',
    ]);
    expect(await costOfCassette(content, { fileName: 'a.yaml', at: PRICE_DAY, budget: 1 })).toEqual(printed);
  });

  test('takes prices, and masks a given secret in a name', async () => {
    const secret = madeUp('name', 10);
    const options = { pricing: { openai: { '*': { input: 1, output: 2 } } }, secrets: [secret] };
    const report = await costOf(CALLS.openai(`house-${secret}`), options);
    expect(report.total.usd).toBeCloseTo(worth([1000, 1], [100, 2]), 9);
    expect(JSON.stringify(report)).not.toContain(secret);
  });

  test.each([
    { by: 'host' },
    { at: 'soon' },
    { budget: -1 },
    { pricing: { openai: { a: { input: 1 } } } },
    { config: { alow: [] } },
  ])('refuses %j', (options) => expect(costOf(CALLS.openai('gpt-4o'), options)).rejects.toThrow(CassetteError));

  test('refuses content that does not parse', () =>
    expect(costOfCassette('{"a": ', { fileName: 'a.json' })).rejects.toThrow('not valid JSON'));
});
