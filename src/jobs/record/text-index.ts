import type { KnownValues } from '../../scan/copies.js';
import { copyFinder } from '../../scan/copies.js';

// Both indexes keep the work for one exchange from growing with the number of exchanges before it.

const GRAM_LENGTH = 7;
const BLOCK_CHARACTERS = 2 ** 16;
const BITS_PER_CHARACTER = 4;

/** Hashes every seven letters and digits in a row, whatever their case. No way of escaping a value changes those. */
function forEachGram(text: string, action: (hash: number) => void): void {
  let [hash, run] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const lower = code | 0x20;
    run = (code >= 0x30 && code <= 0x39) || (lower >= 0x61 && lower <= 0x7a) ? run + 1 : 0;
    // Each step shifts the oldest character out.
    hash = ((hash << 4) ^ (lower & 0x0f) ^ (((lower >> 4) * 5) & 0x0f)) & 0xfffffff;
    if (run >= GRAM_LENGTH) action(Math.imul(hash, 0x9e3779b1) >>> 1);
  }
}

/** Some items in a row, and a Bloom filter over their texts. */
interface Block<Item> {
  items: Item[];
  bits: Uint8Array;
  room: number;
}

/** The items, in order, whose texts may hold any of the values. It can be wrong only in giving too many. */
export function textIndex<Item>(): { add(item: Item, text: string): void; mayHold(values: string[]): Item[] } {
  const blocks: Block<Item>[] = [];
  const bitFor = ({ bits }: Block<Item>, hash: number): number => Math.floor((hash / 2 ** 31) * bits.length * 8);

  function has(block: Block<Item>, hash: number): boolean {
    const bit = bitFor(block, hash);
    return ((block.bits[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
  }

  function blockWithRoom(characters: number): Block<Item> {
    const last = blocks.at(-1);
    if (last && last.room >= characters) return last;
    const room = Math.max(characters, BLOCK_CHARACTERS);
    const block = { items: [], bits: new Uint8Array(Math.ceil((room * BITS_PER_CHARACTER) / 8)), room };
    blocks.push(block);
    return block;
  }

  return {
    add(item, text) {
      const block = blockWithRoom(text.length);
      block.items.push(item);
      block.room -= text.length;
      forEachGram(text, (hash) => {
        const bit = bitFor(block, hash);
        block.bits[bit >> 3] = (block.bits[bit >> 3] ?? 0) | (1 << (bit & 7));
      });
    },
    mayHold(values) {
      const probes = values.map((value) => {
        const hashes: number[] = [];
        forEachGram(value, (hash) => hashes.push(hash));
        return hashes;
      });
      return blocks.flatMap((block) =>
        probes.some((hashes) => hashes.every((hash) => has(block, hash))) ? block.items : [],
      );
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
