import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { convert } from '../../../src/jobs/migrate/convert.js';
import { interactionsOf } from '../../../src/model/interaction.js';
import { readCassette } from '../../../src/recorders/recognise.js';
import { TARGETS } from '../../../src/recorders/registry.js';
import { jsonFile, treeOf, yamlFile } from '../../../src/recorders/writing/serialise.js';
import { defaultType } from '../../../src/recorders/writing/writer.js';

const runs = (factor) => ({ seed: 8, numRuns: factor * Number(process.env.CASSETTE_PROPERTY_RUNS ?? 100) });

const PIECES = [
  '\n',
  '\n',
  ' ',
  '\t',
  '\r',
  '#',
  ': ',
  '- ',
  '---',
  '...',
  "'",
  '"',
  '\\',
  'a',
  'no',
  '1',
  '.',
  '=',
  '<<',
  '<%',
  '${',
  '~',
  '\x85',
  '\xa0',
  '\u2028',
  '\ufeff',
  '😀',
  '\0',
];
const text = fc.oneof(
  fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join('')),
  fc.string({ unit: 'binary' }),
);

test('any text comes back from our YAML, as a value and as a key', () => {
  fc.assert(
    fc.property(text, text, fc.boolean(), (key, value, indentSeq) => {
      const written = yamlFile(
        { list: [new Map([[key, [value]]]), value], last: value },
        { indentSeq, indent: indentSeq ? 4 : 2 },
      );
      expect(yaml.load(written)).toEqual({ list: [{ [key]: [value] }, value], last: value });
    }),
    runs(30),
  );
});

test('any JSON comes back from our JSON', () => {
  fc.assert(
    fc.property(fc.json(), (json) => {
      expect(JSON.parse(jsonFile([treeOf(json)]))).toEqual([JSON.parse(json)]);
    }),
    runs(3),
  );
});

const body = fc.oneof(
  text.map((each) => Buffer.from(each)),
  fc.uint8Array().map((each) => Buffer.from(each)),
  fc.constantFrom('0', 'null', '"a"', 'deadbeef', '{"n":12345678901234567890}').map((each) => Buffer.from(each)),
);

function migrated(stored, target) {
  const source = { file: '', name: 'x', members: [{ stored, cassette: readCassette(stored, '') }] };
  return convert(source, target, { ...defaultType(target)[1], name: 'x', toolVersion: '0' }).outputs[0].content;
}

const firstIn = (stored) => interactionsOf(readCassette(stored, ''))[0];

test('bodies and repeated headers survive any chain of the targets that keep bytes', () => {
  const chain = fc.array(fc.constantFrom('vcrpy', 'ruby-vcr', 'go-vcr', 'govcr', 'har', 'polly', 'betamax'), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(
      body,
      body,
      fc.boolean(),
      chain,
      fc.constantFrom('nock', 'reel', 'har'),
      (sent, received, isZipped, ids, last) => {
        const Header = { 'Set-Cookie': ['a=1', 'b=2'], ...(isZipped && { 'Content-Encoding': ['gzip'] }) };
        const track = {
          Request: {
            Method: 'POST',
            URL: { Scheme: 'https', Host: 'a.test', Path: '/x' },
            Body: sent.toString('base64'),
          },
          Response: { StatusCode: 200, Header, Body: (isZipped ? gzipSync(received) : received).toString('base64') },
        };
        const start = Buffer.from(JSON.stringify({ Tracks: [track] }));
        const middle = ids.map((id) => TARGETS[id]).reduce(migrated, start);
        expect(firstIn(middle).request.payload().bytes).toEqual(sent);
        const { response } = firstIn(migrated(middle, TARGETS[last]));
        const spaceless = (bytes) => (response.payload().rebuilt ? bytes.toString().replace(/\s/g, '') : bytes);
        expect(spaceless(response.payload().bytes)).toEqual(spaceless(received));
        expect(response.headers().get('set-cookie')).toBe('a=1, b=2');
      },
    ),
    runs(4),
  );
});
