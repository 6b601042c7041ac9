import { diffArrays } from 'diff';
import { groupBy } from '../../document/group.js';
import type { Link } from './nearest.js';
import { inOrder, linkEqual } from './order.js';

/** The exact method takes time in the square of the number of edits. */
const MOST_EDITS = 300;

function exactly(before: string[], after: string[]): Link[] | undefined {
  const runs = diffArrays(before, after, { maxEditLength: MOST_EDITS });
  const links: Link[] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of runs ?? []) {
    if (!added && !removed) for (let step = 0; step < count; step++) links.push([from + step, to + step]);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return runs && links;
}

/** Items that occur once on each side, and keep their order. */
function landmarks(before: string[], after: string[]): Link[] {
  const occurrences = groupBy([...before, ...after], String);
  return inOrder(linkEqual(before, after).filter(([from]) => occurrences.get(before[from] ?? '')?.length === 2));
}

/** Equal items that keep their order. With too many edits for the exact method, it works between landmarks. */
export function commonItems(before: string[], after: string[]): Link[] {
  const whole = exactly(before, after);
  if (whole) return whole;
  const links: Link[] = [];
  let [from, to] = [0, 0];
  for (const end of [...landmarks(before, after), [before.length, after.length] satisfies Link]) {
    const stretch = [before.slice(from, end[0]), after.slice(to, end[1])] as const;
    for (const [a, b] of exactly(...stretch) ?? inOrder(linkEqual(...stretch))) links.push([from + a, to + b]);
    if (end[0] < before.length) links.push(end);
    [from, to] = [end[0] + 1, end[1] + 1];
  }
  return links;
}
