import { LABEL } from '../mask/mask.js';
import { apart, aroundLinks, commonItems } from './align.js';

export interface Segment {
  kind: 'same' | 'removed' | 'added';
  text: string;
}

/** A mask's label is one word, so that it is never shown in part. */
const TOKEN = new RegExp(
  `${LABEL.source}|[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}]|[\\p{L}\\p{M}\\p{N}_]+|[^\\S\\n]+|[\\s\\S]`,
  'gu',
);

const toWords = (text: string): string[] => text.match(TOKEN) ?? [];
const toLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

function segmentsBy(split: (text: string) => string[], before: string, after: string): Segment[] {
  const [from, to] = [split(before), split(after)];
  const segments: Segment[] = [];
  for (const [left, right] of aroundLinks(commonItems(from, to), [[...from.keys()], [...to.keys()]], apart)) {
    const kind = left === undefined ? 'added' : right === undefined ? 'removed' : 'same';
    const text = from[left ?? -1] ?? to[right ?? -1] ?? '';
    const last = segments.at(-1);
    if (last?.kind === kind) last.text += text;
    else segments.push({ kind, text });
  }
  return segments;
}

/** Rewrites each run of edits, given all that it removes and adds. A run goes on across text that `isGlue` accepts. */
function mapEdits(
  segments: Segment[],
  isGlue: (text: string) => boolean,
  rewrite: (removed: string, added: string) => Segment[],
): Segment[] {
  const runs: Segment[][] = [];
  let [removed, added] = ['', ''];
  for (const [position, { kind, text }] of segments.entries()) {
    const isInRun = kind !== 'same' || (removed + added !== '' && position < segments.length - 1 && isGlue(text));
    if (!isInRun) runs.push(rewrite(removed, added), [{ kind, text }]);
    removed = isInRun ? removed + (kind === 'added' ? '' : text) : '';
    added = isInRun ? added + (kind === 'removed' ? '' : text) : '';
  }
  return [...runs, rewrite(removed, added)].flat().filter(({ text }) => text !== '');
}

export const replaced = (removed: string, added: string): Segment[] => [
  { kind: 'removed', text: removed },
  { kind: 'added', text: added },
];

/** Two texts compared by word. Lines are matched first, so that a long text with many edits is still cheap. */
export function compareWords(before: string, after: string): Segment[] {
  const byWord = mapEdits(
    segmentsBy(toLines, before, after),
    () => false,
    (removed, added) => (removed && added ? segmentsBy(toWords, removed, added) : replaced(removed, added)),
  );
  // Edits with only a space or a mark between them read better as one.
  return mapEdits(byWord, (text) => /^[^\p{L}\p{N}\n]{1,2}$/u.test(text), replaced);
}
