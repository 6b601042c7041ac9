import { CassetteError } from '../document/errors.js';
import { inMebibytes, LIMITS } from '../document/limits.js';
import { authorization, basicCredentials } from './authorization.js';
import { eventFrame, eventStream } from './aws-events.js';
import { base64, dataUrl } from './base64.js';
import { bytesInText, decodedText, printableRuns } from './charset.js';
import { chunkArray } from './chunk-array.js';
import type { Codec, Content, Opened, Part, Prefilter } from './codec.js';
import { compressed } from './compressed.js';
import { cookie, cookieValue } from './cookie.js';
import { csv } from './csv.js';
import { form } from './form.js';
import { erlangBinary, grpcFrames } from './frames.js';
import { freeText } from './free-text.js';
import { hex } from './hex.js';
import { chunked, headerLine, httpMessage, multipart } from './http.js';
import { json } from './json.js';
import { msgpack } from './msgpack.js';
import { protobuf } from './protobuf.js';
import { quotedPrintable } from './quoted-printable.js';
import { dataStream, sse } from './sse.js';
import { url } from './url.js';
import { zip } from './zip.js';

const declaredBinary: Codec = (content) => (content.declared === '!!binary' ? base64(content) : undefined);

/** The first codec that recognises a value opens it. */
const BYTE_CODECS: Codec[] = [
  eventFrame,
  eventStream,
  erlangBinary,
  msgpack,
  zip,
  httpMessage,
  multipart,
  chunked,
  compressed,
  grpcFrames,
  protobuf,
  decodedText,
  printableRuns,
];

const TEXT_CODECS: Codec[] = [
  declaredBinary,
  chunkArray,
  headerLine,
  basicCredentials,
  cookieValue,
  json,
  bytesInText,
  cookie,
  authorization,
  httpMessage,
  multipart,
  chunked,
  sse,
  dataStream,
  csv,
  hex,
  base64,
  dataUrl,
];

/** These find structure in almost any text, as in `a=b=c=d`, so they are not followed for ever. */
const GUESSING_CODECS: Codec[] = [...TEXT_CODECS, url, form, quotedPrintable, freeText];
const DEEPEST_GUESS = 20;
/** A prefilter judges a text as if it stood at the top, which must not hide that it is too deep. */
const DEEPEST_PREFILTER = 10;

/** Whether a codec reads a value differently under this name. */
export const steersCodecs = (name: string): boolean => /cookie|auth|^event-stream frame$|^basic pair$/i.test(name);

/** A part, opened as far as it goes. */
export interface Value<P extends Part = Part> extends Omit<Opened, 'parts'> {
  part: P;
  parent: Value | undefined;
  children: Value[];
  /** It is a piece of a joined text, and is scanned there instead. */
  isMoved?: boolean;
  /** For a joined text, its first piece. */
  origin?: Value | undefined;
}

const LEAF: Opened = { parts: [], rescan: 'everything' };

/** Most keys and many values are one plain word, which no codec needs to try. */
const isWord = (text: string): boolean =>
  text.length <= 60 && /^(?: ?[a-z_-]{0,40}| ?[\w.,-]{0,7}|[A-Z][a-z]+(?:-[A-Z][a-z]+)*)$/.test(text);

export function openOnce(content: Content, depth = 0, prefilter?: Prefilter): Opened {
  if (content.numeric || content.declared === 'plain' || (!content.binary && !content.declared && isWord(content.text)))
    return LEAF;
  for (const codec of content.binary ? BYTE_CODECS : depth > DEEPEST_GUESS ? TEXT_CODECS : GUESSING_CODECS) {
    const opened = codec(content, prefilter);
    if (opened) return opened;
  }
  return LEAF;
}

/** Returns a function that opens parts through every layer, within one budget for the whole document. */
export function layerOpener(prefilter?: Prefilter): <P extends Part>(part: P) => Value<P> {
  let growth = 0;
  let count = 0;

  function tryOpen(part: Part, depth: number): Opened {
    try {
      if (depth > LIMITS.layers) throw new CassetteError(`encoded deeper than the limit of ${LIMITS.layers} layers`);
      if (growth > LIMITS.decompressedBytes) {
        throw new CassetteError(`decompresses past the limit of ${inMebibytes(LIMITS.decompressedBytes)}`);
      }
      return openOnce(part, depth, depth < DEEPEST_PREFILTER ? prefilter : undefined);
    } catch (error) {
      if (error instanceof CassetteError) return { ...LEAF, problem: error.message };
      throw error;
    }
  }

  function open<P extends Part>(part: P, parent: Value | undefined, depth: number): Value<P> {
    if (++count > LIMITS.values) throw new CassetteError(`holds more than the limit of ${LIMITS.values} values`);
    const {
      parts,
      rescan,
      structured = false,
      isTree = false,
      isGuess = false,
      problem,
      unopened,
    } = tryOpen(part, depth);
    const value: Value<P> = {
      part,
      parent,
      children: [],
      rescan,
      structured,
      isTree,
      isGuess,
      problem,
      unopened,
      isMoved: false,
      origin: undefined,
    };
    for (const child of parts) {
      if (child.text === '') continue;
      if (part.fixedLength) child.fixedLength = true;
      if (part.media) child.media = true;
      growth += Math.max(0, child.text.length - part.text.length);
      value.children.push(open(child, value, depth + 1));
    }
    return value;
  }

  return (part) => open(part, undefined, 0);
}

/** Whether the value's one part is the same named value in another form, and so is judged in its place. */
export const isDelegated = (value: Value): boolean => Boolean(value.structured && value.children[0]?.part.wrapped);

export function visit(value: Value, action: (value: Value) => void): void {
  action(value);
  for (const child of value.children) visit(child, action);
}

/** The values from the outermost down to this one. */
export function lineage(value: Value): Value[] {
  return value.parent ? [...lineage(value.parent), value] : [value];
}
