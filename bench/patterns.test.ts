import { expect, test } from 'vitest';
import { builtInRules, readRuleFiles } from '../src/scan/rule-files.js';
import { fillSample } from '../test/support/secrets.js';

const RULES = readRuleFiles();
const SLOT = /\{\{\w+:\w+\}\}/g;
const patternClauses = builtInRules().clauses.filter((clause) => clause.pattern);

/** Texts that start a match again and again, or start one that runs on and never completes. */
function nearMatches({ rule, keywords }, size) {
  const samples = RULES.find(({ id }) => id === rule.id).samples.match.filter((sample) => typeof sample === 'string');
  const starts = samples.flatMap((sample) => {
    const slots = [...sample.matchAll(SLOT)];
    return [slots[0], slots.at(-1)].map((slot) => fillSample(sample.slice(0, slot?.index), 'near'));
  });
  const repeat = (unit) => unit.repeat(size / unit.length);
  return [...new Set([...keywords, ...starts])].flatMap((start) => [
    repeat(`${start}-`),
    repeat(`${start}a`),
    start + repeat('a1'),
  ]);
}

test('patterns take linear time on near-matches', () => {
  const size = 2_000_000;
  const slow = patternClauses.flatMap((clause) =>
    nearMatches(clause, size).flatMap((text) => {
      const before = process.cpuUsage();
      clause.gate?.test(text);
      Array.from(text.matchAll(clause.pattern()));
      // In microseconds. At this size a quadratic pattern needs far more.
      const perCharacter = process.cpuUsage(before).user / size;
      return perCharacter > 3 ? [`${clause.rule.id}: ${text.slice(0, 30)} ${perCharacter}`] : [];
    }),
  );
  expect(slow).toEqual([]);
});
