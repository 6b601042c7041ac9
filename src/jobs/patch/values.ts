import { CassetteError } from '../../document/errors.js';
import { jsonLiteral, jsonText } from '../../document/json-text.js';
import { type Node, scalarsOf } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import { newList, newMap, newScalar } from '../../document/tree-edit.js';

/** The same JSON value, free of the file that it came from. Numbers keep their spelling. */
export function detached(node: Node): Node {
  if (node.kind === 'list') return newList(node.items.map(detached));
  if (node.kind === 'map') return newMap(node.entries.map(({ key, value }) => [plainText(key), detached(value)]));
  const literal = jsonLiteral(node);
  return literal === undefined ? newScalar(plainText(node)) : newScalar(literal, node.type);
}

const isSameNumber = (a: string, b: string): boolean =>
  /^-?\d+$/.test(a) && /^-?\d+$/.test(b) ? BigInt(a) === BigInt(b) : a === b || Number(a) === Number(b);

/** Equality as RFC 6902 has it, for detached values. */
export function isSameValue(a: Node | undefined, b: Node | undefined): boolean {
  if (a?.kind === 'scalar' && b?.kind === 'scalar')
    return a.type === b.type && (a.type === 'number' ? isSameNumber(a.text, b.text) : a.text === b.text);
  if (a?.kind === 'list' && b?.kind === 'list')
    return a.items.length === b.items.length && a.items.every((item, index) => isSameValue(item, b.items[index]));
  if (a?.kind !== 'map' || b?.kind !== 'map') return a === undefined && b === undefined;
  const others = new Map(b.entries.map(({ key, value }) => [key.text, value]));
  return (
    a.entries.length === others.size && a.entries.every(({ key, value }) => isSameValue(value, others.get(key.text)))
  );
}

/** A value for a place that holds only text. */
export const asText = (value: Node): string => (value.kind === 'scalar' ? value.text : jsonText(value));

/** A line break would start another header. */
export function asLine(value: Node): string {
  if (/[\r\n]/.test(asText(value))) throw new CassetteError('a line break cannot go there');
  return asText(value);
}

export const stringsIn = (node: Node | undefined): string[] =>
  node ? scalarsOf([node]).flatMap(({ type, text }) => (type === 'null' || type === 'boolean' ? [] : text)) : [];
