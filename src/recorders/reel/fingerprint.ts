import { createHash } from 'node:crypto';
import type { Node } from '../../document/node.js';
import { treeOf } from '../writing/write-json.js';

/** The keys that each of Reel's adapters drops, at any depth, before it takes a fingerprint. */
const NOT_HASHED = new Map([
  ['openai', ['stream', 'stream_options', 'user', 'safety_identifier', 'metadata', 'store', 'service_tier']],
  ['anthropic', ['stream', 'metadata']],
]);

/** As Python writes a number that it has parsed: an integer whole, and a float by its own rules for exponents. */
export function pythonNumber(text: string): string {
  if (/^-?\d+$/.test(text)) return String(BigInt(text));
  const value = Number(text);
  if (!Number.isFinite(value)) return String(value);
  const [digits, exponent] = value.toExponential().split('e');
  const power = Number(exponent);
  if (power < -4 || power >= 16) return `${digits}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return `${Object.is(value, -0) ? '-' : ''}${value}${Number.isInteger(value) ? '.0' : ''}`;
}

function canonical(node: Node, dropped: string[]): string {
  if (node.kind === 'list') return `[${node.items.map((item) => canonical(item, dropped)).join(',')}]`;
  if (node.kind === 'scalar')
    return node.type === 'string'
      ? JSON.stringify(node.text)
      : node.type === 'number'
        ? pythonNumber(node.text)
        : node.text;
  const members = [...new Map(node.entries.map(({ key, value }) => [key.text, value]))].filter(
    ([key]) => !dropped.includes(key),
  );
  // Python orders by code point, as UTF-8 does and JavaScript does not.
  members.sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return `{${members.map(([key, value]) => `${JSON.stringify(key)}:${canonical(value, dropped)}`).join(',')}}`;
}

const sha256 = (content: Buffer | string): string => createHash('sha256').update(content).digest('hex');

export function reelFingerprint(adapter: string, path: string, body: Buffer): string {
  const tree = treeOf(body.subarray(body.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0));
  const payload = tree
    ? canonical(tree.node, NOT_HASHED.get(adapter) ?? [])
    : body.length > 0
      ? `raw:${sha256(body)}`
      : '';
  return `sha256:${sha256(`v1\n${path}\n${payload}`)}`;
}
