import { plainText } from '../model/stored-values.js';
import type { Node, Scalar } from './node.js';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** No emitter spells a number `017` or `1_000`, or a boolean `yes`: left unquoted, those were strings. */
export function jsonLiteral({ type, text, style }: Scalar): string | undefined {
  if (type === 'null') return 'null';
  if (type === 'boolean') return /^(?:true|false)$/i.test(text) ? text.toLowerCase() : undefined;
  return type === 'number' && (style === 'json' || JSON_NUMBER.test(text)) ? text : undefined;
}

export const asciiOnly = (json: string): string =>
  json.replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** A tree as JSON on one line, with its key order and the spelling of its numbers. `spaced` is Python's style. */
export function jsonText(root: Node, spaced = false): string {
  const [comma, colon] = spaced ? [', ', ': '] : [',', ':'];
  const quote = (scalar: Scalar): string => JSON.stringify(plainText(scalar));
  const write = (node: Node): string => {
    if (node.kind === 'scalar') return jsonLiteral(node) ?? quote(node);
    if (node.kind === 'list') return `[${node.items.map(write).join(comma)}]`;
    return `{${node.entries.map(({ key, value }) => quote(key) + colon + write(value)).join(comma)}}`;
  };
  return spaced ? asciiOnly(write(root)) : write(root);
}
