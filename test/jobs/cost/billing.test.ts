import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadPricer } from '../../../src/jobs/cost/settings.js';
import { llmCallsOf } from '../../../src/llm/call.js';
import { interactionsOf } from '../../../src/model/interaction.js';
import { readCassette } from '../../../src/recorders/recognise.js';
import {
  ANTHROPIC,
  cassetteOf,
  chat,
  claude,
  costOf,
  GEMINI,
  get,
  messages,
  OPENAI,
  PRICE_DAY,
  streamed,
  tokens,
  worth,
} from '../../support/llm.js';
import { lines } from '../../support/writing.js';

const RUNS = { seed: 6, numRuns: Number(process.env.CASSETTE_PROPERTY_RUNS ?? 200) };
const USAGE = { input_tokens: 1000, output_tokens: 100 };
const USD = worth([1000, 2.5], [100, 10]);
const plain = chat('gpt-4o', tokens(1000, 100));
const callsOf = (call) => interactionsOf(readCassette(Buffer.from(cassetteOf(call)), 'a.yaml')).flatMap(llmCallsOf);

describe('what is not billed', () => {
  test('failed calls and token counts', () => {
    const report = costOf([
      { ...plain, status: 429, reply: { error: {} } },
      { ...plain, reply: { error: { message: 'upstream is down' } } },
      streamed(claude('claude-haiku-4-5'), [{ type: 'error', error: { type: 'overloaded_error' } }]),
      { url: `${ANTHROPIC}/messages/count_tokens`, reply: { input_tokens: 9 } },
      { url: `${GEMINI}/gemini-2.5-flash:countTokens`, reply: { totalTokens: 9 } },
      { url: `${OPENAI}/responses/input_tokens`, reply: { input_tokens: 9 } },
    ]);
    expect(report).toMatchObject({ total: { calls: 0, lowerBound: false }, notBilled: { failed: 3, tokenCounts: 3 } });
  });

  test('other traffic, however alike', () => {
    const report = costOf([
      { url: 'https://storage.googleapis.com/b/responses', reply: { usage: USAGE } },
      { url: 'https://chat.shop.test/v1/messages', body: { text: 'Hi' }, reply: { id: 1 } },
      { url: 'https://cars.shop.test/responses', body: { model: 'T' } },
      {
        url: 'https://traces.shop.test/log',
        body: { model: 'gpt-4o', messages },
        reply: { model: 'gpt-4o', usage: USAGE },
      },
      { url: `${OPENAI}/assistants`, body: { model: 'gpt-4o' }, reply: { model: 'gpt-4o' } },
      { url: `${OPENAI}/threads/thread_1/messages`, body: { content: 'Hi' } },
      get(`${OPENAI}/models`, { data: [] }),
    ]);
    expect(report).toMatchObject({ files: 1, total: { calls: 0 }, rows: [] });
  });
});

describe('stored responses', () => {
  const stored = (usage) => ({ id: 'resp_1', object: 'response', model: 'gpt-4o', usage });
  const create = (usage) => ({ url: `${OPENAI}/responses`, body: { model: 'gpt-4o' }, reply: stored(usage) });
  const poll = (usage) => get(`${OPENAI}/responses/resp_1`, stored(usage));

  test.each([
    ['in the background', [create(null), poll(null), poll(USAGE), poll(USAGE)], 1, false],
    ['fetched again', [create(USAGE), poll(USAGE)], 1, false],
    ['made elsewhere', [poll(USAGE)], 0, false],
    ['never finished', [create(null), poll(null)], 0, true],
    ['made twice under a scrubbed id', [create(USAGE), create(USAGE)], 2, false],
  ])('%s', (_, calls, times, lowerBound) => {
    const { total } = costOf(calls);
    expect(total.usd).toBeCloseTo(times * USD, 12);
    expect(total).toMatchObject({ calls: times + Number(lowerBound), lowerBound });
  });

  test("an assistant's run is billed once, though a later stream finishes it", () => {
    const run = (usage) => ({ id: 'run_1', object: 'thread.run', model: 'gpt-4o', usage });
    const step = { id: 'step_1', object: 'thread.run.step', usage: tokens(400, 40) };
    const { total } = costOf([
      streamed({ url: `${OPENAI}/threads/runs` }, [{ id: 'thread_1', object: 'thread' }, run(null)]),
      streamed({ url: `${OPENAI}/threads/thread_1/runs/run_1/submit_tool_outputs` }, [step, run(tokens(1000, 100))]),
    ]);
    expect(total).toMatchObject({ calls: 1, lowerBound: false, usd: expect.closeTo(USD, 12) });
  });

  test("a batch's results are billed once, at the batch rate", () => {
    const batch = { id: 'batch_1', object: 'batch' };
    const result = { response: { status_code: 200, body: plain.reply } };
    const results = get(`${OPENAI}/files/file-1/content`, lines(result, result));
    const started = [{ url: `${OPENAI}/batches`, reply: batch }, get(`${OPENAI}/batches/batch_1`, batch)];
    const { total } = costOf([...started, results, results]);
    expect(total).toMatchObject({
      calls: 2,
      lowerBound: false,
      usd: expect.closeTo(worth([2000, 1.25], [200, 5]), 12),
    });
    expect(costOf(started).withoutUsage).toMatchObject([{ reason: "the batch's results are not recorded" }]);
  });
});

describe('never a silent zero', () => {
  const local = { url: 'http://localhost:11434/v1/chat/completions' };

  test.each([
    [chat('gpt-unheard-of', tokens(10, 1)), 'the model is not in the price list'],
    [
      chat('llama3', tokens(10, 1), { url: 'https://llm.shop.test/chat/completions' }),
      'the host is not in the price list',
    ],
    [chat('llama3', tokens(10, 1), local), 'a local server has no list price'],
    [
      chat('qwen3:cloud', tokens(10, 1), { ...local, system_fingerprint: 'fp_ollama' }),
      'a local server has no list price',
    ],
    [chat('gpt-4o', { seconds: 9 }), 'the model is priced in another unit than the response counts'],
  ])('unpriced: %#', (call, reason) => {
    const { total, unpriced } = costOf([plain, call]);
    expect(unpriced).toMatchObject([{ model: call.body.model, reason, calls: 1, files: ['calls.yaml'] }]);
    expect(total).toMatchObject({ calls: 2, unpricedCalls: 1, lowerBound: true, usd: expect.closeTo(USD, 12) });
  });

  test.each([
    [streamed(plain, [{ choices: [] }]), 'the stream has no usage'],
    [chat('gpt-4o', tokens(0, 0)), 'the response has no usage'],
    [chat('gpt-4o', tokens(-5, 'many')), 'the response has no usage'],
    [{ ...plain, reply: '' }, 'the response is not recorded'],
    [streamed(plain, [{ type: 'message_start', message: { usage: USAGE } }]), 'the stream stops before its last count'],
  ])('without usage: %#', (call, reason) => {
    const { total, withoutUsage } = costOf([call]);
    expect(withoutUsage).toMatchObject([{ model: 'gpt-4o', reason, calls: 1, estimated: false }]);
    expect(total).toMatchObject({ calls: 1, callsWithoutUsage: 1, lowerBound: true });
  });

  test('a search whose fee is unknown makes a lower bound, unless the response states its cost', () => {
    const searched = (more) =>
      chat('openai/gpt-4o-mini', tokens(10, 1, { server_tool_use_details: { web_search_requests: 1 }, ...more }), {
        url: 'https://openrouter.ai/api/v1/chat/completions',
      });
    expect(costOf([searched()])).toMatchObject({ total: { lowerBound: true }, assumptions: { withoutSearchFee: 1 } });
    expect(costOf([searched({ cost: 0.02 })]).total).toMatchObject({ usd: 0.02, lowerBound: false });
  });

  test('a model that the list has as free is reported as such', () => {
    const call = chat('gemma-3-27b-it', tokens(10, 1), { url: `${GEMINI}/openai/chat/completions` });
    expect(costOf([call])).toMatchObject({ total: { usd: 0 }, assumptions: { listedFree: 1 } });
  });

  test('a model that Ollama ran is free, and the report says so', () => {
    const report = costOf([chat('llama3', tokens(10, 1), { ...local, system_fingerprint: 'fp_ollama' })]);
    expect(report).toMatchObject({
      total: { usd: 0, inputTokens: 10, lowerBound: false },
      assumptions: { ranLocally: 1 },
    });
  });
});

describe('--estimate', () => {
  const pieces = (...texts) => texts.map((content) => ({ choices: [{ delta: { content } }] }));

  test('counts what has no usage, and leaves the rest', () => {
    const { total, withoutUsage } = costOf([plain, streamed(plain, pieces('Hel', 'lo', ' there'))], '--estimate');
    // "Say hello" and "Hello there" are two tokens each, and OpenAI frames one message with seven.
    const estimatedUsd = expect.closeTo(worth([9, 2.5], [2, 10]), 12);
    expect(total).toMatchObject({
      inputTokens: 1009,
      outputTokens: 102,
      estimatedCalls: 1,
      estimatedUsd,
      lowerBound: false,
    });
    expect(withoutUsage).toMatchObject([{ estimated: true }]);
  });

  test("takes a tokenizer's special marks and very long runs as text", () => {
    const { total } = costOf([streamed(plain, pieces('<|endoftext|>', 'x'.repeat(100_000)))], '--estimate');
    expect(total.outputTokens).toBeGreaterThan(1000);
  });

  test('counts text once where a host repeats it beside each delta', () => {
    const event = (content, soFar) => ({
      choices: [{ delta: { content }, text: content, message: { content: soFar } }],
    });
    const call = streamed(plain, [event('Hello', 'Hello'), event(' there', 'Hello there')]);
    expect(costOf([call], '--estimate').total.outputTokens).toBe(2);
  });

  test('does not guess at pictures', () => {
    const picture = { url: `${OPENAI}/images/generations`, body: { model: 'dall-e-3', prompt: 'A cat' } };
    expect(costOf([picture], '--estimate').total).toMatchObject({ estimatedCalls: 0, lowerBound: true });
  });
});

describe('properties', async () => {
  const price = await loadPricer();
  const count = fc.integer({ min: 1, max: 1e6 });

  test('a stream costs its last running total, however many came before', () => {
    fc.assert(
      fc.property(count, count, fc.array(count, { minLength: 1 }), (fresh, cached_tokens, counts) => {
        const totals = counts.toSorted((a, b) => a - b);
        const usage = (output) => tokens(fresh + cached_tokens, output, { prompt_tokens_details: { cached_tokens } });
        const [call] = callsOf(
          streamed(
            plain,
            totals.map((output) => ({ usage: usage(output) })),
          ),
        );
        const usd = worth([fresh, 2.5], [cached_tokens, 1.25], [totals.at(-1), 10]);
        expect(price(call, new Date(PRICE_DAY)).usd).toBeCloseTo(usd, 9);
      }),
      RUNS,
    );
  });

  test('any usage object gives a price of zero or more, or a reason', () => {
    const key = fc.constantFrom(
      ...'prompt_tokens completion_tokens total_tokens input_tokens cached_tokens audio_tokens iterations cost'.split(
        ' ',
      ),
      ...'prompt_tokens_details cache_creation ephemeral_1h_input_tokens promptTokenCount inputTokens'.split(' '),
    );
    const leaf = fc.oneof(count, fc.jsonValue({ maxDepth: 1 }));
    fc.assert(
      fc.property(fc.dictionary(key, fc.oneof(leaf, fc.dictionary(key, leaf))), (usage) => {
        const result = price(callsOf(chat('gpt-4o', usage))[0], new Date(PRICE_DAY));
        expect(Boolean(result.reason) || (Number.isFinite(result.usd) && result.usd >= 0)).toBe(true);
      }),
      RUNS,
    );
  });
});
