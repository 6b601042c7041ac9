import { setTimeout as sleep } from 'node:timers/promises';
import { inflate, sniffCompression } from '../document/compression.js';
import { CassetteError } from '../document/errors.js';
import type { Header } from '../model/reading.js';
import type { Answer, Client } from './exchange.js';

/** A flag for compression, and the length. */
const PREFIX_BYTES = 5;

export function grpcFrame(message: Buffer): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

function opened(frame: Buffer): Buffer {
  const message = frame.subarray(PREFIX_BYTES);
  if (frame[0] === 0) return message;
  const kind = sniffCompression(message);
  const data = kind && inflate(kind, message)?.data;
  if (!data) throw new CassetteError('a gRPC message is compressed in a way that cannot be read');
  return data;
}

/** The messages of a gRPC body as bare protobuf, each as soon as it is whole. */
export async function* grpcMessages(
  source: AsyncIterable<Buffer> | Buffer[],
  mostBytes: number,
): AsyncIterable<Buffer> {
  let pending: Buffer[] = [];
  let [held, needed, total] = [0, PREFIX_BYTES, 0];
  for await (const piece of source) {
    pending.push(piece);
    held += piece.length;
    total += piece.length;
    if (total > mostBytes) throw new CassetteError('the messages of a gRPC call are over the size limit');
    if (held < needed) continue;
    let rest = Buffer.concat(pending);
    for (;;) {
      needed = PREFIX_BYTES + (rest.length < PREFIX_BYTES ? 0 : rest.readUInt32BE(1));
      if (rest.length < needed) break;
      yield opened(rest.subarray(0, needed));
      rest = rest.subarray(needed);
    }
    [pending, held] = [[rest], rest.length];
  }
  if (held > 0) throw new CassetteError('a gRPC call ends inside a message');
}

/** A client that has been silent for so long may be waiting for an answer. */
const SILENCE_MS = 250;
/** Long enough for a slow client's next message, and short enough that a miss does not look like a hang. */
const LONGEST_SILENCE_MS = 5000;

/** A call's messages in a row, until the client ends its side, or is silent and `goesOn` says not to wait. */
export async function receiveCall(client: Client, goesOn: (sofar: Buffer) => boolean): Promise<Buffer> {
  const messages: Buffer[] = [];
  const source = client.messages()[Symbol.asyncIterator]();
  for (;;) {
    const [coming, timer] = [source.next(), new AbortController()];
    const within = (ms: number) => Promise.race([coming, sleep(ms, undefined, { signal: timer.signal })]);
    try {
      const next =
        (await within(SILENCE_MS)) ?? (goesOn(Buffer.concat(messages)) ? await within(LONGEST_SILENCE_MS) : undefined);
      if (!next || next.done) return Buffer.concat(messages);
      messages.push(next.value);
    } finally {
      timer.abort();
    }
  }
}

export const grpcStatus = (code: number, details: string | undefined): Header[] => [
  ['grpc-status', String(code)],
  ...(details ? [['grpc-message', encodeURIComponent(Buffer.from(details).toString())] satisfies Header] : []),
];

export const GRPC_HEADERS: Header[] = [['content-type', 'application/grpc']];

/** Clients drop trailers of more than a few kilobytes. */
const LONGEST_DETAILS = 1500;

export const grpcError = (code: number, details: string): Answer => ({
  status: 200,
  headers: GRPC_HEADERS,
  body: Buffer.alloc(0),
  trailers: () => grpcStatus(code, `cassette: ${details}`.slice(0, LONGEST_DETAILS)),
});
