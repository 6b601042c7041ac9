import type { Tree } from '../../document/exact-value.js';
import { isMap } from '../../document/exact-value.js';
import type { Members } from '../../model/select.js';
export function membersOf(value: Tree | undefined): Members<Tree> | undefined {
  if (Array.isArray(value)) return { isList: true, entries: value.map((item, index) => [String(index), item]) };
  return isMap(value) ? { isList: false, entries: Object.entries(value) } : undefined;
}
