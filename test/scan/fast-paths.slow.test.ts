import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeScan } from '../../src/jobs/check/check.js';
import { redact } from '../../src/jobs/redact/redact.js';
import { readCassette } from '../../src/recorders/recognise.js';
import { givenSecrets } from '../../src/scan/known.js';
import { defaultPolicy } from '../../src/scan/policy.js';
import { readRuleFiles } from '../../src/scan/rule-files.js';
import { scanCassette, scanView } from '../../src/scan/scan.js';
import { viewCassette } from '../../src/scan/view.js';
import { RUNS } from '../support/fuzz.js';
import { HIDING_PLACES } from '../support/hiding-places.js';
import { vcrpy, withJson } from '../support/recorders.js';
import { fillSample, madeUp, openaiKey } from '../support/secrets.js';

const corpus = process.env.CASSETTE_CORPUS;

/** A project's own rules turn the prefilter off. These find nothing. */
const UNSIEVED = { ...defaultPolicy(), own: [{ rules: defaultPolicy().builtIn, guard: () => {} }] };

/** Returns how many findings both ways agree on. */
function expectSameFindings(content, name) {
  const cassette = readCassette(Buffer.from(content), name);
  const full = describeScan(scanView(viewCassette(cassette), givenSecrets()));
  expect(describeScan(scanCassette(cassette, givenSecrets())), name).toEqual(full);
  const outputOf = (policy) =>
    redact(cassette, { keepPii: false, known: givenSecrets(), policy, fileName: name }).output;
  if (full.findings.length > 0)
    expect(outputOf(defaultPolicy())?.toString('latin1'), name).toBe(outputOf(UNSIEVED)?.toString('latin1'));
  return full.findings.length;
}

test('the prefilter changes no finding and no output in any hiding place', () => {
  for (const [name, { parts }] of Object.entries(HIDING_PLACES))
    expect(expectSameFindings(vcrpy(parts), name)).toBeGreaterThan(0);
});

test('nor in the samples of any rule, however long the text around them', () => {
  const padding = 'Some words. '.repeat(500);
  for (const { id, samples } of readRuleFiles()) {
    for (const sample of samples.match) {
      const value = JSON.parse(JSON.stringify(sample).replace(/\{\{\w+:\w+\}\}/g, (slot) => fillSample(slot, id)));
      const texts = typeof value === 'string' ? [value, `${padding}${value} ${padding}`] : [value];
      for (const text of texts) expect(expectSameFindings(withJson({ note: text }), id), id).toBeGreaterThan(0);
    }
  }
});

test('nor when the same texts come under neutral names and names of credentials, in any order', () => {
  const plain = madeUp('plain');
  const names = fc.constantFrom(
    ...['id', 'note', 'data', 'name', 'value', 'key', 'type', 'token', 'password', 'auth', 'cookie', 'headers', 'card'],
  );
  const leaves = fc.constantFrom(
    ...[plain, `see ${plain}`, Buffer.from(`it was ${plain}`).toString('base64'), JSON.stringify({ echo: plain })],
    ...[openaiKey(), 'password', 'Api-Key', 'hunter22', 'ada@shop.io', `sid=${plain}`, 48151623, '48151623', null],
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(names, tie('member'), { maxKeys: 4 }),
    member: fc.oneof({ maxDepth: 3 }, leaves, tie('tree'), fc.array(tie('member'), { maxLength: 3 })),
  }));
  fc.assert(
    fc.property(tree, (value) => void expectSameFindings(withJson(value), 'a.yaml')),
    RUNS,
  );
});

test.skipIf(!corpus)(
  'nor in real cassettes',
  () => {
    const files = readdirSync(corpus, { recursive: true }).filter((name) => /\.(?:ya?ml|jsonl?|har)$/.test(name));
    const counts = files.map((name) => expectSameFindings(readFileSync(join(corpus, name)), name));
    expect(counts.filter(Boolean).length).toBeGreaterThan(50);
  },
  600_000,
);
