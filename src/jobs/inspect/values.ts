import { embeddedJson, type Tree, type TreeMap, valueAt } from '../../document/exact-value.js';
import { type Selector, select, toPointer, treeMembers } from '../../model/selector.js';

export interface Picked {
  file: string;
  index: number;
  pointer: string;
  value: Tree;
}

/** What a selector picks from a decoded interaction. It goes on inside JSON that a string holds. */
export function pick(selector: Selector, decoded: TreeMap): Pick<Picked, 'pointer' | 'value'>[] {
  // Bookkeeping, and the chunks of a body that was put together, count only when asked for by name.
  function isAside([top = '', part]: string[]): boolean {
    if (top === 'bookkeeping') return !selector.text.includes(top);
    return part === 'events' && !selector.text.includes(part) && valueAt(decoded, top, 'body') !== undefined;
  }
  return select<Tree>(selector, decoded, (value) => treeMembers(embeddedJson(value) ?? value))
    .filter(({ path }) => !isAside(path))
    .map(({ path, node }) => ({ pointer: toPointer(path), value: node }));
}
