import { standalone } from '../../document/memo.js';

/** Remembers a function of names, of which a run has few. */
export function memoised<T>(compute: (...names: string[]) => T): (...names: string[]) => T {
  const results = new Map<string, { result: T }>();
  return (...names) => {
    const key = JSON.stringify(names);
    const known = results.get(key) ?? { result: compute(...names.map(standalone)) };
    results.set(key, known);
    return known.result;
  };
}
