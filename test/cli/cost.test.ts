import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BEDROCK, cassetteOf, chat, claude, gemini, PRICE_DAY, streamed, tokens, worth } from '../support/llm.js';
import { MAIN, PROJECT, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';

const COST = ['cost', '--at', PRICE_DAY];
const { version } = JSON.parse(readFileSync(join(PROJECT, 'node_modules/@pydantic/genai-prices/package.json'), 'utf8'));
const dear = chat('gpt-4o', tokens(100_000, 5000));
const suite = (more = {}) =>
  sandbox({
    'a.yaml': cassetteOf(claude('claude-haiku-4-5', { input_tokens: 50_000, output_tokens: 10_000 })),
    'b.yaml': cassetteOf(dear),
    'package.json': '{"name": "shop"}',
    ...more,
  });

describe('reports', () => {
  test('text', () => {
    const { status, stdout, stderr } = suite().cassette(COST);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout.split('\n')).toEqual([
      'Provider   Model             Calls    Input  Cache read  Cache write  Output     Cost  Share',
      'openai     gpt-4o                1  100,000           0            0   5,000  $0.3000   75% ███████▌',
      'anthropic  claude-haiku-4-5      1   50,000           0            0  10,000  $0.1000   25% ██▌',
      'Total                            2  150,000           0            0  15,000  $0.4000',
      '',
      '$0.4000 for 2 calls in 2 cassettes.',
      `Prices: @pydantic/genai-prices ${version}, as of ${PRICE_DAY}. Input includes the cached tokens.`,
      '',
    ]);
  });

  test.each([
    ['model', [{ provider: 'openai', model: 'gpt-4o' }, { provider: 'anthropic' }]],
    ['provider', [{ provider: 'openai' }, { provider: 'anthropic' }]],
    ['file', [{ file: 'b.yaml' }, { file: 'a.yaml' }]],
    ['total', [{ calls: 2 }]],
  ])('JSON by %s', (by, rows) => {
    const total = { usd: expect.closeTo(0.4, 12), calls: 2, inputTokens: 150_000, outputTokens: 15_000 };
    const report = suite().json([...COST, '--by', by]);
    expect(report).toMatchObject({ version: 1, errors: [], rows, total, unpriced: [], withoutUsage: [] });
  });

  test('CSV leaves an unknown cost empty, and explains on standard error', () => {
    const folder = suite({ 'c.yaml': cassetteOf(chat('gpt-unheard-of', tokens(7, 1))) });
    const { stdout, stderr } = folder.cassette([...COST, '--by', 'file', '--format', 'csv']);
    expect(stdout.split('\n').map((line) => line.split(',').slice(0, 7).join())).toEqual([
      'file,calls,inputTokens,cacheReadTokens,cacheWriteTokens,outputTokens,usd',
      'b.yaml,1,100000,0,0,5000,0.3',
      'a.yaml,1,50000,0,0,10000,0.1',
      'c.yaml,1,7,0,0,1,',
      '',
    ]);
    expect(stderr).toMatch(/gpt-unheard-of[\s\S]*lower bound/);
  });

  test('Markdown', () => {
    const { stdout } = suite().cassette([...COST, '--by', 'provider', '--format', 'markdown']);
    expect(stdout).toContain('| openai | 1 | 100,000 | 0 | 0 | 5,000 | \\$0.3000 | 75% ███████▌ |\n');
  });

  test('an estimate is marked', () => {
    const folder = suite({ 'c.yaml': cassetteOf(streamed(dear, [{ choices: [{ delta: { content: 'Hi' } }] }])) });
    expect(folder.cassette(COST).stdout).toMatch(/≥\$0\.4000[\s\S]*lower bound/);
    expect(folder.cassette([...COST, '--estimate']).stdout).toMatch(/~\$0\.4000[\s\S]*is an estimate/);
  });

  test('standard input, and a folder without cassettes', () => {
    expect(sandbox().json([...COST, '-'], { input: cassetteOf(dear) }).total.usd).toBeCloseTo(0.3, 12);
    expect(sandbox().cassette(['cost'])).toMatchObject({ status: 0, stdout: expect.stringContaining('No cassettes') });
  });
});

describe('exit codes', () => {
  test.each([
    ['0.39', 1],
    ['0.4', 0],
    ['$1', 0],
    ['0', 1],
  ])('--budget %s', (budget, status) => {
    expect(suite().json([...COST, '--budget', budget])).toMatchObject({ status, budget: { exceeded: status === 1 } });
  });

  test('a broken file wins over the budget, and the others are still added up', () => {
    const report = suite({ 'c.yaml': 'interactions:\n- request: {"' }).json([...COST, '--budget', '0']);
    expect(report).toMatchObject({ status: 2, errors: [{ file: 'c.yaml' }], total: { calls: 2, lowerBound: true } });
  });

  test.each([
    ['--budget', '-1'],
    ['--budget', '1,5'],
    ['--at', '2025-02-30'],
    ['--at', '01/02/2025'],
    ['--by', 'day'],
    ['--pricing', 'none.json'],
  ])('%s %s', (option, value) => {
    expect(suite().cassette(['cost', option, value])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(option),
    });
  });
});

describe('--pricing', () => {
  const withPrices = (prices, ...calls) =>
    sandbox({
      'a.yaml': cassetteOf(...calls),
      prices: typeof prices === 'string' ? prices : JSON.stringify(prices),
    }).json([...COST, '--pricing', 'prices']);
  const rates = { input: 1, output: 2 };
  const usage = tokens(1000, 100);

  test("reads Reel's file, whose names are undated and whose Google is gemini", () => {
    const calls = [
      chat('gpt-4o-2024-08-06', usage),
      chat('gpt-unheard-of', usage),
      gemini('gemini-2.5-flash', { promptTokenCount: 1000, candidatesTokenCount: 100 }),
      chat('gpt-4o-mini', usage),
    ];
    const { total } = withPrices(
      { openai: { 'gpt-4o': rates, 'gpt-unheard-of': rates }, gemini: { 'gemini-2.5-flash': rates } },
      ...calls,
    );
    expect(total.usd).toBeCloseTo(worth([3000, 1], [300, 2], [1000, 0.15], [100, 0.6]), 12);
  });

  test('takes YAML, a host, any model, and cache rates', () => {
    const call = chat('mine', { ...usage, cached_tokens: 600 }, { url: 'https://llm.shop.test/chat/completions' });
    const { total } = withPrices('llm.shop.test:\n  "*": {input: 1, output: 2, cache_read: 0.5}\n', call);
    expect(total.usd).toBeCloseTo(worth([400, 1], [600, 0.5], [100, 2]), 12);
  });

  test.each([
    ['[]', /expected \{provider/],
    ['{"openai": {"m": {"input": 1}}}', /line 1: .*both/],
    ['openai:\n  m:\n    input: -1\n    output: 1', /line 3: .*number/],
    ['openai:\n  m: {input: 1, output: 1, cache_raed: 1}', /line 2: .*cacheRead/],
    ['{"openai": ', /line 1/],
  ])('refuses %s', (prices, cause) => {
    const { status, errors } = withPrices(prices, dear);
    expect([status, errors[0].message]).toEqual([2, expect.stringMatching(cause)]);
    expect(errors[0].message).toContain('--pricing prices');
  });
});

describe('text from a cassette', () => {
  const shown = (format, ...calls) =>
    sandbox({ 'a.yaml': cassetteOf(...calls) }).cassette([...COST, '--format', format]).output;

  test.each(['text', 'json', 'csv', 'markdown'])('shows no secret in %s', (format) => {
    const secrets = [
      openaiKey(),
      githubToken(),
      madeUp('plain'),
      madeUp('password', 12),
      madeUp('account', 12, 'digits'),
    ];
    const output = shown(
      format,
      ...secrets.slice(0, 3).map((secret) => chat(secret, tokens(1, 1))),
      chat('m', undefined, { url: `https://me:${secrets[3]}@llm.shop.test/chat/completions?key=${secrets[0]}` }),
      { url: `${BEDROCK}/arn:aws:bedrock:us-east-1:${secrets[4]}:custom-model/mine/converse` },
    );
    expect(output).toContain('llm.shop.test');
    for (const secret of secrets) expect(output).not.toContain(secret.slice(-12));
  });

  test('stays text', () => {
    const call = chat('=1+1,"\u001b[2J|<b>[a](b)\n', tokens(1, 1));
    for (const format of ['text', 'csv', 'markdown']) expect(shown(format, call)).not.toContain('\u001b');
    expect(shown('csv', call)).toContain('openai,"\'=1+1,""\\u001b');
    expect(shown('markdown', call)).toContain('\\|&lt;b&gt;\\[a\\]\\(b\\)');
  });
});

test('the price list and the tokenizer are loaded only when needed', () => {
  const refusing = (name) => `const Module = require('node:module');
    const load = Module._load;
    Module._load = (id, ...rest) => load(id.startsWith('${name}') ? 'not-installed' : id, ...rest);`;
  const folder = suite({ 'no-prices.cjs': refusing('@pydantic'), 'no-tokenizer.cjs': refusing('gpt-tokenizer') });
  const without = (name, ...args) => folder.run(process.execPath, ['--require', `./no-${name}.cjs`, ...args]);
  expect([without('prices', MAIN, 'check').status, without('prices', MAIN, 'cost').status]).toEqual([0, 2]);
  expect(without('tokenizer', MAIN, 'cost').status).toBe(0);
  expect(without('tokenizer', MAIN, 'cost', '--estimate')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gpt-tokenizer'),
  });
});
