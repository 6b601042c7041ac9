import fc from 'fast-check';
import { expect, test } from 'vitest';
import { slicePart } from '../../src/codecs/codec.js';
import { layerOpener, lineage, visit } from '../../src/codecs/layers.js';
import { applySplices } from '../../src/document/splice.js';
import { splicesOf } from '../../src/jobs/edit/splices.js';
import { mutated, mutations, RUNS } from '../support/fuzz.js';
import { HIDING_PLACES } from '../support/hiding-places.js';

const SYNTAX = [
  '\0',
  '\n',
  '\r\n',
  '"',
  "'",
  '\\',
  '<',
  '>',
  '&',
  '=',
  ':',
  '--b',
  'data:',
  '{',
  '}',
  '\x7f',
  '\xff',
  '\x12',
];
// One edit is not enough for a place that holds its secret twice.
const PLACES = Object.entries(HIDING_PLACES).flatMap(([name, place]) =>
  place.parts.body && !/^copy|^jwt/.test(name) ? place : [],
);

const open = (bytes) => layerOpener()(slicePart(bytes, 0, bytes.length, { binary: true, role: 'body' }));

function valuesOf(top) {
  const all = [];
  visit(top, (value) => all.push(value));
  return all;
}

const damagedBody = fc.tuple(fc.constantFrom(...PLACES), mutations(SYNTAX)).map(([{ parts, secret }, changes]) => ({
  secret,
  bytes: mutated(Buffer.from(parts.body).toString('latin1'), changes),
}));

test('opening any bytes neither throws nor quotes them, and closing gives them back', () => {
  const noise = fc.uint8Array({ maxLength: 200 }).map((array) => ({ bytes: Buffer.from(array).toString('latin1') }));
  const property = fc.property(fc.oneof(damagedBody, noise), ({ bytes, secret = '\0' }) => {
    const top = open(bytes);
    const values = valuesOf(top);
    expect(values.map(({ problem }) => problem).join()).not.toContain(secret);
    // Each innermost value is written over with itself.
    const leaves = values.filter(({ children }) => children.length === 0);
    const edits = leaves.map((leaf) => [leaf, [{ start: 0, end: leaf.part.text.length, insert: leaf.part.text }]]);
    expect(applySplices(bytes, splicesOf(top, new Map(edits)))).toBe(bytes);
  });
  fc.assert(property, RUNS);
});

test('an edit inside damaged framing reads back as written', () => {
  const property = fc.property(damagedBody, fc.integer({ min: 1, max: 20 }), ({ bytes, secret }, length) => {
    const top = open(bytes);
    const holder = valuesOf(top).findLast(({ part }) => part.text.includes(secret));
    fc.pre(holder !== undefined && !lineage(holder).some(({ problem }) => problem));
    // Compressed data cannot keep its length, so such an edit is refused.
    fc.pre(!(holder.part.fixedLength && lineage(holder).some(({ part }) => part.layer === 'gzip')));
    // After an ampersand, base64 that gains its padding reads as the name of a parameter.
    fc.pre(!(bytes.includes('&') && lineage(holder).some(({ part }) => part.layer === 'base64')));
    // Damage to compressed data can repeat the secret.
    fc.pre(valuesOf(top).every(({ part }) => part.text.split(secret).length <= 2));
    const start = holder.part.text.indexOf(secret);
    const insert = holder.part.fixedLength ? 'R'.repeat(secret.length) : `REDACTED-${'z'.repeat(length)}`;
    fc.pre(!holder.part.numeric);
    const edits = new Map([[holder, [{ start, end: start + secret.length, insert }]]]);
    const texts = valuesOf(open(applySplices(bytes, splicesOf(top, edits)))).map(({ part }) => part.text);
    expect(texts.filter((text) => text.includes(secret))).toEqual([]);
    expect(texts.some((text) => text.includes(insert))).toBe(true);
  });
  fc.assert(property, RUNS);
});
