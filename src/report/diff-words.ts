import type { Change } from '../jobs/diff/compare.js';
import { compareWords, replaced, type Segment } from '../jobs/diff/words.js';
import { describeBlob, isBinaryDescription } from '../jobs/review/binary.js';
import { clip, head, inline, tail } from './values.js';
import { neutralise, visible } from './wording.js';

const LONGEST_SHORT_TEXT = 60;
const LONGEST_VALUE = 300;

const isProse = (text: string): boolean => !isBinaryDescription(text) && !describeBlob(text);

function elide(segments: Segment[], context: number): Segment[] {
  return segments.map(({ kind, text }, position) => {
    const [isFirst, isLast] = [position === 0, position === segments.length - 1];
    if (kind !== 'same' || text.length <= (isFirst || isLast ? 1.5 : 2.5) * context) return { kind, text };
    const start = isFirst ? '' : head(text, context).replace(/(?<=\s)\S{1,15}$/, '');
    const end = isLast ? '' : tail(text, context).replace(/^\S{1,15}(?=\s)/, '');
    return { kind, text: `${start}…${end}` };
  });
}

/** What two texts start and end with, and between that what each has. */
function aroundDifference(before: string, after: string): Segment[] {
  const [old, fresh] = [[...before], [...after]];
  const shortest = Math.min(old.length, fresh.length);
  let [start, end] = [0, 0];
  while (start < shortest && old[start] === fresh[start]) start++;
  while (start + end < shortest && old.at(-1 - end) === fresh.at(-1 - end)) end++;
  const segments: Segment[] = [
    { kind: 'same', text: old.slice(0, start).join('') },
    ...replaced(old.slice(start, old.length - end).join(''), fresh.slice(start, fresh.length - end).join('')),
    { kind: 'same', text: old.slice(old.length - end).join('') },
  ];
  return segments.filter(({ text }) => text !== '');
}

/**
 * A change of long text by word, with `context` characters around each edit.
 * Gives nothing for other values, and for texts with so little in common that two plain values read better.
 */
export function wordsOfChange({ before, after }: Change, context: number): Segment[] | undefined {
  if (typeof before !== 'string' || typeof after !== 'string' || !isProse(before) || !isProse(after)) return undefined;
  const longest = Math.max(before.length, after.length);
  if (longest <= LONGEST_SHORT_TEXT) return undefined;
  const segments = compareWords(before, after);
  const kept = segments.reduce((sum, { kind, text }) => sum + (kind === 'same' ? text.length : 0), 0);
  if (kept >= Math.min(before.length, after.length) / 3) return elide(segments, context);
  // Two long values are cut short, which could leave out the very place where they differ.
  const ends = longest > LONGEST_VALUE ? aroundDifference(before, after) : [];
  return ends[0]?.kind === 'same' && ends[0].text.length > LONGEST_SHORT_TEXT ? elide(ends, context) : undefined;
}

/** Text as it would be inside a JSON string, but for its quotes. */
export const oneLine = (text: string): string =>
  clip(
    visible(
      JSON.stringify(text)
        .slice(1, -1)
        .replace(/\\(["\\])/g, (pair, mark) => (mark === '"' ? mark : pair)),
    ),
    LONGEST_VALUE,
  );

/** Under --shape the values are the names of types. */
export function valueText(value: Change['before'], isShape: boolean): string {
  return isShape && typeof value === 'string' ? neutralise(value) : clip(visible(inline(value ?? null)), LONGEST_VALUE);
}

export const WORD_CONTEXT = 40;

/** A page that was rewritten has thousands of edits, and its first ones tell as much. */
const MOST_SEGMENTS = 60;

export function firstEdits(segments: Segment[]): Segment[] {
  if (segments.length <= MOST_SEGMENTS) return segments;
  const more = segments.slice(MOST_SEGMENTS).filter(({ kind }) => kind !== 'same').length;
  return [...segments.slice(0, MOST_SEGMENTS), { kind: 'same', text: `… (${more} more edits)` }];
}
