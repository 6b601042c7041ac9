import { countUpTo } from '../../document/splice.js';
import type { Link } from './nearest.js';

/** The most links that keep their order on both sides: a longest increasing subsequence. The others have moved. */
export function inOrder(links: Link[]): Link[] {
  const sorted = links.toSorted((a, b) => a[0] - b[0]);
  const tails: number[] = [];
  const tailAt: number[] = [];
  const previous = sorted.map(([, to], position) => {
    const length = countUpTo(tails, to);
    tails[length] = to;
    tailAt[length] = position;
    return tailAt[length - 1];
  });
  const kept: Link[] = [];
  for (let position = tailAt.at(-1); position !== undefined; position = previous[position]) {
    const link = sorted[position];
    if (link) kept.push(link);
  }
  return kept.reverse();
}

/** Links items that have the same key, the first with the first and so on. */
export function linkEqual(before: string[], after: string[]): Link[] {
  const waiting = new Map<string, number[]>();
  for (let position = after.length - 1; position >= 0; position--) {
    const key = after[position] ?? '';
    const positions = waiting.get(key) ?? [];
    positions.push(position);
    waiting.set(key, positions);
  }
  return before.flatMap((key, from): Link[] => {
    const to = waiting.get(key)?.pop();
    return to === undefined ? [] : [[from, to]];
  });
}
