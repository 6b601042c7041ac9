import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { CassetteError, checkCassette, redactCassette } from '../../../src/index.js';
import { RUNS } from '../../support/fuzz.js';
import { HIDING_PLACES } from '../../support/hiding-places.js';
import { vcrpy } from '../../support/recorders.js';
import { githubToken } from '../../support/secrets.js';

const key = githubToken();

const awkward = fc.string({ unit: fc.constantFrom(...'ab1 \n\t\'"\\#:-{}[],&*!|>%é😀\u00a0\r'), maxLength: 40 });
// Text that can be protobuf, or has an escaped control character, gets a padded stand-in.
const holdingKey = fc
  .tuple(awkward, fc.constantFrom(' ', '\n'), awkward)
  .map(([before, gap, after]) => before + gap + key + gap + after)
  .map((text) => text.replace(/^\n/, 'a\n').replaceAll('\\b', '\\a'));
const tree = fc.record({
  before: awkward,
  text: holdingKey,
  list: fc.array(fc.oneof(awkward, holdingKey), { maxLength: 3 }),
});
const expected = (value) => JSON.parse(JSON.stringify(value).replaceAll(key, 'REDACTED-github-token'));
const redact = (text, fileName) => Buffer.from(redactCassette(text, { fileName }).output).toString();

test('an edit to YAML reads back as written, in any scalar style', () => {
  const style = fc.record({
    defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_FOLDED', 'BLOCK_LITERAL'),
    lineWidth: fc.constantFrom(0, 20, 80),
  });
  const property = fc.property(tree, style, fc.boolean(), (value, options, useJsYaml) => {
    const text = useJsYaml
      ? yaml.dump(value, { lineWidth: options.lineWidth || -1 })
      : stringify(value, { ...options, defaultKeyType: 'PLAIN' });
    // The `yaml` emitter can add a line feed at the start of a folded scalar.
    fc.pre(!JSON.stringify([yaml.load(text).text, yaml.load(text).list]).includes('"\\n'));
    expect(yaml.load(redact(text, 'a.yaml'))).toEqual(expected(yaml.load(text)));
  });
  fc.assert(property, RUNS);
});

test('an edit to JSON changes nothing else, however often it is serialised', () => {
  const property = fc.property(tree, fc.integer({ min: 1, max: 4 }), (value, depth) => {
    let text = JSON.stringify(value);
    for (let level = 1; level < depth; level++) text = JSON.stringify({ inner: text }, null, level);
    expect(redact(text, 'a.json')).toBe(text.replaceAll(key, 'REDACTED-github-token'));
  });
  fc.assert(property, RUNS);
});

test('a key is found in text that happens to be valid protobuf, and the text keeps its length', () => {
  for (const text of [`\n ${key} `, `\n#a ${key} a`, `\n*${key} a`]) {
    const [after] = JSON.parse(redact(JSON.stringify([text]), 'a.json'));
    expect(after.replace(/REDACTED-github-token-?x*/, key)).toBe(text);
    expect(after).not.toContain(key.slice(-8));
  }
});

test.each([
  ['base64', Buffer.from, String],
  ['gzip', gzipSync, gunzipSync],
])('and so it is under %s', (_, pack, unpack) => {
  for (const text of [`\n ${key} `, `\n#a ${key} a`]) {
    const [blob] = JSON.parse(redact(JSON.stringify([pack(text).toString('base64')]), 'a.json'));
    const after = String(unpack(Buffer.from(blob, 'base64')));
    expect(after.replace(/REDACTED-github-token-?x*/, key)).toBe(text);
    expect(after).not.toContain(key.slice(-8));
  }
});

test('a damaged body is redacted or refused, and never crashes or leaks', () => {
  const places = Object.values(HIDING_PLACES).filter(({ parts }) => parts.body);
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...places), damage, fc.nat(8), (place, changes, cut) => {
    const body = Buffer.from(place.parts.body);
    for (const [at, byte] of changes) body[at % body.length] = byte;
    const cassette = vcrpy({ body: body.subarray(0, body.length - cut) });
    expect(checkCassette(cassette).errors.join()).not.toContain(place.secret);
    try {
      expect(checkCassette(redactCassette(cassette).output)).toEqual({ findings: [], errors: [] });
    } catch (error) {
      if (!(error instanceof CassetteError)) throw error;
      expect(error.message).toMatch(/cut short or damaged|unknown framing cannot keep its length/);
    }
  });
  fc.assert(property, RUNS);
});
