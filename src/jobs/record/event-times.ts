import { parseSse } from '../../codecs/sse.js';
import { countUpTo } from '../../document/splice.js';
import { eventsIn } from '../../model/body.js';
import type { Payload } from '../../model/payload.js';

/** A piece of a body as it came off the wire, and when, from the start of the request. */
export interface TimedPiece {
  bytes: Buffer;
  offsetMs: number;
}

/** Where each server-sent event or AWS frame ends. */
function eventEnds(bytes: Buffer, count: number): number[] {
  const ends: number[] = [];
  // A frame starts with its length, whose first byte is no character of a text.
  if (bytes.readUInt8() < 0x09) {
    for (let end = 0; ends.length < count && end + 4 <= bytes.length; ends.push(end)) end += bytes.readUInt32BE(end);
    return ends;
  }
  let end = 0;
  for (const block of bytes.toString('latin1').split(/(?<=\r\n\r\n|\n\n|\r\r)/)) {
    end += block.length;
    for (const _event of parseSse(block.replace(/^\xef\xbb\xbf/, ''))) ends.push(end);
  }
  return ends;
}

/** When each event of a stream was complete. Under compression it is an estimate, from how much had come by then. */
export function eventOffsets(pieces: TimedPiece[], { bytes, stored }: Payload): number[] {
  const count = eventsIn(bytes).length;
  if (count === 0) return [];
  let received = 0;
  const pieceEnds = pieces.map((piece) => {
    received += piece.bytes.length;
    return received;
  });
  return eventEnds(bytes, count).map((end) => {
    const lastByte = Math.ceil((end * stored.length) / bytes.length) - 1;
    return (pieces[countUpTo(pieceEnds, lastByte)] ?? pieces.at(-1))?.offsetMs ?? 0;
  });
}
