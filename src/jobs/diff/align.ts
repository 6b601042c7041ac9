import type { Tree } from '../../document/exact-value.js';
import { commonItems } from './common-items.js';
import { type Link, linkNearest } from './nearest.js';
import { inOrder } from './order.js';
import { wordsOf } from './similarity.js';

/** An item's position in each list. One is missing for an item that was removed or added. */
export type Slot = [before: number | undefined, after: number | undefined];

/** Fills the gaps around links with `fill`, which gets the positions that each gap spans in the two lists. */
export function aroundLinks(
  links: Link[],
  [before, after]: [number[], number[]],
  fill: (before: number[], after: number[]) => Slot[],
): Slot[] {
  const slots: Slot[] = [];
  let [from, to] = [0, 0];
  for (const [linkFrom, linkTo] of [...links, [before.length, after.length] satisfies Link]) {
    if (linkFrom > from || linkTo > to)
      for (const slot of fill(before.slice(from, linkFrom), after.slice(to, linkTo))) slots.push(slot);
    if (linkFrom < before.length) slots.push([before[linkFrom], after[linkTo]]);
    [from, to] = [linkFrom + 1, linkTo + 1];
  }
  return slots;
}

export const byPosition = (before: number[], after: number[]): Slot[] =>
  Array.from({ length: Math.max(before.length, after.length) }, (_, step) => [before[step], after[step]]);

export const apart = (before: number[], after: number[]): Slot[] => [
  ...before.map((from): Slot => [from, undefined]),
  ...after.map((to): Slot => [undefined, to]),
];

/** Lines up two lists: equal items first, then between those the most alike, then the rest by position. */
export function align(before: Tree[], after: Tree[], keyOf: (item: Tree, position: number) => string): Slot[] {
  if (before.length === 1 && after.length === 1) return [[0, 0]];
  const [beforeKeys, afterKeys] = [before.map(keyOf), after.map(keyOf)];
  const slots = aroundLinks(commonItems(beforeKeys, afterKeys), [[...before.keys()], [...after.keys()]], (from, to) => {
    if (from.length === 0 || to.length === 0 || from.length + to.length === 2) return byPosition(from, to);
    const alike = linkNearest(
      from.map((position) => wordsOf(before[position], true)),
      to.map((position) => wordsOf(after[position], true)),
      0.3,
    );
    return aroundLinks(inOrder(alike), [from, to], byPosition);
  });
  // Among repeated values, one replaced item can look like a removal here and an addition there.
  const isEdit = ([from, to]: Slot): boolean => beforeKeys[from ?? -1] !== afterKeys[to ?? -1];
  const inPlace = before.length === after.length ? byPosition([...before.keys()], [...after.keys()]) : undefined;
  return inPlace && inPlace.filter(isEdit).length < slots.filter(isEdit).length ? inPlace : slots;
}
