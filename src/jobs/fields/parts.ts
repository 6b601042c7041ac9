import type { Part } from '../../codecs/codec.js';
import { lineage, type Value } from '../../codecs/layers.js';
import { groupBy } from '../../document/group.js';
import type { Range } from '../../document/splice.js';
import { newScalar } from '../../document/tree-edit.js';
import { asLine, asText, groupSlot, type Member, type Slot } from './slot.js';
import { offsetOf, type Workspace } from './workspace.js';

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

/** In free text a name that was left behind would take the next word for its value. */
function pairExtent(text: string, { start, end, name = '' }: Part): Range | undefined {
  const nameAt = text.lastIndexOf(name, start - name.length);
  return nameAt >= 0 && /^[\s:=*|>-]*$/.test(text.slice(nameAt + name.length, start))
    ? { start: nameAt, end }
    : undefined;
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
function extentOf(text: string, part: Part): Range | undefined {
  if (part.role === 'text' && !part.quoted) return pairExtent(text, part);
  if (part.role !== 'header') return EXTENTS[part.layer ?? '']?.(text, part);
  return { start: text.lastIndexOf('\n', part.start - 1) + 1, end: after(text, part.end, /\n/g) };
}

/** Names that are picked out of prose are guesses, so a search passes over them. A pointer can still name one. */
const STRUCTURED_LAYER = /^(?:sse|event-stream|multipart|csv|data-stream|protobuf|grpc|cookie)$/;

function isAddressable({ part }: Value, { part: outer }: Value): boolean {
  if (!part.path?.length || part.role === 'key' || (part.fixedLength && !outer.fixedLength)) return false;
  if (part.layer === 'sse') return /data: ?$/.test(outer.text.slice(Math.max(0, part.start - 6), part.start));
  // A raw message, as in a batch request.
  if (!part.layer) return part.role === 'header' || part.role === 'body';
  return STRUCTURED_LAYER.test(part.layer ?? '');
}

/** A part of a value. Removing it takes its framing along, or else leaves it empty. */
export function partSlot(workspace: Workspace, outer: Value, value: Value): Slot {
  // An AWS frame's last part is its payload.
  const content = (value.part.layer === 'event-stream' && value.children.at(-1)) || value;
  const slot = workspace.textSlot(content);
  const isLine = value.part.role === 'header' || value.part.role === 'cookie';
  return {
    ...slot,
    read: () => (/sse|event-stream/.test(value.part.layer ?? '') ? slot.decoded() : slot.read()),
    // Of a value in free text that was set to several words, only the first is read back.
    holds: (fresh) =>
      slot.holds(fresh) ||
      (value.part.role === 'text' &&
        asText(fresh).startsWith(value.part.text) &&
        outer.part.text.startsWith(asText(fresh), value.part.start)),
    set: (fresh) => slot.set(isLine ? newScalar(asLine(fresh)) : fresh),
    remove() {
      const extent = extentOf(outer.part.text, value.part);
      if (!extent) return slot.remove();
      workspace.splice(outer, { start: extent.start, end: extent.end, insert: '' });
      return true;
    },
  };
}

function eventAdder(workspace: Workspace, stream: Value, events: Value[]): Slot['add'] {
  const { text } = stream.part;
  return (name, value) => {
    const index = Number(name);
    const neighbour = events[index] ?? events.at(-1);
    const extent = neighbour && extentOf(text, neighbour.part);
    if (!extent) return false;
    const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    const at = index === events.length ? extent.end : extent.start;
    const gap = at > 0 && !/[\r\n]/.test(text.charAt(at - 1)) ? lineEnd + lineEnd : '';
    const data = asText(value).replaceAll('\n', `${lineEnd}data: `);
    workspace.splice(stream, { start: at, end: at, insert: `${gap}data: ${data}${lineEnd}${lineEnd}` });
    return true;
  };
}

function grouped(workspace: Workspace, outer: Value, parts: Value[], depth: number): Slot {
  const byStep = groupBy(parts, ({ part }) => part.path?.[depth] ?? '');
  const layer = parts[0]?.part.layer;
  const isList = layer === 'grpc' || (depth === 1 && (layer === 'sse' || layer === 'event-stream'));
  const toMembers = ([name, group]: [string, Value[]]): Member[] => {
    const below = group.filter(({ part }) => part.path?.length !== depth + 1);
    const here = group
      .filter(({ part }) => part.path?.length === depth + 1)
      .map((each) => partSlot(workspace, outer, each));
    return [...here, ...(below.length > 0 ? [grouped(workspace, outer, below, depth + 1)] : [])].map((slot) => [
      name,
      slot,
    ]);
  };
  const add = isList && layer === 'sse' ? eventAdder(workspace, outer, parts) : undefined;
  return groupSlot(offsetOf(outer), () => ({ isList, entries: [...byStep].flatMap(toMembers) }), add);
}

/** The named parts of a value, under the pointers that findings give them. */
export function partSlots(workspace: Workspace, value: Value): Slot | undefined {
  const parts = value.children.filter((child) => isAddressable(child, value));
  return parts.length > 0 && !lineage(value).some(({ part }) => part.media)
    ? grouped(workspace, value, parts, 0)
    : undefined;
}
