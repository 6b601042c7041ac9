import type { Content } from '../../codecs/codec.js';
import { groupRange } from '../../codecs/codec.js';
import { matchesOf } from '../../document/matches.js';
import type { Range, Splice } from '../../document/splice.js';
import { countUpTo, overlaps, size } from '../../document/splice.js';

/** A number in a text, and the stretch after it whose length it gives. */
interface Count {
  digits: Range;
  content: Range;
  measure(text: string): number;
}

interface Framing {
  /** Ends where the content starts. Its one group is the count. */
  start: RegExp;
  /** What must follow the content. */
  end: RegExp;
  /** How many line breaks around the content the count may include. */
  slack?: number;
}

const FRAMINGS: Framing[] = [
  // A count on a line of its own, as in Google's batch responses, length-delimited streams and Redis.
  { start: /^(?:(?=\d+\r?\n[[{<])|\$)(\d{1,9})\r?\n/dgm, end: /\r?\n|$/y, slack: 2 },
  // PHP's serialize()
  { start: /\bs:(\d{1,9}):"/dg, end: /";/y },
  // JSON-RPC over a stream, as in the Language Server Protocol
  { start: /Content-Length: (\d{1,9})\r\n\r\n/dg, end: /\s*(?:$|Content-)/y },
  // ASP.NET's partial updates
  { start: /(?:^|\|)(\d{1,9})\|[a-z]\w*\|[\w$]*\|/dg, end: /\|/y },
];

const characters = (text: string): number => text.length;

const measuresFor = (isBinary: boolean): Count['measure'][] =>
  isBinary ? [characters] : [Buffer.byteLength, characters];

function contentEnd(text: string, start: number, length: number, measure: Count['measure']): number {
  if (measure === characters) return start + length;
  const encoded = Buffer.from(text.slice(start, start + length));
  return encoded.length < length ? Number.POSITIVE_INFINITY : start + encoded.toString('utf8', 0, length).length;
}

function countAt(
  text: string,
  match: RegExpExecArray,
  { end: follower, slack = 0 }: Framing,
  isBinary: boolean,
): Count | undefined {
  const [digits, start] = [groupRange(match, 1), match.index + match[0].length];
  for (let length = Number(match[1]); digits && length >= Math.max(1, Number(match[1]) - slack); length--) {
    for (const measure of measuresFor(isBinary)) {
      const end = contentEnd(text, start, length, measure);
      follower.lastIndex = end;
      if (end <= text.length && follower.test(text)) return { digits, content: { start, end }, measure };
    }
  }
  return undefined;
}

/** Netstrings, bencode and Engine.IO's polling. A time of day looks the same, so they must make up the whole text. */
function chainedCounts(text: string, measure: Count['measure']): Count[] {
  const next = /(?:i-?\d{1,20}e|[dle,]){0,99}(?:(\d{1,9}):|$)/dy;
  const counts: Count[] = [];
  for (let match = next.exec(text); match; match = next.exec(text)) {
    const [digits, start] = [groupRange(match, 1), next.lastIndex];
    if (!digits) return counts;
    const end = contentEnd(text, start, Number(match[1]), measure);
    if (end > text.length) break;
    counts.push({ digits, content: { start, end }, measure });
    next.lastIndex = end;
  }
  return [];
}

const holds = (outer: Range, inner: Range): boolean => outer.start <= inner.start && inner.end <= outer.end;

/**
 * Adds the edits that keep true the counts inside a text. A number is taken for a count only if it was true of a
 * stretch that holds an edit, and one that a codec has already edited is left to that codec.
 */
export function withCountsRepaired({ text, binary = false }: Content, splices: Splice[]): Splice[] {
  if (splices.every((splice) => size(splice) === splice.insert.length || size(splice) === text.length)) return splices;
  const starts = splices.map(({ start }) => start).sort((a, b) => a - b);
  const reachesAnEdit = ({ index, 0: all, 1: digits }: RegExpExecArray): boolean =>
    (starts[countUpTo(starts, index)] ?? Number.POSITIVE_INFINITY) < index + all.length + Number(digits);
  const counts = FRAMINGS.flatMap((framing) =>
    matchesOf(text, framing.start)
      .filter(reachesAnEdit)
      .flatMap((match) => countAt(text, match, framing, binary) ?? []),
  );
  const chained =
    measuresFor(binary)
      .map((measure) => chainedCounts(text, measure))
      .find(({ length }) => length > 0) ?? [];
  const all = [...splices];
  // An inner count can gain a digit, which the one around it must count.
  for (const { digits, content, measure } of [...counts, ...chained].sort(
    (a, b) => size(a.content) - size(b.content),
  )) {
    const touching = all.filter((splice) => overlaps(splice, { start: digits.start, end: content.end }));
    if (!touching.every((splice) => holds(content, splice))) continue;
    const growth = touching.reduce(
      (sum, { start, end, insert }) => sum + measure(insert) - measure(text.slice(start, end)),
      0,
    );
    if (growth !== 0) all.push({ ...digits, insert: String(Number(text.slice(digits.start, digits.end)) + growth) });
  }
  return all;
}
