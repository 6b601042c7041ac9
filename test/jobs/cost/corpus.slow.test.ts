import { chmodSync, copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PRICE_DAY } from '../../support/llm.js';
import { sandbox } from '../../support/sandbox.js';

const corpus = process.env.CASSETTE_CORPUS;

function llmCassettes() {
  const sources = readFileSync(join(corpus, 'SOURCES.tsv'), 'utf8').split('\n');
  const files = sources
    .map((line) => line.split('\t'))
    .flatMap(([file, ...rest]) => (/llm/i.test(rest[4]) ? [file] : []));
  const folder = sandbox();
  for (const file of files) {
    mkdirSync(dirname(folder.path(file)), { recursive: true });
    copyFileSync(join(corpus, file), folder.path(file));
    chmodSync(folder.path(file), 0o644);
  }
  return { folder, files };
}

const callsIn = (gaps) => gaps.reduce((total, { calls }) => total + calls, 0);

test.skipIf(!corpus)("the corpus's LLM calls are priced or listed, and redaction changes no figure", () => {
  const { folder, files } = llmCassettes();
  const cost = () => folder.json(['cost', '--by', 'file', '--at', PRICE_DAY]);
  const before = cost();
  const { total, rows, unpriced, withoutUsage } = before;
  expect(before).toMatchObject({ status: 0, files: files.length });
  expect([callsIn(unpriced), callsIn(withoutUsage)]).toEqual([total.unpricedCalls, total.callsWithoutUsage]);
  expect(1 - total.unpricedCalls / (total.calls - total.callsWithoutUsage)).toBeGreaterThanOrEqual(0.95);

  // A plain search of the text, which knows nothing of our reading of it.
  const statesUsage = (file) =>
    /(?:prompt_tokens|input_tokens|promptTokenCount|inputTokens)\W{1,6}[1-9]/.test(folder.read(file));
  const counted = new Set(rows.filter((row) => row.inputTokens > 0).map((row) => row.file));
  expect(files.filter((file) => statesUsage(file) && !counted.has(file))).toEqual([]);

  expect(folder.json(['redact']).summary.changed).toBeGreaterThan(0);
  const after = cost();
  expect([after.total, after.rows]).toEqual([total, rows]);
});
