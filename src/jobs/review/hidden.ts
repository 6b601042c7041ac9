import { isMap, mapOf, type Tree, type TreeMap } from '../../document/exact-value.js';

export type Path = readonly string[];

type IsHidden = (path: Path, value: Tree) => unknown;

const kept = (value: Tree, path: Path, isHidden: IsHidden): Tree | undefined =>
  isHidden(path, value) ? undefined : withoutHidden(value, path, isHidden);

export const quietMap = (map: TreeMap, path: Path, isHidden: IsHidden): TreeMap =>
  mapOf(Object.entries(map).map(([key, member]) => [key, kept(member, [...path, key], isHidden)]));

/** A copy without the members that `isHidden` picks. A hidden item of a list becomes null, to keep the positions. */
export function withoutHidden(value: Tree, path: Path, isHidden: IsHidden): Tree {
  if (Array.isArray(value)) return value.map((item, index) => kept(item, [...path, String(index)], isHidden) ?? null);
  return isMap(value) ? quietMap(value, path, isHidden) : value;
}
