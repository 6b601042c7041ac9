import { type Range, size } from '../document/splice.js';
import { base64Part, isReadable } from './base64.js';
import { hexPart, isHex } from './hex.js';
import type { Finder } from './text-pairs.js';

const ENCODED_RUN = /(?=[\w+/-]{20}|[\w+/-]{10,19}=)[\w+/-]+(?:(?<=[\w+/-]{60})\r?\n[ \t]*[\w+/-]+)*={0,2}/y;
const SHORTEST_RUN = 10;
const IS_RUN_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w+/-]/.test(String.fromCharCode(code))),
);

/** Looks back from where the shortest run would end, and so passes over most of the characters of prose. */
function longRuns(text: string): Range[] {
  const runs: Range[] = [];
  const isInRun = (at: number): boolean => {
    const code = text.charCodeAt(at);
    return code < 128 && IS_RUN_CHARACTER[code] === 1;
  };
  for (let start = 0; start + SHORTEST_RUN < text.length; ) {
    let last = start + SHORTEST_RUN - 1;
    while (last >= start && isInRun(last)) last--;
    if (last >= start) {
      start = last + 1;
      continue;
    }
    ENCODED_RUN.lastIndex = start;
    const isLongEnough = ENCODED_RUN.test(text);
    if (isLongEnough) runs.push({ start, end: ENCODED_RUN.lastIndex });
    start = isLongEnough ? ENCODED_RUN.lastIndex : start + SHORTEST_RUN;
    while (!isLongEnough && start < text.length && isInRun(start)) start++;
  }
  return runs;
}

/** What follows the last whole group of four, if it holds no byte, would be lost by writing the run anew. */
function withoutStray(text: string, { start, end }: Range): Range {
  const digits = text.slice(start, end).replace(/={1,2}$/, '');
  const over = digits.replace(/\s/g, '').length % 4;
  return { start, end: over < 2 ? start + digits.length - over : end };
}

/** Base64 and hex inside other text. */
export const encodedRuns: Finder = (text) =>
  longRuns(text).map((run) => {
    if (size(run) === text.length) return undefined;
    const encoding = isHex(text.slice(run.start, run.end)) ? 'hex' : 'base64';
    const head = Buffer.from(text.slice(run.start, Math.min(run.end, run.start + 16)), encoding).toString('latin1');
    if (!isReadable(head.replace(/[\x80-\xff]+$/, ''))) return undefined;
    // Only its padding parts it from what follows, and another length could leave it with none.
    const fixedLength = /^=[\w+/-]/.test(text.slice(run.end - 1, run.end + 1));
    const facts = { layer: encoding, binary: true, fixedLength };
    const part = encoding === 'hex' ? hexPart(text, run, facts) : base64Part(text, withoutStray(text, run), facts);
    return isReadable(part.text) ? part : undefined;
  });
