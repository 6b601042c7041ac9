import { describe, expect, test } from 'vitest';
import { parseDocument, readSource } from '../../src/document/document.js';
import { treeEditor } from '../../src/document/tree-edit.js';
import { pairsOf, storedPairs } from '../../src/model/pairs.js';

const parse = (value: unknown) => parseDocument(readSource(Buffer.from(JSON.stringify(value))), 'a.json').roots;

const HEADERS = [
  ['Vary', 'a'],
  ['Vary', 'b'],
  ['Host', 'h.test'],
];

describe.each(
  Object.entries({
    'a map': { Vary: ['a', 'b'], Host: 'h.test' },
    'raw lines': ['HTTP/1.1 200 OK\r\n', ...HEADERS.map(([name, value]) => `${name}: ${value}\r\n`)],
    'a flat list': HEADERS.flat(),
    'a flat list with a list of values': ['Vary', ['a', 'b'], 'Host', 'h.test'],
    pairs: HEADERS,
    'pairs in a list in a list': [HEADERS],
    'records with a name': HEADERS.map(([name, value]) => ({ name, value })),
    'records with a key': HEADERS.map(([key, value]) => ({ key, values: [value] })),
    'maps of one member': HEADERS.map((pair) => Object.fromEntries([pair])),
  }),
)('headers as %s', (_shape, stored) => {
  test('are read in order', () => {
    expect(pairsOf(parse(stored)[0])).toEqual(HEADERS);
  });

  test('lose one name, and no other, with its nodes', () => {
    const roots = parse(stored);
    const nodes = storedPairs(roots[0]).flatMap(({ name, nodes }) => (name === 'Vary' ? nodes : []));
    const [edited] = treeEditor(nodes.map((node) => ({ kind: 'remove', node })))(roots);
    expect(pairsOf(edited)).toEqual([['Host', 'h.test']]);
  });
});

test('a folded line is one value', () => {
  expect(pairsOf(parse(['Vary: a,\r\n', '\tb\r\n'])[0])).toEqual([['Vary', 'a, b']]);
});
