import type { KnownValues } from '../../scan/copies.js';
import { copyFinder } from '../../scan/copies.js';

// Both indexes keep the work for one exchange from growing with the number of exchanges before it.

const GRAM_LENGTH = 7;
const FILTER_BITS = 26;

/** Hashes every seven letters and digits in a row, whatever their case. No way of escaping a value changes those. */
function forEachGram(text: string, action: (bit: number) => void): void {
  let [hash, run] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const lower = code | 0x20;
    run = (code >= 0x30 && code <= 0x39) || (lower >= 0x61 && lower <= 0x7a) ? run + 1 : 0;
    // Each step shifts the oldest character out.
    hash = ((hash << 4) ^ (lower & 0x0f) ^ (((lower >> 4) * 5) & 0x0f)) & 0xfffffff;
    if (run >= GRAM_LENGTH) action(Math.imul(hash, 0x9e3779b1) >>> (32 - FILTER_BITS));
  }
}

/** A Bloom filter over texts. It can be wrong only in saying that one may hold a value. */
export function textFilter(): { add(text: string): void; mayHold(value: string): boolean } {
  const bits = new Uint8Array(2 ** FILTER_BITS / 8);
  return {
    add: (text) =>
      forEachGram(text, (bit) => {
        bits[bit >> 3] = (bits[bit >> 3] ?? 0) | (1 << (bit & 7));
      }),
    mayHold(value) {
      let hasAll = true;
      forEachGram(value, (bit) => {
        hasAll &&= ((bits[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
      });
      return hasAll;
    },
  };
}

/** Finds a growing set of values in a text. A finder cannot be added to, so groups of a like size are merged. */
export function growingFinder(): { add(values: KnownValues): void; valuesIn(text: string): string[] } {
  const groups: KnownValues[] = [];
  return {
    add(values) {
      if (values.size === 0) return;
      let group = values;
      while ((groups.at(-1)?.size ?? Infinity) <= 2 * group.size) group = new Map([...(groups.pop() ?? []), ...group]);
      groups.push(group);
    },
    valuesIn: (text) => groups.flatMap((group) => [...copyFinder(group).valuesIn(text)]),
  };
}
