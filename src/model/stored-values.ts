import { formEncoded } from '../codecs/url-text.js';
import { entries, get, items, type Node, textOf } from '../document/node.js';
import { bytesOf, plainText, stringOf } from '../document/scalar-text.js';
import type { Header, StoredBody } from './reading.js';

/** Recorders write -1 for a time or size that they do not know. */
export function amountOf(node: Node | undefined, scale = 1): number | undefined {
  const amount = Number(textOf(node) || Number.NaN) * scale;
  return amount >= 0 ? amount : undefined;
}

export const isTrue = (node: Node | undefined): boolean => /^(?:true|yes)$/i.test(textOf(node) ?? '');

export const decoded = (node: Node | undefined, encoding: 'base64' | 'hex'): Buffer =>
  Buffer.from(textOf(node) ?? '', encoding);

/** Text or bytes as they are, and a map or a list as JSON. */
export const plainBody = (node: Node | undefined): StoredBody | undefined =>
  node && (node.kind === 'scalar' ? { bytes: bytesOf(node) } : { tree: node });

/** A JSON value of any type, where null stands for no body. */
export const jsonBody = (node: Node | undefined): StoredBody | undefined =>
  node && (node.kind !== 'scalar' || node.type !== 'null') ? { tree: node } : undefined;

/** One value or a list of them. WireMock wraps each in a matcher, of which only the exact ones are values. */
function valuesOf(node: Node | undefined): string[] {
  if (node?.kind === 'list') return node.items.flatMap(valuesOf);
  if (node?.kind === 'map') return valuesOf(get(node, 'equalTo') ?? get(node, 'hasExactly'));
  const text = stringOf(node);
  return text === undefined ? [] : [text];
}

const named = (name: string | undefined, value: Node | undefined): Header[] =>
  name === undefined ? [] : valuesOf(value).map((text) => [name, text]);

export function headerLines(lines: string[]): Header[] {
  const unfolded = lines
    .map((line) => line.replace(/\r?\n$/, ''))
    .join('\n')
    .replace(/\n[ \t]+/g, ' ');
  return Array.from(unfolded.matchAll(/^([^\s:]+):(.*)/gm), ([, name = '', value = '']) => [name, value.trim()]);
}

/** Names and values in order, from a map, raw lines, a flat list, pairs or `{name, value}` records. */
export function pairsOf(node: Node | undefined): Header[] {
  if (node?.kind === 'map') return entries(node).flatMap(({ key, value }) => named(plainText(key), value));
  const list = items(node);
  const texts = list.map(stringOf);
  if (texts.every((text): text is string => /^(?:[^\s:]+:|HTTP\/|[ \t])/.test(text ?? ''))) return headerLines(texts);
  if (texts[0] !== undefined) return texts.flatMap((name, at) => (at % 2 === 0 ? named(name, list[at + 1]) : []));
  return list.flatMap((item) => {
    const name = stringOf(get(item, 'name') ?? get(item, 'key'));
    return name === undefined ? pairsOf(item) : named(name, get(item, 'value') ?? get(item, 'values'));
  });
}

export const FORM_TYPE = 'application/x-www-form-urlencoded';

/** A form of which only the fields were kept. The boundaries and files of a multipart one cannot be made up. */
export function formBody(fields: Node | undefined, contentType: string | undefined): StoredBody | undefined {
  if (entries(fields).length + items(fields).length === 0) return undefined;
  const pairs = pairsOf(fields);
  const isWhole = entries(fields).every(({ key }) => pairs.some(([name]) => name === key.text));
  return isWhole && !/multipart/i.test(contentType ?? '')
    ? { bytes: Buffer.from(formEncoded(pairs)) }
    : { missing: 'only the fields of the form were recorded' };
}

export const isEmptyList = (node: Node | undefined): boolean => node?.kind === 'list' && node.items.length === 0;
