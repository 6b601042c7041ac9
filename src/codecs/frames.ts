import { applySplices, type Range, shift } from '../document/splice.js';
import { type Codec, fromBytes, type Part, type PartFacts, slicePart, unwrapped } from './codec.js';

export function uint32(value: number): string {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return fromBytes(bytes);
}

export const readUint32 = (text: string, at: number): number =>
  at + 4 <= text.length
    ? text.charCodeAt(at) * 2 ** 24 +
      ((text.charCodeAt(at + 1) << 16) | (text.charCodeAt(at + 2) << 8) | text.charCodeAt(at + 3))
    : Number.POSITIVE_INFINITY;

/** A payload that follows its own four-byte length. */
function countedPart(text: string, { start, end }: Range, facts: PartFacts): Part {
  const part = slicePart(text, start, end, facts);
  part.write = (splices) => [
    { start: start - 4, end: start, insert: uint32(applySplices(part.text, splices).length) },
    ...splices.map((splice) => shift(splice, start)),
  ];
  return part;
}

/** gRPC and gRPC-Web messages: a flag byte, a length, the payload. */
export const grpcFrames: Codec = ({ text }) => {
  const parts: Part[] = [];
  for (let position = 0; position < text.length; ) {
    const start = position + 5;
    const end = start + readUint32(text, position + 1);
    if (![0, 1, 2, 0x80].includes(text.charCodeAt(position)) || end > text.length) return undefined;
    if (end > start)
      parts.push(countedPart(text, { start, end }, { layer: 'grpc', binary: true, path: [String(parts.length)] }));
    position = end;
  }
  return parts.length > 0 ? { parts, rescan: 'nothing' } : undefined;
};

/** An Erlang binary term: a version byte, a tag byte, a length, the bytes. */
export const erlangBinary: Codec = (content) => {
  const { text } = content;
  if (!text.startsWith('\x83m') || readUint32(text, 2) !== text.length - 6) return undefined;
  return {
    parts: [countedPart(text, { start: 6, end: text.length }, unwrapped(content, 'erlang'))],
    rescan: 'nothing',
  };
};
