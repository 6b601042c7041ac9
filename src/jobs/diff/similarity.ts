import { canonical, isMap, type Tree } from '../../document/exact-value.js';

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
export function similarity(a: Words, b: Words): number {
  if (a.size > b.size) return similarity(b, a);
  if (b.size === 0) return 1;
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size);
}
