import { once } from '../document/memo.js';
import { get, items, type Node, textOf } from '../document/node.js';
import { stringOf } from '../document/scalar-text.js';
import { storedIn } from './body-files.js';
import type { Cassette } from './cassette.js';
import { type Message, plainMessage } from './message.js';
import type { Frame, GrpcCall, LlmNotes } from './reading.js';
import { EVENT_OFFSETS } from './reading.js';
import type { StoredInteraction } from './stored.js';
import { amountOf } from './stored-values.js';
import { parseTime } from './time.js';

/** An interaction as plain values, the same for every recorder. Nothing in it is masked. */
export interface Interaction {
  /** Its position in the cassette, from 0. */
  index: number;
  stored: StoredInteraction;
  protocol: 'http' | 'grpc' | 'websocket';
  method: string | undefined;
  /** With its query. Some recorders store no scheme or host. For gRPC, `/package.Service/Method`. */
  url: string;
  /** An HTTP status or the number of a gRPC code, which `GRPC_CODES` names. Anything else stays text. */
  status: number | string | undefined;
  /** The reason phrase, or a gRPC status's details. */
  reason: string | undefined;
  /** Why no response came. There is then no status. */
  error: string | undefined;
  /** The parts of the request that are patterns to match and not values: `method`, `URL`, `query`, `headers`, `body`. */
  patterns: string[];
  grpc: GrpcCall | undefined;
  llm: LlmNotes | undefined;
  durationMs: number | undefined;
  firstByteMs: number | undefined;
  firstTokenMs: number | undefined;
  /** The recorder's own time stamp, or else the response's Date header. */
  recordedAt(): Date | undefined;
  /** A WebSocket's messages in both directions, in order. */
  frames(): Frame[];
  request: Message;
  response: Message;
}

const pieceText = (piece: Node | string | undefined): string =>
  typeof piece === 'string' ? piece : (stringOf(piece) ?? '');

function toStatus(text: string | undefined, isGrpc: boolean): Interaction['status'] {
  if (isGrpc && GRPC_CODES.includes(text ?? '')) return GRPC_CODES.indexOf(text ?? '');
  const digits = /^\d+\b/.exec(text ?? '')?.[0];
  return digits === undefined ? text || undefined : Number(digits);
}

function toInteraction(cassette: Cassette, stored: StoredInteraction, index: number): Interaction {
  const reading = cassette.recorder.read?.(stored, cassette.document) ?? {};
  const { grpc, llm, frames, error, durationMs, firstByteMs, firstTokenMs, patterns = [] } = reading;
  const eventOffsets = items(get(stored.node, EVENT_OFFSETS)).map((offset) => amountOf(offset));
  const response = plainMessage(stored.response, { eventOffsets, ...reading.response }, cassette);
  return {
    index,
    stored,
    protocol: grpc ? 'grpc' : frames ? 'websocket' : 'http',
    method: (reading.method ?? stored.method)?.toUpperCase(),
    url: reading.url ?? stored.url.map(pieceText).join(''),
    status: error ? undefined : toStatus(reading.status ?? textOf(stored.status), grpc !== undefined),
    reason: reading.reason || undefined,
    error,
    patterns,
    grpc,
    llm,
    durationMs,
    firstByteMs: firstByteMs ?? eventOffsets[0],
    firstTokenMs,
    recordedAt: once(
      () => parseTime(textOf(stored.recordedAt) ?? '') ?? parseTime(response.headers().get('date') ?? ''),
    ),
    frames: once(() => frames?.() ?? []),
    request: plainMessage(stored.request, reading.request ?? {}, cassette),
    response,
  };
}

/** Cheap: no header is listed and no body decoded until it is asked for. */
export const interactionsOf = (cassette: Cassette): Interaction[] =>
  storedIn(cassette).interactions.map((stored, index) => toInteraction(cassette, stored, index));

/** The names of gRPC's status codes, each at its number. */
export const GRPC_CODES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
];
