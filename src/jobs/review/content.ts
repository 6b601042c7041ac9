import { fromBytes, toBytes } from '../../codecs/codec.js';
import { grpcFrames } from '../../codecs/frames.js';
import { multipart } from '../../codecs/http.js';
import { inflate } from '../../document/compression.js';
import { groupBy } from '../../document/group.js';
import { LIMITS } from '../../document/limits.js';
import { mapOf, mapOfPairs, parseJson, type Tree } from '../../document/value.js';
import { type Body, decodeBytes, EXACT } from '../../model/body.js';
import type { Mask } from '../mask/mask.js';
import { formTree } from './address.js';
import { describeBinary, protobufTree } from './binary.js';

const FORM = /^(?=.*(?:&|[^=]$))[\w.%[\]-]+=[^\s&=]*(?:&[\w.%[\]-]+=[^\s&=]*)*$/;
const LONGEST_UNLABELLED_FORM = 100_000;

const isForm = (text: string, type: string): boolean =>
  /urlencoded/i.test(type)
    ? /^[^\s=&<{]+=[^\n]*$/.test(text)
    : text.length < LONGEST_UNLABELLED_FORM && FORM.test(text);

/** The parts by name, which leaves out the boundary. A part that is more than a named value keeps its headers. */
function multipartTree(bytes: Buffer, mask: Mask, depth: number): Tree | undefined {
  if (depth >= LIMITS.layers || !/^\s*--/.test(bytes.toString('latin1', 0, 8))) return undefined;
  const parts = multipart({ text: fromBytes(bytes), binary: true })?.parts ?? [];
  const headersOf = groupBy(parts, ({ path }) => (path?.[1] === 'headers' ? path[0] : undefined));
  const fields = parts
    .filter(({ path }) => path?.length === 1)
    .map(({ text, contentType, path }, index): [string, Tree] => {
      const body = bytesTree(toBytes(text), contentType, mask, depth + 1);
      const headers = (headersOf.get(String(index)) ?? [])
        .map((header) => [header.path?.[2] ?? '', toBytes(header.text).toString()] as const)
        .filter(([, value]) => !/^form-data; *name="?[^";]*"?$/.test(value));
      return [path?.[0] ?? '', headers.length > 0 ? { headers: mapOf(headers), body } : body];
    });
  return fields.length > 0 ? mapOfPairs(fields) : undefined;
}

function protobufBody(bytes: Buffer): Tree {
  const frames = grpcFrames({ text: fromBytes(bytes), binary: true })?.parts;
  const messages = frames?.map(({ text }) => toBytes(text)).map((frame) => inflate('gzip', frame)?.data ?? frame);
  return messages ? messages.map(protobufTree) : protobufTree(bytes);
}

/** A body that is one JSON string may have been stored parsed, so that the scanner never saw these escapes. */
function maskQuoted(text: string, mask: Mask): string {
  const inner = text.startsWith('"') ? parseJson(text) : undefined;
  return typeof inner === 'string' && mask(inner) !== inner ? JSON.stringify(mask(inner)) : text;
}

/**
 * A body that is not a stream, as a tree. The caller masks it. A form is masked before it is cut up as well, since a
 * secret can run across an ampersand.
 */
export function contentTree(body: Body<Tree>, bytes: () => Buffer, type: string, mask: Mask, depth = 0): Tree {
  if (body.kind === 'json') return body.value;
  if (body.kind === 'stream') return body.events;
  if (body.kind === 'none') return '';
  if (/proto|grpc/i.test(type)) return protobufBody(bytes());
  const parts = multipartTree(bytes(), mask, depth);
  if (parts) return parts;
  if (body.kind === 'bytes') return describeBinary(body.bytes);
  return isForm(body.text, type) ? formTree(mask(body.text)) : maskQuoted(body.text, mask);
}

export const bytesTree = (bytes: Buffer, type: string | undefined, mask: Mask, depth = 0): Tree =>
  contentTree(decodeBytes(bytes, type, EXACT), () => bytes, type ?? '', mask, depth);
