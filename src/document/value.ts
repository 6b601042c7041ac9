import { valuesByKey } from './group.js';
import { readJson } from './json.js';
import { ExactNumber, jsonLiteral } from './json-text.js';
import { memoised } from './memo.js';
import type { Node, Scalar } from './node.js';
import { plainText } from './scalar-text.js';

/** Decoded content. Only a number that JavaScript would round is an `ExactNumber`. */
export type Tree = string | number | ExactNumber | boolean | null | Tree[] | TreeMap;

export interface TreeMap {
  [key: string]: Tree;
}

/** A tree with every number rounded, which is quicker to read. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

function scalarValue(scalar: Scalar): Json {
  const literal = jsonLiteral(scalar);
  if (literal === undefined) return plainText(scalar);
  if (scalar.type !== 'number') return scalar.type === 'null' ? null : literal === 'true';
  return Number.isFinite(Number(literal)) ? Number(literal) : literal;
}

/** For reading only: like `JSON.parse`, it rounds big integers and forgets how a number was spelt. */
export function nodeValue(node: Node): Json {
  if (node.kind === 'scalar') return scalarValue(node);
  if (node.kind === 'list') return node.items.map(nodeValue);
  return Object.fromEntries(node.entries.map(({ key, value }) => [plainText(key), nodeValue(value)]));
}

export function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads what `JSON.parse` refuses: values in a row as in NDJSON, Python's NaN, raw line breaks in strings. */
export function parseJsonValues(text: string): Json[] | undefined {
  const tree = readJson(text);
  return 'roots' in tree ? tree.roots.map(nodeValue) : undefined;
}

export function exactValue(node: Node): Tree {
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
export function parseExactValues(text: string): Tree[] | undefined {
  const quick = MAY_BE_INEXACT.test(text) ? undefined : parseJson(text);
  if (quick !== undefined) return [quick];
  const tree = readJson(text);
  return 'roots' in tree ? tree.roots.map(exactValue) : undefined;
}

const significantDigits = (spelling: string): string =>
  spelling
    .replace(/e.*/i, '')
    .replace(/\D/g, '')
    .replace(/^0+|0+$/g, '');

/** `1.0` and `1` are one number, but two 20-digit ids that round alike are not. */
export function toNumber(spelling: string): number | ExactNumber {
  const rounded = Number(spelling);
  const isKept = Number.isFinite(rounded) && significantDigits(String(rounded)) === significantDigits(spelling);
  return isKept ? rounded + 0 : new ExactNumber(spelling);
}

/** The map or list that a string holds as JSON, as a tool call's arguments do. */
export function embeddedJson(value: Tree | undefined): Tree | undefined {
  const [inner, extra] = (typeof value === 'string' && /^\s*[{[]/.test(value) && parseExactValues(value)) || [];
  return extra === undefined ? inner : undefined;
}

export const isMap = (value: Tree | undefined): value is TreeMap =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);

/** Keys come from cassettes, so `constructor` and `__proto__` must be keys like any other. */
export const memberOf = (map: TreeMap, key: string): Tree | undefined =>
  Object.hasOwn(map, key) ? map[key] : undefined;

const stepsOf = memoised((path) => path.split('.'));

/** The value at a path of keys and list positions, written with dots. A null counts as absent. */
export function at(value: Tree | undefined, path: string): Tree | undefined {
  let current = value;
  for (const step of stepsOf(path)) {
    if (Array.isArray(current)) current = current[Number(step)];
    else current = isMap(current) ? memberOf(current, step) : undefined;
  }
  return current ?? undefined;
}

/** The first of the paths that holds text. */
export function textAt(value: Tree | undefined, ...paths: string[]): string | undefined {
  return paths
    .map((path) => at(value, path))
    .find((found): found is string => typeof found === 'string' && found !== '');
}

export function listAt(value: Tree | undefined, path: string): Tree[] {
  const found = at(value, path);
  return Array.isArray(found) ? found : [];
}

/** The map at a path, or else an empty one. */
export function mapAt(value: Tree | undefined, path: string): TreeMap {
  const found = at(value, path);
  return isMap(found) ? found : {};
}

export const asList = (value: Tree | undefined): Tree[] =>
  Array.isArray(value) ? value : value === undefined ? [] : [value];

/** A map of the members that have a value. */
export function mapOf(members: Iterable<readonly [string, Tree | undefined]>): TreeMap {
  const present: [string, Tree][] = [];
  for (const [key, value] of members) if (value !== undefined) present.push([key, value]);
  return Object.fromEntries(present);
}

export const without = (map: TreeMap, ...keys: string[]): TreeMap =>
  mapOf(Object.entries(map).filter(([key]) => !keys.includes(key)));

/** A name that repeats gets a list. */
export const mapOfPairs = (pairs: [name: string, value: Tree][]): TreeMap =>
  mapOf(Array.from(valuesByKey(pairs), ([name, values]) => [name, values.length > 1 ? values : values[0]]));

/** The same text for equal values, whatever the order of their keys. */
export function canonical(value: Tree | undefined): string {
  if (value instanceof ExactNumber) {
    const number = toNumber(value.text);
    return number instanceof ExactNumber ? number.text : String(number);
  }
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isMap(value)) return JSON.stringify(value) ?? '';
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join()}}`;
}

/** Whether any text, number or key in the value passes the test. */
export function someText(value: Tree, test: (text: string) => boolean): boolean {
  if (Array.isArray(value)) return value.some((item) => someText(item, test));
  if (isMap(value)) return Object.entries(value).some(([key, member]) => test(key) || someText(member, test));
  return test(value instanceof ExactNumber ? value.text : String(value));
}
