import type { Node } from '../document/node.js';
import { get, items } from '../document/node.js';
import { plainText, stringOf } from '../document/scalar-text.js';
import type { Header } from './reading.js';
// Headers, parameters and cookies, in all the shapes that recorders store them in.

export interface StoredPair {
  name: string;
  /** One value or several. For a raw line, the line with its name. */
  value: Node | undefined;
  /** The nodes that must go for the name to be gone. */
  nodes: Node[];
  isLine?: boolean;
}

export const areHeaderLines = (list: Node[]): boolean =>
  list.every((item) => /^(?:[^\s:]+:|HTTP\/|[ \t])/.test(stringOf(item) ?? ''));

function linePair(line: Node): StoredPair[] {
  const name = /^([^\s:]+):/.exec(stringOf(line) ?? '')?.[1];
  return name === undefined ? [] : [{ name, value: line, nodes: [line], isLine: true }];
}

function flatPair(item: Node, at: number, list: Node[]): StoredPair[] {
  const [name, value] = [stringOf(item), list[at + 1]];
  return at % 2 === 0 && name !== undefined && value ? [{ name, value, nodes: [item, value] }] : [];
}

function itemPairs(item: Node): StoredPair[] {
  const name = stringOf(get(item, 'name') ?? get(item, 'key'));
  if (name !== undefined) return [{ name, value: get(item, 'value') ?? get(item, 'values'), nodes: [item] }];
  const inner = storedPairs(item);
  return inner.length === 1 ? inner.map((pair) => ({ ...pair, nodes: [item] })) : inner;
}

/** The members of a map, of raw lines, of a flat list, or of a list of pairs or `{name, value}` records, in order. */
export function storedPairs(node: Node | undefined): StoredPair[] {
  if (node?.kind === 'map')
    return node.entries.map(({ key, value }) => ({ name: plainText(key), value, nodes: [value] }));
  const list = items(node);
  return list.flatMap(areHeaderLines(list) ? linePair : stringOf(list[0]) === undefined ? itemPairs : flatPair);
}

export function headerLines(lines: string[]): Header[] {
  const unfolded = lines
    .map((line) => line.replace(/\r?\n$/, ''))
    .join('\n')
    .replace(/\n[ \t]+/g, ' ');
  return Array.from(unfolded.matchAll(/^([^\s:]+):(.*)/gm), ([, name = '', value = '']) => [name, value.trim()]);
}

/** One value or a list of them. WireMock wraps each in a matcher, of which only the exact ones are values. */
function valuesOf(node: Node | undefined): string[] {
  if (node?.kind === 'list') return node.items.flatMap(valuesOf);
  if (node?.kind === 'map') return valuesOf(get(node, 'equalTo') ?? get(node, 'hasExactly'));
  const text = stringOf(node);
  return text === undefined ? [] : [text];
}

/** Names and values as text, with a pair for each value. */
export function pairsOf(node: Node | undefined): Header[] {
  // A value can go on in the next line.
  if (node?.kind === 'list' && areHeaderLines(node.items)) return headerLines(valuesOf(node));
  return storedPairs(node).flatMap(({ name, value, isLine }) =>
    isLine ? headerLines(valuesOf(value)) : valuesOf(value).map((text): Header => [name, text]),
  );
}
