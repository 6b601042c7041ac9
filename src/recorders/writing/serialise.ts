import { isUtf8 } from 'node:buffer';
import type * as Yaml from 'yaml';
import { unicodeEscape } from '../../document/escapes.js';
import { readJson } from '../../document/json.js';
import type { Writable } from '../../document/json-text.js';
import { definedMembers, ExactNumber, Parsed, writeJson } from '../../document/json-text.js';
import { exactValue, parseJson } from '../../document/value.js';
import { yamlLibrary } from '../../document/yaml-library.js';

export type Fields = { [key: string]: Writable | undefined };

/** Only strict JSON counts: our own reader also takes comments, which a recorder would not. */
export function treeOf(content: Buffer | string): Parsed | undefined {
  const text = typeof content === 'string' || isUtf8(content) ? content.toString() : '';
  const tree = parseJson(text) === undefined ? undefined : readJson(text);
  return tree && 'roots' in tree && tree.roots[0] ? new Parsed(tree.roots[0]) : undefined;
}

export const jsonFile = (value: Writable, width = 2): string => `${writeJson(value, { indent: ' '.repeat(width) })}\n`;

/** YAML 1.1 forbids these, or takes them for line breaks. The library escapes only the C0 controls. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
const NEEDS_ESCAPE = /[^\n -~\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd\u{10000}-\u{10ffff}]|<%/u;

/** PyYAML, Psych and go-yaml each read a different set of bare words as numbers, dates or symbols. None starts so. */
const isSafelyPlain = (text: string): boolean =>
  /^[A-Za-z/][ -~]*$/.test(text) && !/^(?:y|n|yes|no|on|off|true|false|null)$|: | #|[: ]$/i.test(text);

function styleOf(text: string): Yaml.Scalar.Type {
  if (NEEDS_ESCAPE.test(text)) return 'QUOTE_DOUBLE';
  if (text.includes('\n'))
    return /^\s/.test(text) || /\n\s\s|\n /.test(text.slice(text.trimEnd().length)) ? 'QUOTE_DOUBLE' : 'BLOCK_LITERAL';
  return isSafelyPlain(text) ? 'PLAIN' : 'QUOTE_SINGLE';
}

export const base64Lines = (bytes: Buffer, width: number): string =>
  bytes.toString('base64').replace(new RegExp(`.{1,${width}}`, 'g'), '$&\n');

function opened({ node }: Parsed): Writable {
  if (node.kind === 'scalar') return exactValue(node);
  if (node.kind === 'list') return node.items.map((item) => new Parsed(item));
  return new Map(node.entries.map(({ key, value }) => [key.text, new Parsed(value)]));
}

function toNode(value: Writable): Yaml.Node {
  const { Pair, Scalar, YAMLMap, YAMLSeq } = yamlLibrary();
  if (value instanceof Parsed) return toNode(opened(value));
  if (value instanceof ExactNumber)
    return Object.assign(new Scalar(Number(value.text)), { minFractionDigits: value.text.split('.')[1]?.length });
  if (Buffer.isBuffer(value))
    return Object.assign(new Scalar(base64Lines(value, 76)), {
      type: 'BLOCK_LITERAL',
      tag: 'tag:yaml.org,2002:binary',
    });
  if (typeof value === 'string') return Object.assign(new Scalar(value), { type: styleOf(value) });
  if (typeof value !== 'object' || value === null) return new Scalar(value);
  if (Array.isArray(value)) return Object.assign(new YAMLSeq(), { items: value.map(toNode) });
  const items = definedMembers(value).map(([key, member]) => new Pair(toNode(key), toNode(member)));
  return Object.assign(new YAMLMap(), { items });
}

/** YAML that reads the same under 1.1 and 1.2. Bytes become `!!binary`. */
export function yamlFile(value: Writable, layout: { indent?: number; indentSeq?: boolean } = {}): string {
  const document = new (yamlLibrary().Document)();
  document.contents = toNode(value);
  const text = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, indentSeq: false, ...layout });
  return text.replace(UNPRINTABLE, unicodeEscape);
}

export const textOrBytes = (bytes: Buffer): string | Buffer => (isUtf8(bytes) ? bytes.toString() : bytes);
