import { isUtf8 } from 'node:buffer';
import { readJson } from '../../document/json.js';
import { jsonText } from '../../document/json-text.js';
import type { Node } from '../../document/node.js';
import { parseJson } from '../../document/value.js';

/** JSON from a body, to be written with its key order and the spelling of its numbers. */
export class Tree {
  constructor(readonly node: Node) {}
}

/** A `Map` is for keys that come from a cassette. Members that are `undefined` are left out. */
export type Value = string | number | boolean | null | Buffer | Tree | Value[] | Map<string, Value> | Fields;

export interface Fields {
  [key: string]: Value | undefined;
}

export const membersOf = (value: Map<string, Value> | Fields): [string, Value][] =>
  value instanceof Map
    ? [...value]
    : Object.entries(value).filter((member): member is [string, Value] => member[1] !== undefined);

/** Only strict JSON counts: our own reader also takes comments, which a recorder would not. */
export function treeOf(content: Buffer | string): Tree | undefined {
  const text = typeof content === 'string' || isUtf8(content) ? content.toString() : '';
  const tree = parseJson(text) === undefined ? undefined : readJson(text);
  return tree && 'roots' in tree && tree.roots[0] ? new Tree(tree.roots[0]) : undefined;
}

function opened({ node }: Tree): Value {
  if (node.kind === 'list') return node.items.map((item) => new Tree(item));
  return node.kind === 'map' ? new Map(node.entries.map(({ key, value }) => [key.text, new Tree(value)])) : null;
}

/** Bytes become base64. With no indent, it is all on one line. */
export function writeJson(value: Value, indent = '', margin = ''): string {
  if (value instanceof Tree)
    return indent && value.node.kind !== 'scalar' ? writeJson(opened(value), indent, margin) : jsonText(value.node);
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const write = (member: Value): string => writeJson(member, indent, margin + indent);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const members = Array.isArray(value)
    ? value.map(write)
    : membersOf(value).map(([key, member]) => `${JSON.stringify(key)}:${indent && ' '}${write(member)}`);
  if (!indent || members.length === 0) return `${open}${members.join(',')}${close}`;
  return `${open}\n${members.map((member) => margin + indent + member).join(',\n')}\n${margin}${close}`;
}

export const jsonFile = (value: Value, width = 2): string => `${writeJson(value, ' '.repeat(width))}\n`;
