import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import jsonPatch from 'fast-json-patch';
import yaml from 'js-yaml';
import { JSONPath } from 'jsonpath-plus';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readJson } from '../../../src/document/json.js';
import { NOTHING_WRITTEN } from '../../../src/jobs/edit/reread.js';
import { detached } from '../../../src/jobs/fields/slot.js';
import { applyPlan } from '../../../src/jobs/patch/apply.js';
import { stateOf } from '../../../src/jobs/patch/state.js';
import { parsePointer, parseSelector, select, toPointer } from '../../../src/model/selector.js';
import { readCassette } from '../../../src/recorders/recognise.js';
import { RUNS } from '../../support/fuzz.js';

const text = fc.string({ unit: fc.constantFrom(..."ab1 \n'\\#:-},*é😀"), maxLength: 30 });
const key = fc.constantFrom('a', 'b', 'c d', 'e/f', '~', '0', 'no', 'é');
const leaf = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null), fc.constant(1.5));
const { json, map } = fc.letrec((tie) => ({
  json: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie('json'), { maxLength: 4 }), tie('map')),
  map: fc.dictionary(key, tie('json'), { maxKeys: 4, noNullPrototype: true }),
}));

const isTree = (value) => value !== null && typeof value === 'object';
const pathsIn = (value, path = []) =>
  isTree(value)
    ? Object.entries(value).flatMap(([name, member]) => [[...path, name], ...pathsIn(member, [...path, name])])
    : [];

const draft = fc.record({
  op: fc.constantFrom('add', 'add', 'remove', 'replace', 'move', 'copy', 'test'),
  picks: fc.tuple(fc.nat(), fc.nat()),
  last: fc.option(fc.oneof(key, fc.constant('-'))),
  value: json,
  isTrue: fc.boolean(),
});

/** Operations that mostly fit the value as it is by then. Returns what fast-json-patch makes of them. */
function withOperations(original, drafts) {
  let current = structuredClone(original);
  const operations = [];
  for (const { op, picks, last, value, isTrue } of drafts) {
    const paths = [...pathsIn(current), ['a']];
    const [target, from] = picks.map((pick) => paths[pick % paths.length]);
    const path = last !== null && /^(?:add|move|copy)/.test(op) ? [...target.slice(0, -1), last] : target;
    const operation = { op, path: toPointer(path), from: toPointer(from), value };
    if (op === 'move' && operation.path.startsWith(`${operation.from}/`)) continue;
    if (op === 'test' && isTrue)
      operation.value = structuredClone(jsonPatch.getValueByPointer(current, operation.path) ?? null);
    operations.push(operation);
    // The library does not check the target of a move or a copy, so it gets them as the steps that the RFC defines.
    const source = structuredClone(jsonPatch.getValueByPointer(current, operation.from));
    const steps = /^(?:move|copy)/.test(op)
      ? [
          { op: op === 'move' ? 'remove' : 'test', path: operation.from, value: source },
          { op: 'add', path: operation.path, value: source },
        ]
      : [structuredClone(operation)];
    try {
      for (const step of steps) {
        if (!isTree(jsonPatch.getValueByPointer(current, step.path.replace(/\/[^/]*$/, ''))))
          throw new Error('no parent');
        current = jsonPatch.applyOperation(current, step, true).newDocument;
      }
    } catch {
      return { operations, expected: original };
    }
  }
  return { operations, expected: current };
}

const vcr = (response) => ({
  interactions: [
    { request: { method: 'GET', uri: 'https://a.test/' }, response: { ...response, status: { code: 200 } } },
  ],
});
const inText = (dump, encode = (body) => body, decode = (body) => body) => ({
  write(value) {
    const string = encode(JSON.stringify(value, null, 2));
    return dump(vcr({ body: { string }, headers: { 'Content-Length': [String(Buffer.byteLength(string))] } }));
  },
  read({ body: { string }, headers }) {
    expect(headers['Content-Length']).toEqual([String(Buffer.from(string).length)]);
    return JSON.parse(decode(string));
  },
});
const asTree = (dump) => ({
  write: (value) => dump(vcr({ parsed_body: value })),
  read: (response) => response.parsed_body,
});

const CONTAINERS = [
  inText(yaml.dump),
  inText(JSON.stringify),
  inText((tree) => stringify(tree, { defaultStringType: 'QUOTE_SINGLE', defaultKeyType: 'PLAIN', lineWidth: 30 })),
  inText((tree) => stringify(tree, { defaultStringType: 'BLOCK_FOLDED', defaultKeyType: 'PLAIN', lineWidth: 30 })),
  inText(yaml.dump, gzipSync, gunzipSync),
  asTree(yaml.dump),
  asTree((tree) => yaml.dump(tree, { noArrayIndent: true, lineWidth: 20 }).replaceAll('\n', '\r\n')),
  asTree((tree) => yaml.dump(tree, { flowLevel: 5 })),
  asTree((tree) => JSON.stringify(tree, null, 2)),
  asTree(JSON.stringify),
];

test('our splices give what fast-json-patch gives on the decoded value', () => {
  const property = fc.property(
    map,
    fc.array(draft, { minLength: 1, maxLength: 4 }),
    fc.nat(CONTAINERS.length - 1),
    (value, drafts, which) => {
      const { write, read } = CONTAINERS[which];
      const { operations, expected } = withOperations(value, drafts);
      const inBody = (pointer) => ['response', 'body', ...parsePointer(pointer)];
      const ours = operations.map(({ op, path, from, value: given }) => ({
        op,
        path: inBody(path),
        ...(/^(?:move|copy)/.test(op)
          ? { from: inBody(from) }
          : op === 'remove'
            ? {}
            : { value: detached(readJson(JSON.stringify(given)).roots[0]) }),
      }));
      const stored = Buffer.from(write(value));
      const plan = { patches: [{ origin: 'test', fields: [], operations: ours }], drops: [] };
      const given = stateOf(readCassette(stored, 'a.yaml'), 'a.yaml', NOTHING_WRITTEN);
      const { output = stored } = applyPlan(given, plan, { matched: new Set(), notes: new Set() }).state;
      expect(read(yaml.load(output.toString()).interactions[0].response)).toEqual(expected);
    },
  );
  fc.assert(property, RUNS);
});

test('a JSONPath picks what jsonpath-plus picks', () => {
  const step = fc.constantFrom(
    '.a',
    '.b',
    '..a',
    '..b',
    '.*',
    '[*]',
    '[0]',
    '[1:]',
    '[0:3:2]',
    '[-1:]',
    "['c d']",
    '[a,b]',
  );
  const open = (value) =>
    isTree(value) ? { isList: Array.isArray(value), entries: Object.entries(value) } : undefined;
  // That library also looks inside strings, and takes a key `~` for an operator.
  const noText = (value) =>
    JSON.parse(
      JSON.stringify(value, (name, member) => (name === '~' ? undefined : typeof member === 'string' ? 1 : member)),
    );
  const property = fc.property(map.map(noText), fc.array(step, { minLength: 1, maxLength: 3 }), (value, steps) => {
    const path = `$${steps.join('')}`;
    const theirs = JSONPath({ path, json: value, resultType: 'pointer', eval: false });
    const ours = select(parseSelector(path), value, open).map((found) => toPointer(found.path));
    expect(ours.sort()).toEqual([...new Set(theirs)].sort());
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns * 5 });
});
