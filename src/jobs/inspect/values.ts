import { embeddedJson, type Tree, type TreeMap, valueAt } from '../../document/exact-value.js';
import { select } from '../../model/select.js';
import { type Selector, toPointer } from '../../model/selector.js';
import { membersOf } from '../review/tree.js';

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
  return select<Tree>(selector, decoded, (value) => membersOf(embeddedJson(value) ?? value))
    .filter(({ path }) => !isAside(path))
    .map(({ path, node }) => ({ pointer: toPointer(path), value: node }));
}
