import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { fileText, gunzipped, indentClosingQuotes, isHttprr } from '../../support/oracle.js';
import { folderAt, temporaryFolder } from '../../support/sandbox.js';

const corpus = process.env.CASSETTE_CORPUS;

/** Other white space and other escapes. Parsing it would round large numbers. */
const respelledJson = (text) =>
  text.replace(/"(?:[^"\\]|\\.)*"|[{[,]|\s+/g, (token) => {
    if (token.startsWith('"'))
      return token.replace(/[\u0080-\uffff]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
    return token.trim() && `${token}\r\n\t`;
  });

const respelledYaml = (text) =>
  parseAllDocuments(indentClosingQuotes(text), { schema: 'failsafe', resolveKnownTags: false, uniqueKeys: false })
    .map((document) => document.toString({ indentSeq: false, blockQuote: false, lineWidth: 60, directives: true }))
    .join('');

function reserialised(stored) {
  if (isHttprr(stored)) return gzipSync(gunzipped(stored), { level: 1 });
  const text = fileText(stored);
  return /^\s*[[{]/.test(text) ? respelledJson(text) : respelledYaml(text);
}

describe.skipIf(!corpus)('the corpus of real cassettes', () => {
  const copy = folderAt(temporaryFolder());
  afterAll(() => rmSync(copy.path(), { recursive: true }));

  const isCassette = (name) =>
    statSync(join(corpus, name)).isFile() && !/SOURCES\.tsv$|__files|\.enc_v\d|\.(?:bin|txt)$/.test(name);
  const names = corpus ? readdirSync(corpus, { recursive: true }).filter(isCassette) : [];

  function expectEqualTo(folder) {
    const report = copy.json(['diff', corpus, folder]);
    expect(report).toMatchObject({ status: 0, errors: [], files: [], summary: { added: 0, removed: 0, changed: 0 } });
    expect(report.summary.files).toBeGreaterThanOrEqual(names.length * 0.98);
  }

  test('every file equals itself', () => expectEqualTo(corpus), 300_000);

  test('every file equals its re-serialised copy', () => {
    cpSync(corpus, copy.path(), { recursive: true });
    for (const name of names) {
      rmSync(copy.path(name));
      writeFileSync(copy.path(name), reserialised(readFileSync(join(corpus, name))));
    }
    expectEqualTo(copy.path());
  }, 300_000);
});
