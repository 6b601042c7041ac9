import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { CassetteError } from '../document/errors.js';
import { headerOf } from '../jobs/match/live-request.js';
import type { Take } from '../jobs/match/takes.js';
import { GRPC_CODES } from '../model/interaction.js';
import type { Frame, Header } from '../model/reading.js';
import type { Call, Side } from '../recorders/writing/call.js';
import type { Answer, Client } from './exchange.js';
import { GRPC_HEADERS, grpcError, grpcFrame, grpcStatus } from './grpc.js';

/** What recorded times are multiplied by. */
export function parseTiming(text = 'fast'): number {
  if (text === 'fast' || text === 'realtime') return text === 'fast' ? 0 : 1;
  const factor = Number(/^slow=(\d*\.?\d+)$/.exec(text)?.[1]);
  if (!(factor > 0)) throw new CassetteError('--timing takes fast, realtime, or slow=N with a number above 0');
  return factor;
}

/** A recorded answer, ready to be sent any number of times. */
export interface Playback {
  answer: Answer | 'reset';
  /** From the request's start: when the headers went out, and each piece of a stream. */
  headMs: number;
  pieceMs: number[];
  /** Where what is sent falls short of what was recorded. */
  note?: string | undefined;
}

/** Cuts a stream after each event. The pieces add up to the same bytes. */
function eventPieces({ events, body }: Side, bytes: Buffer): Buffer[] | undefined {
  const pieces: Buffer[] = [];
  if (events().length > 0 && bytes[0] === 0) {
    // An AWS frame starts with its length.
    for (let at = 0; at < bytes.length; at += pieces.at(-1)?.length ?? 0) {
      const length = at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0;
      pieces.push(bytes.subarray(at, length > 0 ? at + length : undefined));
    }
    return pieces;
  }
  const text = bytes.toString('latin1');
  const isLines = events().length === 0 && /[}\]]\r?\n[{[]/.test(text) && body().kind === 'stream';
  if (events().length === 0 && !isLines) return undefined;
  let pending = '';
  for (const block of text.split(isLines ? /(?<=\n)/ : /(?<=\n\n|\r\n\r\n|\r\r)(?![\r\n])/)) {
    // A comment goes with the event after it, which keeps pieces and recorded times in step.
    pending += block;
    if (!isLines && !/^(?:\xef\xbb\xbf)?data\b/m.test(block)) continue;
    pieces.push(Buffer.from(pending, 'latin1'));
    pending = '';
  }
  return pending ? [...pieces, Buffer.from(pending, 'latin1')] : pieces;
}

/** Pieces without a time of their own are spread from the first byte to the end. */
function timesOf({ firstByteMs, durationMs, response }: Call, count: number): Pick<Playback, 'headMs' | 'pieceMs'> {
  const events = response.events();
  const first = firstByteMs ?? events[0]?.offsetMs ?? (durationMs ?? 0) / count;
  const span = Math.max(0, (durationMs ?? first) - first);
  const pieceMs = Array.from(
    { length: count },
    (_, at) => events[at]?.offsetMs ?? first + (count > 1 ? (span * at) / (count - 1) : span),
  );
  return { headMs: Math.min(first, pieceMs[0] ?? first), pieceMs };
}

const KNOWN_CODINGS = /^(?:\s*(?:(?:x-)?gzip|deflate|br|zstd|identity)\s*,?)*$/i;
const DIGEST = /^(?:content-md5|(?:content-|repr-)?digest|x-amz-crc32|x-amz-checksum-.*|x-goog-hash)$/i;

/** A body goes out decoded, which every client can read whatever it asked for. */
function headersFor({ response, method }: Call, isStream: boolean): Header[] {
  const { compression, rebuilt } = response.payload();
  const isUntrue = ([name, value]: Header): boolean =>
    /^content-encoding$/i.test(name)
      ? method !== 'HEAD' && KNOWN_CODINGS.test(value)
      : DIGEST.test(name) && (compression.length > 0 || rebuilt === true);
  const headers = response.headers.filter((header) => !isUntrue(header));
  const type = response.contentType() ?? (rebuilt && (isStream ? 'text/event-stream' : 'application/json'));
  return type && headerOf(headers, 'content-type') === undefined ? [...headers, ['Content-Type', type]] : headers;
}

function httpPlayback(call: Call): Playback {
  const { response, reason, error } = call;
  const { bytes: decoded, stored, missing, damaged } = response.payload();
  // A recorder may have had more to fill in than its stored bytes.
  const bytes = response.bytes === stored ? decoded : response.bytes;
  const pieces = eventPieces(response, bytes);
  const times = timesOf(call, pieces?.length ?? 1);
  const status = call.status || (call.stored.status === undefined ? 200 : 0);
  if (error !== undefined || status < 200 || status > 999) return { answer: 'reset', ...times };
  const trailers = response.trailers();
  return {
    answer: {
      status,
      reason,
      headers: headersFor(call, pieces !== undefined),
      body: pieces ?? bytes,
      trailers: trailers.length > 0 ? () => trailers : undefined,
    },
    ...times,
    note: missing
      ? `the body is empty, since ${missing}`
      : damaged && 'the body is what could be saved of damaged data',
  };
}

/** Recorders of gRPC keep one list of metadata, which is what follows the messages. */
function grpcPlayback(call: Call): Playback {
  const { response, status, reason } = call;
  const isUnary = !/^(?:server|bidi)/.test(call.grpc?.type ?? '');
  const messages = status !== 0 && isUnary ? [] : response.messages();
  const times = timesOf(call, Math.max(1, messages.length));
  if (status === 0 && messages.length === 0 && response.body().kind !== 'none') {
    const note = 'the cassette holds this answer as JSON only, which cannot become protobuf without its schema';
    return { answer: grpcError(GRPC_CODES.indexOf('UNIMPLEMENTED'), note), ...times, note };
  }
  const metadata = (headers: Header[]): Header[] =>
    headers.filter(([name]) => !/^(?:content-type|grpc-(?:status|message|(?:accept-)?encoding))$/i.test(name));
  const [first, last] =
    response.trailers().length > 0 ? [response.headers, response.trailers()] : [[], response.headers];
  const trailers = [...grpcStatus(status, reason), ...metadata(last)];
  const headers = [...GRPC_HEADERS, ...metadata(first)];
  return { answer: { status: 200, headers, body: messages.map(grpcFrame), trailers: () => trailers }, ...times };
}

/** Each recorded message of the server waits for as many of the client's as came before it. */
async function converse(socket: WebSocket, frames: Frame[], factor: number): Promise<void> {
  const closing = new AbortController();
  const { signal } = closing;
  socket.once('close', () => closing.abort());
  const incoming = on(socket, 'message', { signal });
  let lastMs = 0;
  try {
    for (const { sent, data, offsetMs = lastMs } of frames) {
      if (sent) await incoming.next();
      else {
        if (factor > 0 && offsetMs > lastMs) await sleep((offsetMs - lastMs) * factor, undefined, { signal });
        socket.send(data);
      }
      lastMs = offsetMs;
    }
    socket.close(1000);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await incoming.return?.();
  }
}

export function playbackOf(take: Take, factor: number): Playback {
  const call = take.call();
  if (call.grpc) return grpcPlayback(call);
  if (take.parts.plain.protocol !== 'websocket' || call.status !== 101 || call.error) return httpPlayback(call);
  const answer: Answer = {
    status: call.status,
    headers: call.response.headers,
    body: [],
    converse: (socket) => converse(socket, call.frames(), factor),
  };
  return { answer, headMs: 0, pieceMs: [] };
}

/** The answer at its recorded pace. Times count from one start, so delays do not add up. */
export async function paced(
  { answer, headMs, pieceMs }: Playback,
  factor: number,
  client: Client,
): Promise<Playback['answer']> {
  const [start, signal] = [performance.now(), client.hungUp()];
  async function until(ms: number): Promise<void> {
    const left = start + ms * factor - performance.now();
    if (left > 0) await sleep(Math.ceil(left), undefined, { signal });
  }
  async function* inTime(pieces: Buffer[]): AsyncIterable<Buffer> {
    for (const [at, piece] of pieces.entries()) {
      await until(pieceMs[at] ?? 0);
      yield piece;
    }
  }
  const isStream = answer !== 'reset' && Array.isArray(answer.body);
  // A client that gives up while it waits was still served.
  await until(isStream ? headMs : (pieceMs[0] ?? 0)).catch(() => undefined);
  return answer !== 'reset' && Array.isArray(answer.body) ? { ...answer, body: inTime(answer.body) } : answer;
}
