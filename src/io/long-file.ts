import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { salvage, sniffCompression } from '../document/compression.js';
import { CassetteError, errorCode } from '../document/errors.js';
import { inMebibytes, LIMITS } from '../document/limits.js';
import type { Node } from '../document/node.js';
import type { Cassette } from '../model/cassette.js';
import { readCassette } from '../recorders/recognise.js';
import { DISK } from './disk.js';
import type { Input } from './input.js';

/** Small enough that what is made from a batch is garbage before it is old. */
const BATCH_BYTES = 256 * 1024;
const LONG_BYTES = 8 * 1024 * 1024;
const LIKELY_COMPRESSION = 8;
const LINE_FEED = 10;

/** Whole lines of a long file. */
export interface Batch {
  bytes: Buffer;
  linesBefore: number;
}

/** A JSONL file that is read a batch of lines at a time, so that its size does not matter. */
export interface LongFile {
  input: Input;
  isGzipped: boolean;
  /** What is appended after this many bytes is not read. */
  size: number;
  batches(): AsyncGenerator<Batch>;
}

function* chunksOf(file: string, size: number): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    for (let position = 0, length = 1; position < size && length > 0; position += length) {
      const chunk = Buffer.allocUnsafe(Math.min(BATCH_BYTES, size - position));
      length = readSync(descriptor, chunk, 0, chunk.length, position);
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}

async function* gunzipped(chunks: Iterable<Buffer>): AsyncGenerator<Buffer> {
  const [{ pipeline, Readable }, { createGunzip }] = await Promise.all([import('node:stream'), import('node:zlib')]);
  try {
    yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: BATCH_BYTES }), () => {});
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? new CassetteError('the gzip data is cut short or damaged') : error;
  }
}

async function* inWholeLines(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Batch> {
  let waiting: Buffer[] = [];
  // Held back so that a last line with no end joins it, and is read as a line among lines.
  let held: Batch | undefined;
  let [waitingBytes, linesBefore] = [0, 0];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) {
      if (held) yield held;
      held = { bytes: Buffer.concat([...waiting, chunk.subarray(0, end)]), linesBefore };
      for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1)) linesBefore++;
      [waiting, waitingBytes] = [[], 0];
    }
    waiting.push(chunk.subarray(end));
    waitingBytes += chunk.length - end;
    if (waitingBytes > LIMITS.lineBytes)
      throw new CassetteError(`longer than the line limit of ${inMebibytes(LIMITS.lineBytes)}`, linesBefore + 1);
  }
  const bytes = Buffer.concat(held ? [held.bytes, ...waiting] : waiting);
  if (bytes.length > 0) yield { bytes, linesBefore: held?.linesBefore ?? 0 };
}

/** A first line that is a whole object, with another after it. One that is too long to see the end of goes by the name. */
function startsLikeJsonl(head: Buffer, file: string): boolean {
  const text = head.toString('latin1');
  if (!/^(?:\xef\xbb\xbf)?\s*\{[ "]/.test(text)) return false;
  return text.includes('\n') ? /^[^{]*\{.*\}\r?\n\s*\{/.test(text) : /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(file);
}

export function asLongFile(input: Input): LongFile | undefined {
  const { file } = input;
  try {
    const size = input.store === DISK ? statSync(file).size : 0;
    if (size < LONG_BYTES / LIKELY_COMPRESSION) return undefined;
    const [head = Buffer.alloc(0)] = chunksOf(file, size);
    const isGzipped = sniffCompression(head) === 'gzip';
    if (!isGzipped && size < LONG_BYTES) return undefined;
    if (!startsLikeJsonl(isGzipped ? salvage('gzip', head.subarray(0, 16_384)) : head, file)) return undefined;
    const chunks = (): Generator<Buffer> => chunksOf(file, size);
    return { input, isGzipped, size, batches: () => inWholeLines(isGzipped ? gunzipped(chunks()) : chunks()) };
  } catch {
    // Reading it in the usual way reports the cause.
    return undefined;
  }
}

/** Returns a function that reads any batch of the file that starts with `first`, which settles its format. */
export function batchReader(first: Buffer, file: string): (bytes: Buffer) => Cassette {
  const { recorder, recognised, document } = readCassette(first, file);
  // Reel's first line can hold the settings of the whole cassette.
  const preamble: Node[] =
    recorder.interactions({ ...document, roots: document.roots.slice(0, 1) }).length > 0
      ? []
      : document.roots.slice(0, 1);
  return (bytes) => {
    const cassette = readCassette(bytes, `${file}.jsonl`);
    return { ...cassette, file, preamble, ...(recognised && !cassette.failure ? { recorder, recognised } : {}) };
  };
}
