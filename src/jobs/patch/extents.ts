import type { Part } from '../../codecs/codec.js';
import type { Range } from '../../document/splice.js';

const varintBytes = (value: number): number => (value < 0x80 ? 1 : 1 + varintBytes(Math.floor(value / 0x80)));

const after = (text: string, from: number, pattern: RegExp): number => {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : text.length;
};

/** An event is the lines around its data, with the blank line that ends it. */
function eventExtent(text: string, { start, end }: Part): Range {
  const blanks = ['\n\n', '\n\r\n', '\r\r'].map((blank) => {
    const at = text.lastIndexOf(blank, start - blank.length);
    return at < 0 ? 0 : at + blank.length;
  });
  return { start: Math.max(...blanks), end: after(text, end, /\r?\n\r?\n|\r\r/g) };
}

function multipartExtent(text: string, { start, end }: Part): Range {
  const boundary = /--\S+/.exec(text)?.[0] ?? '--';
  const next = text.indexOf(boundary, end);
  return { start: text.lastIndexOf(boundary, start), end: next < 0 ? text.length : next };
}

const EXTENTS: Record<string, (text: string, part: Part) => Range | undefined> = {
  sse: eventExtent,
  multipart: multipartExtent,
  'event-stream': (_text, part) => part,
  grpc: (_text, { start, end }) => ({ start: start - 5, end }),
  protobuf: (_text, { start, end, path }) => ({
    start: start - varintBytes(end - start) - varintBytes(Number(path?.[0]) * 8),
    end,
  }),
};

/** What must go from a text for one of its parts to be gone, where the syntax allows that. */
export function extentOf(text: string, part: Part): Range | undefined {
  if (part.role !== 'header') return EXTENTS[part.layer ?? '']?.(text, part);
  return { start: text.lastIndexOf('\n', part.start - 1) + 1, end: after(text, part.end, /\n/g) };
}
