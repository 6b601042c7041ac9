import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readCassette } from '../../../src/recorders/recognise.js';
import { strayEdits, unexplained } from '../../support/explain.js';
import { folderAt, temporaryFolder } from '../../support/sandbox.js';

const corpus = process.env.CASSETTE_CORPUS;
const entries = corpus ? readdirSync(corpus, { recursive: true }) : [];
const files = entries.filter((name) => name !== 'SOURCES.tsv' && statSync(join(corpus, name)).isFile());

const FORMAT_OF_FOLDER = {
  'azure-test-proxy': 'azure',
  'har-devtools': 'har',
  'har-playwright': 'playwright',
  'har-polly': 'polly',
  'other-websocket': 'pydantic-ai-websocket',
  'other-xai-proto': 'pydantic-ai-grpc',
  'vcrpy-0x': 'vcrpy',
  'vcrpy-httpx-legacy': 'vcrpy',
  'vcrpy-langchain-gz': 'langchain',
  'vcrpy-parsed-body': 'pydantic-ai',
};

describe.skipIf(!corpus)('the corpus of real cassettes', () => {
  const copy = folderAt(temporaryFolder());
  const first = {};

  beforeAll(() => {
    cpSync(corpus, copy.path(), { recursive: true });
    for (const name of ['', ...entries]) chmodSync(copy.path(name), 0o755);
    Object.assign(first, copy.json(['redact', ...files]));
  });
  afterAll(() => rmSync(copy.path(), { recursive: true, force: true }));

  test('no file is refused, and only encrypted ones are skipped', () => {
    expect(first).toMatchObject({ status: 0, errors: [] });
    expect(first.skipped.map(({ file }) => file)).toEqual(files.filter((name) => /\.enc_v\d/.test(name)));
    expect(first.summary.files + first.skipped.length).toBe(files.length);
    expect(first.summary.changed).toBeGreaterThan(0);
  });

  test.each(files)('%s changes only where it must', (name) => {
    const [original, redacted] = [readFileSync(join(corpus, name)), copy.bytes(name)];
    const replacements = first.replacements.filter(({ file }) => file === name);
    expect(redacted.equals(original)).toBe(replacements.length === 0);
    if (replacements.length === 0) return;
    expect(unexplained(original, redacted, replacements)).toEqual([]);
    expect(strayEdits(original, redacted)).toBe(0);
  });

  test('every file is recognised as the format that its folder names', () => {
    const sources = readFileSync(join(corpus, 'SOURCES.tsv'), 'utf8').split('\n');
    const isCassette = (name) => !/SIDECAR|\.enc_v\d/.test(sources.find((line) => line.startsWith(`${name}\t`)));
    const mistaken = files.filter(isCassette).filter((name) => {
      const [folder] = name.split('/');
      return readCassette(readFileSync(join(corpus, name)), name).recorder.id !== (FORMAT_OF_FOLDER[folder] ?? folder);
    });
    expect(mistaken).toEqual([]);
  });

  test('a second redact changes nothing', () => {
    const before = files.map((name) => copy.bytes(name));
    expect(copy.json(['redact', ...files])).toMatchObject({ status: 0, replacements: [] });
    expect(files.filter((name, index) => !copy.bytes(name).equals(before[index]))).toEqual([]);
  });

  test('check passes afterwards, and finds every cassette and body file in the folder', () => {
    const { summary, ...result } = copy.json(['check', '--pii']);
    expect(result).toMatchObject({ status: 0, findings: [], errors: [] });
    expect(summary.files).toBe(first.summary.files);
  });
});
