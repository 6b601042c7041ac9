import { countUpTo, type Range } from './splice.js';

/** One way of escaping text. `pattern` is global and matches a single escape. */
export interface Escaping {
  pattern: RegExp;
  decode(sequence: string): string;
  /** A faster way to the same result as decoding each escape. */
  decodeAll?(raw: string): string;
  encode(text: string, raw: string): string;
}

export const unescapeText = (raw: string, escaping: Escaping): string =>
  escaping.decodeAll?.(raw) ??
  (raw.search(escaping.pattern) < 0 ? raw : raw.replace(escaping.pattern, escaping.decode));

/** Maps ranges of the unescaped text to the raw text, so an edit leaves the escapes around it as they were. */
export function escapeLocator(raw: string, escaping: Escaping): (range: Range) => Range {
  const decodedEnds: number[] = [];
  const drifts: number[] = [];
  let drift = 0;
  for (const found of raw.matchAll(escaping.pattern)) {
    drift += found[0].length - escaping.decode(found[0]).length;
    decodedEnds.push(found.index + found[0].length - drift);
    drifts.push(drift);
  }
  const toRaw = (offset: number): number => offset + (drifts[countUpTo(decodedEnds, offset) - 1] ?? 0);
  return ({ start, end }) => ({ start: toRaw(start), end: toRaw(end) });
}

const SHORT_ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

export const backslashEscaping: Escaping = {
  pattern: /\\(?:u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|["'\\/bfnrt])/g,
  decode: (sequence) =>
    sequence.length > 2
      ? String.fromCharCode(Number.parseInt(sequence.slice(2), 16))
      : (SHORT_ESCAPES[sequence.charAt(1)] ?? sequence.charAt(1)),
  encode: (text) => JSON.stringify(text).slice(1, -1),
};

export const unicodeEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
