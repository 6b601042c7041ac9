import {
  asList,
  canonical,
  isMap,
  mapOf,
  memberOf,
  type Tree,
  type TreeMap,
  valueAt,
  without,
} from '../document/exact-value.js';

/** Whether the string at this path of keys is a piece of a longer text. */
export type IsPiece = (path: string) => boolean;

/** Padding against traffic analysis, and the numbering of chunks. */
export const CHUNK_FIELDS = ['obfuscation', 'p', 'sequence_number', 'event_id'];

/** Running totals, clocks and Perplexity's text so far, of which only the last value counts. */
const RUNNING = /usage|metrics|(?:^|\/)created(?:_at)?$|createTime$|^done$|^choices\/message\/content$/i;
const INDEXED = /(?:^|\/)(?:choices|candidates|tool_calls|reasoning_details)$/;
const PARALLEL = /(?:choices|candidates)$/;

/** Lists that stand for one field on which the chunks disagree. */
const disagreements = new WeakSet<Tree[]>();

function foldScalar(sofar: Tree, next: Tree): Tree {
  const values = Array.isArray(sofar) && disagreements.has(sofar) ? sofar : [sofar];
  if (canonical(values.at(-1)) === canonical(next)) return sofar;
  values.push(next);
  disagreements.add(values);
  return values;
}

/** Gemini sends a text as one part after another. */
const continuesText = (last: Tree | undefined, part: Tree): boolean =>
  [last, part].every((each) => typeof valueAt(each, 'text') === 'string') &&
  valueAt(last, 'thought') === valueAt(part, 'thought');

function placeOf(items: Tree[], item: Tree, position: number, path: string): number {
  if (path.endsWith('parts')) return continuesText(items.at(-1), item) ? items.length - 1 : -1;
  if (!INDEXED.test(path)) return -1;
  const index = valueAt(item, 'index') ?? (PARALLEL.test(path) ? position : undefined);
  return index === undefined ? -1 : items.findIndex((each, at) => (valueAt(each, 'index') ?? at) === index);
}

function foldList(items: Tree[], next: Tree[], path: string, isPiece: IsPiece): Tree[] {
  const isRepeat = !INDEXED.test(path) && !path.endsWith('parts') && items.length === next.length;
  if (isRepeat && canonical(items) === canonical(next)) return items;
  for (const [position, item] of next.entries()) {
    const place = placeOf(items, item, position, path);
    items[place < 0 ? items.length : place] = fold(items[place], item, isPiece, path);
  }
  return items;
}

function foldMap(sofar: TreeMap, next: TreeMap, path: string, isPiece: IsPiece): TreeMap {
  const added = Object.entries(next).map(([key, value]): [string, Tree] => [
    key,
    fold(memberOf(sofar, key), value, isPiece, path ? `${path}/${key}` : key),
  ]);
  return mapOf([...Object.entries(sofar), ...added]);
}

/** Adds one chunk to what has been put together so far. Where chunks disagree, the field lists each value. */
export function fold(sofar: Tree | undefined, next: Tree, isPiece: IsPiece, path = ''): Tree {
  const isBlank = sofar === undefined || sofar === null || sofar === '';
  if (!isBlank && (next === null || next === '')) return sofar;
  if (isMap(next) && (isBlank || isMap(sofar))) return foldMap(isMap(sofar) ? sofar : {}, next, path, isPiece);
  if (Array.isArray(next) && (isBlank || RUNNING.test(path))) return foldList([], next, path, isPiece);
  if (isBlank) return next ?? sofar ?? null;
  if (RUNNING.test(path)) return next;
  if (Array.isArray(next)) return foldList(asList(sofar), next, path, isPiece);
  return typeof sofar === 'string' && typeof next === 'string' && isPiece(path)
    ? sofar + next
    : foldScalar(sofar, next);
}

export function foldAll(chunks: TreeMap[], isPiece: IsPiece): TreeMap {
  return chunks.reduce<TreeMap>((sofar, chunk) => foldMap(sofar, without(chunk, ...CHUNK_FIELDS), '', isPiece), {});
}

/** One API's way of streaming. `assemble` gives the body that the same call has without streaming. */
export interface Protocol {
  recognise(event: TreeMap): boolean;
  assemble(events: TreeMap[]): TreeMap;
}
