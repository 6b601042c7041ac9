import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import jsonPatch from 'fast-json-patch';
import { expect, test } from 'vitest';
import { compareWords } from '../../../src/jobs/diff/words.js';
import { sandbox } from '../../support/sandbox.js';
import { asHar, asVcrpy, http } from '../../support/traffic.js';

const RUNS = Number(process.env.CASSETTE_PROPERTY_RUNS ?? 300);
const sample = (arbitrary) => fc.sample(arbitrary, { numRuns: RUNS, seed: 7 });

const key = fc.constantFrom('id', 'name', 'date', 'time', 'count', 'items', 'a/b', '~', '', '0', 'toString', 'é');
const text = fc.oneof(
  fc.constantFrom('a', 'b', '', '2026-01-02T03:04:05Z', '{"a":1}', '{"a":2}'),
  fc.string({ unit: 'grapheme' }),
);
const leaf = fc.oneof(text, fc.integer({ min: -3, max: 3 }), fc.boolean(), fc.constant(null));
const { map } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, leaf, fc.array(tie('value'), { maxLength: 6 }), tie('map')),
  map: fc.dictionary(key, tie('value'), { maxKeys: 5, noNullPrototype: true }),
}));

const call = fc.record({
  path: fc.constantFrom('/a', '/b', '/a?page=1'),
  sent: map,
  body: map,
  status: fc.constantFrom(200, 404),
  headers: fc.dictionary(fc.constantFrom('Server', 'ETag', 'Location', 'Content-Type'), fc.constantFrom('x', 'y')),
  isZipped: fc.boolean(),
});

const toHttp = ({ path, isZipped, ...parts }) =>
  http(
    path,
    isZipped
      ? {
          ...parts,
          body: gzipSync(JSON.stringify(parts.body)),
          headers: { ...parts.headers, 'Content-Encoding': 'gzip' },
        }
      : parts,
  );

const containersOf = (value) =>
  typeof value === 'object' && value !== null ? [value, ...Object.values(value).flatMap(containersOf)] : [];

/** Adds, removes or replaces one member, anywhere in a value. */
function mutate(value, [where, which, how]) {
  const containers = containersOf(value);
  const container = containers[where % containers.length];
  const names = Object.keys(container);
  const name = names[which % (names.length || 1)];
  if (name !== undefined && how % 3 === 0)
    container[name] = typeof container[name] === 'string' ? `${container[name]}!` : [container[name]];
  else if (Array.isArray(container))
    container.splice(Number(name ?? 0), ...(name !== undefined && how % 3 === 1 ? [1] : [0, 'new']));
  else if (name !== undefined && how % 3 === 1) delete container[name];
  else container.added = how;
}

const EDITS = [
  (target, numbers) => mutate(target.body, numbers),
  (target, numbers) => mutate(target.body, numbers),
  (target, numbers) => mutate(target.sent, numbers),
  (target) => Object.assign(target, { status: target.status + 1 }),
  (target) => Object.assign(target, { method: 'PUT' }),
  (target) => Object.assign(target, { path: `${target.path}x` }),
  (target) => Object.assign(target, { requestHeaders: { Accept: 'z' } }),
  (target, [which]) => Object.assign(target.headers, { [['Server', 'ETag', 'Vary'][which % 3]]: 'z' }),
  (target, _, calls) => calls.push(structuredClone(target)),
  (target, _, calls) => calls.splice(calls.indexOf(target), 1, { ...target, path: '/other' }),
];

/** Writes each case as a pair of files, so that one run of the CLI judges them all. */
function folderOf(cases, write = asVcrpy) {
  const side = (name, at) =>
    cases.map((sides, number) => [
      `${name}/${String(number).padStart(5, '0')}`,
      (at ? write : asVcrpy)(...sides[at].map(toHttp)),
    ]);
  return sandbox(Object.fromEntries([...side('a', 0), ...side('b', 1)]));
}

test('a random change outside the noise list is always reported', () => {
  const edit = fc.tuple(
    fc.array(call, { minLength: 1, maxLength: 5 }),
    fc.nat(),
    fc.constantFrom(...EDITS),
    fc.tuple(fc.nat(), fc.nat(), fc.nat()),
  );
  const cases = sample(edit).map(([before, which, apply, numbers]) => {
    const after = structuredClone(before);
    apply(after[which % after.length], numbers, after);
    return [before, after];
  });
  const { files, errors } = folderOf(cases).json(['diff', 'a', 'b']);
  expect(errors).toEqual([]);
  expect(files.map(({ kind }) => kind)).toEqual(cases.map(() => 'changed'));
});

test('another format, key order, compression and noisy headers never make a difference', () => {
  const reversed = (value) => {
    if (Array.isArray(value)) return value.map(reversed);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value)
        .map(([name, member]) => [name, reversed(member)])
        .reverse(),
    );
  };
  const again = (each) => ({
    ...reversed(each),
    isZipped: !each.isZipped,
    headers: { ...each.headers, Date: 'now', 'X-Trace-Id': '1' },
  });
  const cases = sample(fc.array(call, { minLength: 1, maxLength: 4 })).map((calls) => [calls, calls.map(again)]);
  expect(folderOf(cases, asHar).json(['diff', 'a', 'b'])).toMatchObject({
    status: 0,
    files: [],
    summary: { files: RUNS },
  });
});

test('the patch of a pair turns one decoded interaction into the other', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { minLength: 1, maxLength: 8 });
  const cases = sample(fc.tuple(call, call, edits, fc.boolean())).map(([before, other, steps, isRelated]) => {
    const after = structuredClone(isRelated ? before : other);
    for (const numbers of steps) mutate(after.body, numbers);
    return [[before], [after]];
  });
  const folder = folderOf(cases);
  const decoded = new Map(folder.json(['inspect', '-v']).interactions.map((row) => [row.file, row.decoded]));
  const { files } = folder.json(['diff', 'a', 'b', '--all', '--match-on', 'method']);
  expect(files.length).toBeGreaterThan(RUNS * 0.9);
  for (const { before, after, interactions } of files) {
    expect(jsonPatch.applyPatch(decoded.get(before), interactions[0].patch, true).newDocument).toEqual(
      decoded.get(after),
    );
  }
});

test('a comparison by word holds both texts', () => {
  const prose = fc
    .array(fc.constantFrom('a', 'bb', ' ', ', ', '\n', '語', '😀'), { maxLength: 600, size: 'max' })
    .map((words) => words.join(''));
  for (const [before, after] of fc.sample(fc.tuple(prose, prose), { numRuns: 60, seed: 7 })) {
    const without = (other) =>
      compareWords(before, after)
        .flatMap(({ kind, text }) => (kind === other ? [] : text))
        .join('');
    expect([without('added'), without('removed')]).toEqual([before, after]);
  }
});

test('a thousand edits in one line are each found where they are', () => {
  const sentences = Array.from({ length: 1000 }, (_, n) => `the item n${n} is here.`);
  const segments = compareWords(sentences.join(' '), sentences.join(' ').replaceAll(' is ', ' is not '));
  expect(segments.filter(({ kind }) => kind !== 'same').map(({ kind, text }) => [kind, text.trim()])).toEqual(
    sentences.map(() => ['added', 'not']),
  );
});
