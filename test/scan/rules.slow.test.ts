import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { keywordFinder } from '../../src/scan/keywords.js';
import { builtInRules, readRuleFiles, readVendorFiles } from '../../src/scan/rule-files.js';
import { fillSample } from '../support/secrets.js';

const RULES = readRuleFiles();
const VENDORS = new Set(readVendorFiles().map(({ id }) => id));
const SEEDS = Array.from({ length: 20 }, (_, seed) => `seed ${seed}`);
const SLOT = /\{\{\w+:\w+\}\}/g;

const patternClauses = builtInRules().clauses.filter((clause) => clause.pattern);
const vendorClauses = patternClauses.filter(({ rule }) => VENDORS.has(rule.id));
const vendorsMatching = (text) =>
  vendorClauses.filter((each) => text.search(each.pattern()) >= 0).map((c) => c.rule.id);

/** A sample with its slots filled, and every 8-character piece of what was generated. */
function fill(sample, seed) {
  const pieces = [];
  const json = JSON.stringify(sample).replace(SLOT, (slot, at) => {
    const made = fillSample(slot, `${seed} ${at}`);
    if (!slot.startsWith('{{text:')) for (let end = 8; end <= made.length; end++) pieces.push(made.slice(end - 8, end));
    return made;
  });
  return { value: JSON.parse(json), pieces };
}

const asDocument = (value) => JSON.stringify(typeof value === 'string' ? { note: value } : value);
const between = (before, value, after) => (typeof value === 'string' ? before + value + after : value);
const rulesFound = (document) => checkCassette(document).findings.map((finding) => finding.rule);

/** How to hide a value, and how to read the result back without our own decoders. */
const PLACES = {
  alone: { hide: asDocument, reveal: asDocument },
  'in base64': {
    hide: (value) => JSON.stringify({ blob: Buffer.from(asDocument(value)).toString('base64') }),
    reveal: ({ blob }) => Buffer.from(blob, 'base64').toString(),
  },
  'in prose': {
    hide: (value) => asDocument(between('I tried ', value, ' and it failed.')),
    reveal: asDocument,
    seeds: SEEDS.slice(0, 5),
  },
  'in escaped JSON': {
    hide: (value) => JSON.stringify({ body: asDocument(between('a/b\n', value, '\n/c')).replaceAll('/', '\\/') }),
    reveal: ({ body }) => asDocument(JSON.parse(body)),
    seeds: SEEDS.slice(5, 10),
  },
};

/** One document with a line for each seed, which is much faster than a document each. */
const onePerLine = (documents) => `[${documents.join(',\n')}]`;

describe.each(RULES)('$id', ({ id, samples }) => {
  test.each(samples.match.map((sample) => [sample]))('finds and removes %j', (sample) => {
    for (const [place, { hide, reveal, seeds = SEEDS }] of Object.entries(PLACES)) {
      const filled = seeds.map((seed) => fill(sample, seed));
      const lines = filled.map(({ value }) => hide(value));
      const document = onePerLine(lines);
      const found = checkCassette(document).findings.filter(({ rule }) => rule === id);
      const missed = lines.filter((_, index) => !found.some(({ line }) => line === index + 1));
      expect(missed, place).toEqual([]);

      const { output } = redactCassette(document);
      const revealed = JSON.parse(Buffer.from(output)).map(reveal).join('\n');
      const survivors = filled.flatMap(({ pieces }) => pieces).filter((piece) => revealed.includes(piece));
      expect([...survivors, ...rulesFound(output), ...vendorsMatching(revealed)], `${place}: ${revealed}`).toEqual([]);
    }
  });

  test.each(samples.noMatch.map((sample) => [sample]))('leaves %j', (sample) => {
    expect(rulesFound(onePerLine(SEEDS.map((seed) => asDocument(fill(sample, seed).value))))).not.toContain(id);
  });
});

test('at least 100 vendor rules find a secret by its shape alone', () => {
  const byShape = readVendorFiles().filter(
    (rule) => rule.class !== 'pii' && rule.samples.match.some((sample) => /^\S+$/.test(sample.trim?.() ?? '')),
  );
  expect(byShape.length).toBeGreaterThanOrEqual(100);
});

test('rule ids are unique, and can go in a stand-in', () => {
  const ids = RULES.map(({ id }) => id);
  expect(new Set(ids).size).toBe(ids.length);
  expect(ids.filter((id) => !/^[a-z]+(?:-[a-z]{3,})*$/.test(id))).toEqual([]);
});

test("no stand-in matches a vendor's pattern, even when padded", () => {
  const standIns = RULES.flatMap(({ id }) => [
    `REDACTED-${id}`,
    `REDACTED-${id}-b`,
    `REDACTED-${id}-${'x'.repeat(200)}`,
  ]);
  expect(standIns.filter((standIn) => vendorsMatching(standIn).length > 0)).toEqual([]);
});

test.each([
  { api_key: 'phc_{{alnum:43}}' },
  { apikey: 'sb_publishable_{{url64:31}}' },
  { api_key: 'pk_live_{{alnum:24}}' },
  { AccountSid: 'AC{{hex:32}}', refund: 're_{{alnum:24}}', call: 'fc_{{hex:48}}', sessionId: '{{hex:32}}' },
])('public identifiers are no secret: %j', (sample) => {
  for (const seed of SEEDS) expect(rulesFound(asDocument(fill(sample, seed).value))).toEqual([]);
});

test('keywords are found at either end of a text, overlapping, and in any case where the rule allows', () => {
  const items = [['abc'], ['bcd-'], ['Word'], ['@']].map((keywords, at) => ({ keywords, ignoreCase: at === 2 }));
  const find = (text) => keywordFinder(items)(text).flatMap((item) => item.keywords);
  expect(find('abcd- abc @ wORD')).toEqual(['abc', 'bcd-', 'Word', '@']);
  expect(find('ABC ab bcd wor')).toEqual([]);
});

test('an encoded Elasticsearch key is found by what it decodes to', () => {
  const encoded = (text) => asDocument(`use ${Buffer.from(text).toString('base64')} here`);
  expect(rulesFound(encoded(fillSample('{{url64:20}}:{{url64:22}}', 'elastic')))).toEqual(['elastic-key']);
  expect(rulesFound(encoded('RepositoryConnection:cursor-of-the-next-one'))).toEqual([]);
});

test.each([
  ['sl.{{url64:130}}==', ''],
  ['sl.{{url64:130}}%3D%3D', ''],
  ['pscale_tkn_{{url64:43}}=', ''],
  ['xoxd-{{alnum:9}}%2F{{alnum:40}}%2B{{alnum:9}}%3D', ''],
  ['glpat-{{url64:51}}.1f{{hex:7}}', '.'],
  ['glpat-{{url64:20}}', '.otherwise'],
  ['ghp_{{alnum:36}}', '=enabled'],
])('all of %s is replaced, and no more', (sample, after) => {
  const { output } = redactCassette(asDocument(`use ${fillSample(sample, 'whole')}${after} today`));
  const { note } = JSON.parse(Buffer.from(output));
  expect(note.replace(/REDACTED(?:-[a-z]+)+/, '')).toBe(`use ${after} today`);
});
