import { readJson } from './json.js';
import { jsonLiteral } from './json-text.js';
import type { Node } from './node.js';
import { nodeValue, parseJson, plainText } from './value.js';

/** A number that JavaScript would round or spell differently, such as a 20-digit id or `1.0`. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

export type ExactJson = string | number | ExactNumber | boolean | null | ExactJson[] | { [key: string]: ExactJson };

export function exactValue(node: Node): ExactJson {
  if (node.kind === 'list') return node.items.map(exactValue);
  if (node.kind === 'map')
    return Object.fromEntries(node.entries.map(({ key, value }) => [plainText(key), exactValue(value)]));
  const literal = node.type === 'number' ? jsonLiteral(node) : undefined;
  return literal !== undefined && JSON.stringify(Number(literal)) !== literal
    ? new ExactNumber(literal)
    : nodeValue(node);
}

/** Text without any of these holds no number that `JSON.parse` would change. */
const MAY_BE_INEXACT = /(?:^|[\s,:[])(?:-0(?![.\d])|-?(?:[\d.]{16}|\d+\.\d*0(?!\d)|0\.0{6}|[\d.]+[eE][+-]?\d))/;

/** The JSON values in a text, in a row as in NDJSON. */
export function parseExactValues(text: string): ExactJson[] | undefined {
  const quick = MAY_BE_INEXACT.test(text) ? undefined : parseJson(text);
  if (quick !== undefined) return [quick];
  const tree = readJson(text);
  return 'roots' in tree ? tree.roots.map(exactValue) : undefined;
}

/** JSON on one line, with every number as it was spelt. */
export function stringifyExact(value: ExactJson): string {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringifyExact).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${stringifyExact(member)}`);
  return `{${members.join(',')}}`;
}
