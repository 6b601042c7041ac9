/** The values under each key, in order. */
export function valuesByKey<Key, T>(pairs: Iterable<readonly [Key, T]>): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const [key, value] of pairs) {
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

/** `Map.groupBy`, which Node 20 lacks. */
export const groupBy = <T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> =>
  valuesByKey(Array.from(items, (item) => [keyOf(item), item] as const));
