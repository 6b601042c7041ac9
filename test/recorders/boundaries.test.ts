import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RECORDERS, TARGETS } from '../../src/recorders/registry.js';

// `azure` is also a provider of models, so only a comparison with an id counts for it.
const ids = RECORDERS.flatMap(({ id }) => (id === 'azure' ? [] : id)).join('|');
const QUOTED_ID = new RegExp(`['"\`](?:${ids})['"\`]|^\\s*(?:${ids}):`);
const COMPARED_ID =
  /(?:recorder|target)\??\.id\s*[!=]==\s*['"`]|\[[\w.?]*(?:recorder|target)\??\.id\]|switch \([\w.?]*(?:recorder|target)\??\.id\)/;

/** A syntax may share its name with the one recorder that uses it. */
const namesRecorder = (line) => (QUOTED_ID.test(line) && !/\bsyntax\.name\b/.test(line)) || COMPARED_ID.test(line);

test.each([
  "if (cassette.recorder.id === 'reel') return;",
  "if (target?.id !== 'a-recorder-to-come') return;",
  "['nock', 'polly'].includes(id)",
  'OLD_LAYOUTS[recorder.id]',
  '  vcrpy: (root) => true,',
])('this would be caught: %s', (line) => expect(namesRecorder(line)).toBe(true));

test("only a recorder's own folder names its id", () => {
  // The lowest layer cannot see a recorder at all.
  const files = readdirSync('src', { recursive: true }).filter(
    (file) => file.endsWith('.ts') && !/^document\/|^recorders\/(?!writing\/)[^/]+\//.test(file),
  );
  const found = files.flatMap((file) =>
    readFileSync(`src/${file}`, 'utf8')
      .split('\n')
      .filter((line) => !/^\s*(?:\/\/|\/?\*)/.test(line) && namesRecorder(line))
      .map((line) => `${file}: ${line.trim()}`),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(found).toEqual([]);
});

test('the targets keep their order in the help', () => {
  const released = 'reel vcrpy ruby-vcr go-vcr govcr har polly nock betamax grpcvcr filmreel'.split(' ');
  expect(Object.keys(TARGETS).slice(0, released.length)).toEqual(released);
});
