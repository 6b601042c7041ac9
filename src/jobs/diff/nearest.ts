import { valuesByKey } from '../../document/group.js';
import { canonical, isMap, type Tree } from '../../document/value.js';

/** Positions in two lists that belong together. */
export type Link = [before: number, after: number];

/** Up to this many items, each is scored against all. Beyond it the limits below keep the work linear. */
const FEW = 32;
const MOST_HOLDERS_READ = 400;
const MOST_CANDIDATES = 6;

/** Which items hold each word. */
const indexWords = (items: Words[]): Map<string, number[]> =>
  valuesByKey(items.flatMap((words, position) => Array.from(words, (word) => [word, position] as const)));

/** Those that share the most of its rarest words, and those at about the same place. */
function candidatesFor(words: Words, places: number[], holders: Map<string, number[]>): Set<number> {
  const lists = Array.from(words, (word) => holders.get(word) ?? []).sort((a, b) => a.length - b.length);
  const weights = new Map<number, number>();
  let read = 0;
  for (const list of lists) {
    read += list.length;
    if (read > MOST_HOLDERS_READ) break;
    for (const position of list) weights.set(position, (weights.get(position) ?? 0) + 1 + 1 / list.length);
  }
  const best = [...weights].sort((a, b) => b[1] - a[1]).slice(0, MOST_CANDIDATES);
  return new Set([...best.map(([position]) => position), ...places.flatMap((place) => [place - 1, place, place + 1])]);
}

/** Links the most alike first, each item once. Equal scores go to the item nearest in position. */
export function linkNearest(
  before: Words[],
  after: Words[],
  least: number,
  mayLink: (...link: Link) => boolean = () => true,
): Link[] {
  const holders = after.length > FEW ? indexWords(after) : undefined;
  const scored = before.flatMap((words, from) => {
    const places = [from, from + after.length - before.length];
    return [...(holders ? candidatesFor(words, places, holders) : after.keys())].flatMap((to) => {
      const other = after[to];
      const score = other && mayLink(from, to) ? similarity(words, other) : -1;
      return score >= least ? { from, to, score } : [];
    });
  });
  scored.sort((a, b) => b.score - a.score || Math.abs(a.from - a.to) - Math.abs(b.from - b.to) || a.from - b.from);
  const [takenBefore, takenAfter] = [new Set<number>(), new Set<number>()];
  const links: Link[] = [];
  for (const { from, to } of scored) {
    if (takenBefore.has(from) || takenAfter.has(to)) continue;
    takenBefore.add(from);
    takenAfter.add(to);
    links.push([from, to]);
  }
  return links;
}

export type Words = ReadonlySet<string>;

/** Scripts that are written without spaces give a word for each character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu;

/** The words of a value's texts and numbers. Keys count only on request, since unrelated calls share them. */
export function wordsOf(value: Tree | undefined, withKeys = false, into = new Set<string>()): Set<string> {
  if (value === undefined || value === null) return into;
  if (Array.isArray(value)) for (const item of value) wordsOf(item, withKeys, into);
  else if (!isMap(value)) {
    const text = typeof value === 'string' ? value : canonical(value);
    for (const word of text.toLowerCase().match(WORD) ?? []) into.add(word);
  } else {
    for (const [key, member] of Object.entries(value)) {
      if (withKeys) into.add(`${key}:`);
      wordsOf(member, withKeys, into);
    }
  }
  return into;
}

/** Dice's coefficient: 1 for the same words, 0 for none in common. */
function similarity(a: Words, b: Words): number {
  if (a.size > b.size) return similarity(b, a);
  if (b.size === 0) return 1;
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size);
}
