import { readJson } from './json.js';
import { jsonLiteral } from './json-text.js';
import { memoised } from './memo.js';
import type { Node, Scalar } from './node.js';
import { plainText } from './scalar-text.js';

export type Json = string | number | boolean | null | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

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

export const isObject = (value: Json | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const stepsOf = memoised((path) => path.split('.'));

/** The value at a path of keys and list positions, written with dots. */
export function at(value: Json | undefined, path: string): Json | undefined {
  let current = value;
  for (const step of stepsOf(path)) {
    if (Array.isArray(current)) current = current[Number(step)];
    else current = isObject(current) && Object.hasOwn(current, step) ? current[step] : undefined;
  }
  return current ?? undefined;
}

/** The first of the paths that holds text. */
export function textAt(value: Json | undefined, ...paths: string[]): string | undefined {
  return paths
    .map((path) => at(value, path))
    .find((found): found is string => typeof found === 'string' && found !== '');
}

export function listAt(value: Json | undefined, path: string): Json[] {
  const found = at(value, path);
  return Array.isArray(found) ? found : [];
}
