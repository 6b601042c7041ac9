import { type Part, slicePart } from '../codecs/codec.js';
import type { Value } from '../codecs/layers.js';
import { countUpTo, startsOf } from '../document/splice.js';
import { type Channel, channelsOf, listedChannels, type Stream, streamOf } from './channels.js';

/** A text that arrived in pieces, as the client puts it together. It has no place of its own in the file. */
export interface Join extends Channel {
  value: Value;
  /** Where each piece starts in the text. */
  starts: number[];
}

/** Whether the value's parts are the events of a stream. */
function streamIn({ children }: Value): Stream | undefined {
  const layer = children[0]?.part.layer;
  if (layer === 'sse' || layer === 'event-stream') return streamOf(children, 1, true);
  if (layer === 'data-stream') return streamOf(children, 0, true);
  const isList = layer === 'json' && /^\d+$/.test(children[0]?.part.path?.[0] ?? '');
  return layer === 'grpc' || isList ? streamOf(children, 0, layer === 'grpc') : undefined;
}

/** The channels of the stream that the values make up, or failing that, of any streams below them. */
export function channelsIn(values: Value[], stream: Stream | undefined, into: Channel[] = []): Channel[] {
  const channels = stream ? channelsOf(stream) : [];
  for (const channel of channels) into.push(channel);
  if (channels.length > 0) return into;
  for (const value of values) {
    if (value.children.length === 0) continue;
    const count = into.length;
    channelsIn(value.children, streamIn(value), into);
    if (into.length === count && value.isTree) for (const channel of listedChannels(value.children)) into.push(channel);
  }
  return into;
}

/**
 * Each piece moves below the joined text, where it is still scanned alone: a key that fills one piece need not start
 * a word in the whole. What is found both ways then competes as any overlapping matches do.
 */
export function joinChannel(channel: Channel, open: (part: Part) => Value): Join {
  const { pieces, isSure } = channel;
  const text = pieces.map(({ part }) => part.text).join('');
  const whole = slicePart(text, 0, text.length, { fixedLength: pieces.some(({ part }) => part.fixedLength) });
  const value: Value = isSure ? open(whole) : { part: whole, parent: undefined, children: [], rescan: 'secrets' };
  value.origin = pieces[0];
  const starts = startsOf(pieces.map(({ part }) => part));
  for (const [index, piece] of pieces.entries()) {
    const start = starts[index] ?? 0;
    const end = start + piece.part.text.length;
    const { name, owner, role } = piece.part;
    const part = slicePart(text, start, end, { name, owner, role, fixedLength: whole.fixedLength });
    const moved: Value = { ...piece, part, parent: value };
    for (const child of moved.children) child.parent = moved;
    value.children.push(moved);
    piece.children = [];
    piece.isMoved = true;
    piece.problem = undefined;
  }
  return { ...channel, value, starts };
}

/** Which piece holds the character at this offset of the joined text. */
export const pieceAt = ({ starts }: Join, offset: number): number => countUpTo(starts, offset) - 1;
