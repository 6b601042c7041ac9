import { isUtf8 } from 'node:buffer';
import { sniffCompression } from '../document/compression.js';
import { applySplices, spliceEachPiece, startsOf } from '../document/splice.js';
import { parseJson, parseJsonValues } from '../document/value.js';
import { isBase64 } from './base64.js';
import { type Codec, encodedPart, type Facts, fromBytes, toBytes, unwrapped } from './codec.js';
import { isHex } from './hex.js';
import { hasControls } from './sniff.js';
import { startsLikeSse } from './sse.js';

/** A list of chunks is scanned as one value: the chunks joined by this. */
export const CHUNK_SEPARATOR = ',';

const CHUNK_LIST = /chunks?$|(?<!up|down)stream$|(?:deltas|fragments|pieces)$/i;
/** Shorter words can be the base64 of text by chance. */
const SHORTEST_TEXT = 16;

type Encoding = 'hex' | 'base64';

const encodingOf = (chunks: string[]): Encoding => (chunks.filter(Boolean).every(isHex) ? 'hex' : 'base64');

/** Whether a list's name, or its standing for a body that is no JSON, says that it holds the pieces of one stream. */
export const isChunkList = ({ name = '', role, contentType = 'json' }: Facts): boolean =>
  role === 'body' ? !/json(?!l|-seq)(?<!ndjson)/i.test(contentType) : CHUNK_LIST.test(name);

/** At most one event of SSE, from its start. */
const isOneEvent = (chunk: string): boolean =>
  /^\s*(?:$|(?:data|event|id|retry):|:[^"]*$)/.test(chunk) && !/^data:.*[\r\n]+(?:.+[\r\n]+)*da/m.test(chunk);

/** Whether the strings make up SSE, JSON or lines of JSON, and are cut elsewhere than at each event's end. */
export function isCutText(chunks: string[]): boolean {
  const start = chunks.slice(0, 16).join('');
  if (/^\s*(?:data|event|id|retry|):/.test(start)) return startsLikeSse(chunks.join('')) && !chunks.every(isOneEvent);
  if (!/^\s*(?:\[\s*)?\{\s*"|^[\da-k]:["{[]/.test(start)) return false;
  if (chunks.every((chunk) => chunk.trim() === '' || parseJson(chunk) !== undefined)) return false;
  return parseJsonValues(chunks.join('').replace(/^[\da-k]:/gm, '')) !== undefined;
}

/** Whether the strings are the encoded pieces of one stream, which no piece shows alone. */
export function isEncodedStream(all: string[], facts: Facts): boolean {
  const chunks = all.filter(Boolean);
  const encoding = encodingOf(chunks);
  if (chunks.length === 0 || (encoding === 'base64' && !chunks.every(isBase64))) return false;
  if (isCompressedStream(chunks, encoding, facts.contentEncoding)) return true;
  const start = Buffer.from(chunks[0]?.slice(0, 12) ?? '', encoding).toString();
  if (!isChunkList(facts) && facts.role !== 'body' && !/^(?:data|event):/.test(start)) return false;
  const pieces = chunks.map((chunk) => fromBytes(Buffer.from(chunk, encoding)));
  if (isCutText(pieces) || /amazon\.eventstream/.test(facts.contentType ?? '')) return true;
  const text = pieces.join('');
  const isText = text.length >= SHORTEST_TEXT && !hasControls(text) && isUtf8(toBytes(text));
  return isChunkList(facts) && isText && !/^\s*(?:[{[]|data:|event:)/.test(text);
}

function isCompressedStream(chunks: string[], encoding: Encoding, contentEncoding: string | undefined): boolean {
  const [first, ...rest] = chunks.map((chunk) => sniffCompression(Buffer.from(chunk.slice(0, 8), encoding)));
  if (first && rest.every((kind) => kind === first)) return false;
  if (first === 'gzip' || first === 'zstd') return true;
  const isShortWord = (chunk: string): boolean => chunk.length % 4 !== 0;
  // nock writes chunks under any Content-Encoding, `identity` included.
  if (encoding === 'hex') return Boolean(contentEncoding);
  return /br|deflate|gzip/i.test(contentEncoding ?? '') && !chunks.some(isShortWord);
}

export const chunkArray: Codec = (content) => {
  if (content.declared !== 'chunks') return undefined;
  const chunks = content.text.split(CHUNK_SEPARATOR);
  const encoding = encodingOf(chunks);
  const pieces = chunks.map((chunk) => Buffer.from(chunk, encoding));
  const encode = (text: string): string => {
    let rest = toBytes(text);
    const cut = pieces.map((piece, index) => {
      const later = pieces.length - 1 - index;
      const head = later === 0 ? rest : rest.subarray(0, Math.max(1, Math.min(piece.length, rest.length - later)));
      rest = rest.subarray(head.length);
      return head.toString(encoding);
    });
    return cut.join(CHUNK_SEPARATOR);
  };
  const whole = { start: 0, end: content.text.length };
  const part = encodedPart(whole, fromBytes(Buffer.concat(pieces)), encode, unwrapped(content, `${encoding} chunks`));
  // In text each cut stays where it was, so that a chunk which ended an event still does.
  if (!content.contentEncoding && !hasControls(part.text))
    part.write = (splices) => {
      const texts = pieces.map((piece) => ({ text: fromBytes(piece) }));
      const edited = spliceEachPiece(startsOf(texts), splices).map((share, index) =>
        share.length > 0 ? toBytes(applySplices(texts[index]?.text ?? '', share)).toString(encoding) : chunks[index],
      );
      return [{ ...whole, insert: edited.join(CHUNK_SEPARATOR) }];
    };
  return { parts: [part], rescan: 'nothing' };
};
