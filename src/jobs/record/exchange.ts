import { asBytes } from '../../document/document.js';
import { CassetteError } from '../../document/errors.js';
import { newMap, newScalar } from '../../document/tree-edit.js';
import type { Cassette } from '../../model/cassette.js';
import type { Frame, GrpcCall, Header, MessageReading, Reading } from '../../model/reading.js';
import type { StoredInteraction } from '../../model/stored.js';
import { readCassette } from '../../recorders/recognise.js';
import { lossLog, needsConsent } from '../../recorders/writing/call.js';
import type { Target, WriteSettings } from '../../recorders/writing/writer.js';
import { prepareCalls } from '../migrate/prepare.js';

/** One side of an exchange, as it went over the wire. */
interface WireMessage {
  headers: Header[];
  bytes: Buffer;
  trailers?: Header[];
  /** gRPC messages as bare protobuf. */
  messages?: Buffer[];
}

/** A request and its whole answer. Nothing in it is masked, and it exists only in memory. */
export interface Exchange {
  method: string;
  url: string;
  /** An HTTP status or the number of a gRPC code. */
  status: number;
  reason: string;
  startedAt: Date;
  firstByteMs: number;
  durationMs: number;
  request: WireMessage;
  response: WireMessage;
  /** When each event of a streamed answer came. */
  eventOffsets?: number[];
  grpc?: GrpcCall;
  frames?: Frame[];
}

const readMessage = ({ headers, bytes, trailers = [], messages = [] }: WireMessage): MessageReading => ({
  headers: () => headers,
  trailers: newMap(trailers.map(([name, value]) => [name, newScalar(value)])),
  body: () => (bytes.length > 0 ? { bytes } : undefined),
  messages: () => messages,
});

function read({ request, response, status, frames, eventOffsets = [], ...facts }: Exchange): Reading {
  return {
    ...facts,
    status: String(status),
    frames: frames && (() => frames),
    request: readMessage(request),
    response: { ...readMessage(response), eventOffsets },
  };
}

/** The exchanges as a cassette with no file behind it, so that whatever works on interactions works on them. */
export function liveCassette(exchanges: Exchange[]): Cassette {
  const byStored = new Map(
    exchanges.map((exchange): [StoredInteraction, Exchange] => [
      {
        url: [],
        recordedAt: newScalar(exchange.startedAt.toISOString()),
        request: { bodies: [] },
        response: { bodies: [] },
      },
      exchange,
    ]),
  );
  return {
    document: asBytes(Buffer.alloc(0)),
    recognised: true,
    recorder: {
      id: 'live',
      recognise: () => false,
      interactions: () => [...byStored.keys()],
      read(stored) {
        const exchange = byStored.get(stored);
        return exchange ? read(exchange) : {};
      },
    },
  };
}

/** A format, and the file that is written in it. */
export interface Format {
  target: Target;
  settings: WriteSettings;
  file: string;
}

/** A cassette of just these exchanges, still with their secrets. Throws if the format cannot hold all of them. */
export function writtenAs(exchanges: Exchange[], { target, settings, file }: Format, firstIndex = 0): Cassette {
  const log = lossLog();
  const calls = prepareCalls([liveCassette(exchanges)], target, settings, log);
  const text = target.write(
    calls.map((call) => ({ ...call, index: firstIndex + call.index })),
    settings,
  );
  const lost = log.list().find(needsConsent);
  if (lost) throw new CassetteError(lost.message);
  if (typeof text !== 'string') throw new CassetteError(`${target.recorder} keeps a cassette in several files`);
  return { ...readCassette(Buffer.from(text), file), file };
}
