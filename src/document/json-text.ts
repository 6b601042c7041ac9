import { unicodeEscape } from './escapes.js';
import type { Node, Scalar } from './node.js';
import { plainText } from './scalar-text.js';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** No emitter spells a number `017` or `1_000`, or a boolean `yes`: left unquoted, those were strings. */
export function jsonLiteral({ type, text, style }: Scalar): string | undefined {
  if (type === 'null') return 'null';
  if (type === 'boolean') return /^(?:true|false)$/i.test(text) ? text.toLowerCase() : undefined;
  return type === 'number' && (style === 'json' || JSON_NUMBER.test(text)) ? text : undefined;
}

/** A number that JavaScript would round or spell differently, such as a 20-digit id or `1.0`. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

/** A parsed node among plain values, to be written with its key order and the spelling of its numbers. */
export class Parsed {
  constructor(readonly node: Node) {}
}

/** Bytes are written as base64. A `Map` is for keys that come from a cassette. Undefined members are left out. */
export type Writable =
  | string
  | number
  | boolean
  | null
  | Buffer
  | ExactNumber
  | Parsed
  | Writable[]
  | Map<string, Writable>
  | { [key: string]: Writable | undefined };

export interface JsonStyle {
  /** Puts each member on a line of its own. */
  indent?: string;
  /** A space follows each comma and colon. */
  spaced?: boolean | undefined;
  /** Every other character is escaped. */
  ascii?: boolean | undefined;
  /** What to write for a parsed scalar. */
  scalar?(scalar: Scalar): string;
  /** Picks and orders a map's members. */
  members?(members: [string, Writable][]): [string, Writable][];
}

export const PYTHON_STYLE: JsonStyle = { spaced: true, ascii: true };

export const scalarJson = (scalar: Scalar): string => jsonLiteral(scalar) ?? JSON.stringify(plainText(scalar));

/** The one JSON writer. Unless the style says otherwise, it is compact and on one line. */
export function writeJson(root: Writable, style: JsonStyle = {}): string {
  const { indent = '', spaced, scalar = scalarJson, members: choose = (all) => all } = style;
  const [comma, colon] = [spaced ? ', ' : ',', spaced || indent ? ': ' : ':'];

  function bracketed(open: string, members: string[], close: string, margin: string): string {
    if (!indent || members.length === 0) return open + members.join(comma) + close;
    return `${open}\n${members.map((member) => margin + indent + member).join(',\n')}\n${margin}${close}`;
  }

  const list = (items: Writable[], margin: string): string =>
    bracketed(
      '[',
      items.map((item) => write(item, margin + indent)),
      ']',
      margin,
    );

  function map(members: [string, Writable][], margin: string): string {
    const written = choose(members).map(([key, value]) => JSON.stringify(key) + colon + write(value, margin + indent));
    return bracketed('{', written, '}', margin);
  }

  function parsed(node: Node, margin: string): string {
    if (node.kind === 'scalar') return scalar(node);
    if (node.kind === 'list')
      return list(
        node.items.map((item) => new Parsed(item)),
        margin,
      );
    return map(
      node.entries.map(({ key, value }) => [plainText(key), new Parsed(value)]),
      margin,
    );
  }

  function write(value: Writable, margin: string): string {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    if (value instanceof Parsed) return parsed(value.node, margin);
    if (value instanceof ExactNumber) return value.text;
    if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`;
    return Array.isArray(value) ? list(value, margin) : map(definedMembers(value), margin);
  }

  return style.ascii ? write(root, '').replace(/[\x7f-\uffff]/g, unicodeEscape) : write(root, '');
}

export const definedMembers = (
  map: Map<string, Writable> | { [key: string]: Writable | undefined },
): [string, Writable][] =>
  map instanceof Map
    ? [...map]
    : Object.entries(map).filter((member): member is [string, Writable] => member[1] !== undefined);

/** A parsed tree as JSON. `spaced` is Python's default style. */
export const jsonText = (root: Node, spaced = false): string => writeJson(new Parsed(root), spaced ? PYTHON_STYLE : {});
