import { lineage, type Value } from '../codecs/layers.js';
import { overlaps, type Range, shift } from '../document/splice.js';
import { type Join, pieceAt } from '../llm/joins.js';
import type { Match } from './detect.js';
import { type Claim, claimsOf, strongest } from './overlaps.js';

/**
 * The events of an unknown stream may be independent, so that a match which runs on into the next one would eat its
 * text. There the joined text only adds secrets of which no piece shows any part, or whose other part is no word.
 */
export function dropGuesses({ value, isSure }: Join, matches: Map<Value, Match[]>): void {
  const joined = matches.get(value);
  if (isSure || !joined) return;
  const inPieces = value.children.flatMap((piece) => claimsOf(piece, matches));
  const isCut = (match: Match): boolean => {
    const [shown, other] = strongest(inPieces.filter((claim) => overlaps(claim, match)));
    if (!shown) return true;
    const rest = value.part.text.slice(match.start, shown.start) + value.part.text.slice(shown.end, match.end);
    return !other && match.rule.class === 'secret' && changesOfKind(rest) >= 2;
  };
  matches.set(value, joined.filter(isCut));
}

/** Generated text keeps changing between digits, small letters and capitals. */
const changesOfKind = (text: string): number => text.match(/[a-z](?=[A-Z\d])|[A-Z](?=\d)|\d(?=[A-Za-z])/g)?.length ?? 0;

const SHORTEST_REVEALING_PREFIX = 8;

/** Some providers send all the text so far in each event, so the events before a secret is whole hold its start. */
export function addGrowingCopies({ value, pieces }: Join, matches: Map<Value, Match[]>): void {
  const events = value.children.slice(-pieces.length);
  const last = events.at(-1);
  if (
    !last ||
    events.length < 3 ||
    events[0]?.part.text === last.part.text ||
    !events.every(({ part }) => last.part.text.startsWith(part.text))
  )
    return;
  for (const {
    start,
    end,
    matches: [match],
  } of claimsOf(last, matches).map((claim) => shift(claim, -last.part.start))) {
    for (const event of events) {
      const { length } = event.part.text;
      if (!match || length < start + SHORTEST_REVEALING_PREFIX || length >= end) continue;
      const earlier = (matches.get(event) ?? []).filter((other) => other.end <= start);
      matches.set(event, [...earlier, { ...match, value: event, start, end: length }]);
    }
  }
  matches.delete(value);
}

/** Places what was found in a joined text at the piece where it starts. */
export function claimsOfJoin(join: Join, matches: ReadonlyMap<Value, Match[]>): Claim[] {
  return claimsOf(join.value, matches).flatMap((claim) => {
    const index = pieceAt(join, claim.start);
    const piece = join.pieces[index];
    if (!piece) return [];
    const start = claim.start - (join.starts[index] ?? 0);
    const above = lineage(piece);
    const place = above.reduceRight<Range>(
      (range, { part }) => part.locate?.(range) ?? { start: part.start, end: part.end },
      { start, end: start + 1 },
    );
    const isCut = pieceAt(join, claim.end - 1) > index;
    return [{ ...place, matches: claim.matches, via: above[0], piece: { value: piece, isCut } }];
  });
}
