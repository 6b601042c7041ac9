import { at, type Json, listAt, textAt } from '../document/value.js';
import { sum } from './usage.js';

/** Headers, and protobuf's JSON for 64-bit integers, hold numbers as text. */
export function toAmount(value: Json | undefined): number | undefined {
  const number = typeof value === 'string' && /^\d+(?:\.\d+)?$/.test(value) ? Number(value) : value;
  return typeof number === 'number' && number >= 0 && number <= Number.MAX_SAFE_INTEGER ? number : undefined;
}

/** The first count above zero at any of the paths, or else zero. */
export function countAt(value: Json | undefined, ...paths: string[]): number {
  for (const path of paths) {
    const count = toAmount(at(value, path));
    if (count) return count;
  }
  return 0;
}

/** Adds up a list such as `[{modality: "AUDIO", tokenCount: 7}]`, over the items that carry one of the labels. */
export const countLabelled = (value: Json, list: string, labels: string[]): number =>
  sum(
    listAt(value, list)
      .filter((item) => labels.includes(textAt(item, 'modality', 'ttl')?.toLowerCase() ?? ''))
      .map((item) => countAt(item, 'tokenCount', 'inputTokens', 'tokens')),
  );
