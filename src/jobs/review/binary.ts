import { createHash } from 'node:crypto';
import { fromBytes } from '../../codecs/codec.js';
import { readFields } from '../../codecs/protobuf.js';
import { isUtf8Text } from '../../codecs/sniff.js';
import { LIMITS } from '../../document/limits.js';
import { mapOfPairs, type Tree, type TreeMap, toNumber } from '../../document/value.js';

const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^RIFF.{4}WAVE/s, 'audio/wav'],
  [/^%PDF-/, 'application/pdf'],
  [/^PK[^ -~]{2}/, 'application/zip'],
];

/** The type is read from the bytes, so that the same bytes read the same in a format that keeps no headers. */
export function describeBinary(bytes: Buffer, what?: string): string {
  const head = bytes.toString('latin1', 0, 12);
  const type = what ?? SIGNATURES.find(([signature]) => signature.test(head))?.[1] ?? 'binary';
  return `<${type}, ${bytes.length} bytes, sha256 ${createHash('sha256').update(bytes).digest('hex').slice(0, 16)}>`;
}

export const isBinaryDescription = (text: string): boolean => /^<[\w/ ]+, \d+ bytes, sha256 [0-9a-f]{16}>$/.test(text);

const SHORTEST_BLOB = 512;

/** Images, sound and embeddings inside JSON are base64 that no one can read. */
export function describeBlob(text: string): string | undefined {
  if (text.length < SHORTEST_BLOB) return undefined;
  const data = text.replace(/^data:[\w.+/-]*;base64,/, '');
  const isBase64 = !/[^\w+/=-]/.test(data) && /[A-Z]/.test(data) && /[a-z]/.test(data);
  return isBase64 ? describeBinary(Buffer.from(data, 'base64')).replace('<binary', '<base64') : undefined;
}

/** Without a schema, fixed-width bytes could be a float or an integer. Few integers look like an everyday float. */
function fixedValue(bytes: Buffer): Tree {
  const float = bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
  const isEveryday = Math.abs(float) > 1e-9 && Math.abs(float) < 1e13;
  if (!isEveryday) return `0x${Buffer.from(bytes).reverse().toString('hex')}`;
  const short = Number(float.toPrecision(6));
  return bytes.length === 4 && Math.fround(short) === float ? short : float;
}

/** Text can parse as a message by chance, so it is text unless it starts with a line feed, the tag of field 1. */
function delimitedValue(bytes: Buffer, depth: number): Tree {
  const text = isUtf8Text(fromBytes(bytes)) ? bytes.toString() : undefined;
  const message = text === undefined || text.startsWith('\n') ? messageTree(bytes, depth + 1) : undefined;
  return message ?? text ?? describeBinary(bytes);
}

function varintValue(bytes: Buffer): Tree {
  const value = bytes.reduceRight((higher, byte) => (higher << 7n) | BigInt(byte & 0x7f), 0n);
  return toNumber(String(BigInt.asIntN(64, value)));
}

function messageTree(bytes: Buffer, depth: number): TreeMap | undefined {
  const fields = depth < LIMITS.layers ? readFields(fromBytes(bytes)) : undefined;
  const pairs = fields?.map(({ number, type, start, end }): [string, Tree] => {
    const content = bytes.subarray(start, end);
    if (type === 'bytes') return [String(number), delimitedValue(content, depth)];
    return [String(number), type === 'fixed' ? fixedValue(content) : varintValue(content)];
  });
  return pairs && mapOfPairs(pairs);
}

/** A message by field number. Bytes that are not one give their text or their digest. */
export const protobufTree = (bytes: Buffer): Tree =>
  messageTree(bytes, 0) ?? (isUtf8Text(fromBytes(bytes)) ? bytes.toString() : describeBinary(bytes));
