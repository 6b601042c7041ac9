import { isUtf8 } from 'node:buffer';
import type { Node, Scalar } from './node.js';

const isBinary = ({ tag }: Scalar): boolean => tag?.endsWith('binary') ?? false;

/** A scalar's bytes, with YAML's binary tags undone. */
export function bytesOf(node: Node | undefined): Buffer {
  if (node?.kind !== 'scalar' || node.type === 'null') return Buffer.alloc(0);
  return Buffer.from(node.text, isBinary(node) ? 'base64' : node.type === 'bytes' ? 'latin1' : 'utf8');
}

export const lenientText = (bytes: Buffer): string => bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');

/** A scalar's text, with YAML's binary tags undone: Ruby puts one on any text that is not ASCII. */
export const plainText = (scalar: Scalar): string => (isBinary(scalar) ? lenientText(bytesOf(scalar)) : scalar.text);

export const stringOf = (node: Node | undefined): string | undefined =>
  node?.kind === 'scalar' && node.type !== 'null' ? plainText(node) : undefined;
