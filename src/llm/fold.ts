import { groupBy } from '../document/group.js';
import type { Tree, TreeMap } from '../document/value.js';
import { asList, at, canonical, isMap, mapOf, memberOf, without } from '../document/value.js';
/** Whether the string at this path of keys is a piece of a longer text. Without the event, its other fields are taken on trust. */
export type IsPiece = (path: string, event?: Tree) => boolean;

/** Which of a list's items the next one continues, or -1. */
export type Placer = (items: Tree[], item: Tree, position: number) => number;

interface FoldRules {
  isPiece: IsPiece;
  /** The paths at which only the last value counts, beside running totals and clocks. */
  latest?: RegExp;
  /** By the list's name. Items of other lists are added at the end. */
  lists?: Record<string, Placer>;
}

/** Padding against traffic analysis, and the numbering of chunks. */
const CHUNK_FIELDS = ['obfuscation', 'p', 'sequence_number', 'event_id'];
const RUNNING = /usage|metrics|(?:^|\/)created(?:_at)?$|createTime$/i;

const withIndex = (items: Tree[], index: Tree | undefined): number =>
  index === undefined ? -1 : items.findIndex((each, place) => (at(each, 'index') ?? place) === index);

export const byIndex: Placer = (items, item) => withIndex(items, at(item, 'index'));
export const byIndexOrPosition: Placer = (items, item, position) => withIndex(items, at(item, 'index') ?? position);

/** Lists that stand for one field on which the chunks disagree. */
const disagreements = new WeakSet<Tree[]>();

function foldScalar(sofar: Tree, next: Tree): Tree {
  const values = Array.isArray(sofar) && disagreements.has(sofar) ? sofar : [sofar];
  if (canonical(values.at(-1)) === canonical(next)) return sofar;
  values.push(next);
  disagreements.add(values);
  return values;
}

function foldList(items: Tree[], next: Tree[], path: string, rules: FoldRules): Tree[] {
  const [, placeOf] = Object.entries(rules.lists ?? {}).find(([name]) => `/${path}`.endsWith(`/${name}`)) ?? [];
  if (!placeOf && items.length === next.length && canonical(items) === canonical(next)) return items;
  for (const [position, item] of next.entries()) {
    const place = placeOf?.(items, item, position) ?? -1;
    items[place < 0 ? items.length : place] = fold(items[place], item, path, rules);
  }
  return items;
}

function foldMap(sofar: TreeMap, next: TreeMap, path: string, rules: FoldRules): TreeMap {
  const added = Object.entries(next).map(([key, value]): [string, Tree] => [
    key,
    fold(memberOf(sofar, key), value, path ? `${path}/${key}` : key, rules),
  ]);
  return mapOf([...Object.entries(sofar), ...added]);
}

function fold(sofar: Tree | undefined, next: Tree, path: string, rules: FoldRules): Tree {
  const isBlank = sofar === undefined || sofar === null || sofar === '';
  if (!isBlank && (next === null || next === '')) return sofar;
  if (isMap(next) && (isBlank || isMap(sofar))) return foldMap(isMap(sofar) ? sofar : {}, next, path, rules);
  if (isBlank || RUNNING.test(path) || rules.latest?.test(path))
    return Array.isArray(next) ? foldList([], next, path, rules) : (next ?? sofar ?? null);
  if (Array.isArray(next)) return foldList(asList(sofar), next, path, rules);
  const isContinued = typeof sofar === 'string' && typeof next === 'string' && rules.isPiece(path);
  return isContinued ? sofar + next : foldScalar(sofar, next);
}

/** Merges chunks into one map. Where they disagree, the field lists each value. */
export const foldAll = (chunks: TreeMap[], rules: FoldRules): TreeMap =>
  chunks.reduce<TreeMap>((sofar, chunk) => foldMap(sofar, without(chunk, ...CHUNK_FIELDS), '', rules), {});

/** Merges the events of each content block, and those that belong to none. */
export function foldBlocks(
  events: TreeMap[],
  indexKey: string,
  contentsOf: (event: TreeMap) => TreeMap[],
  isPiece: IsPiece,
): { message: TreeMap; blocks: TreeMap[] } {
  const groups = groupBy(events, (event) => event[indexKey]);
  const message = foldAll((groups.get(undefined) ?? []).flatMap(contentsOf), { isPiece: () => false });
  groups.delete(undefined);
  const rules: FoldRules = { isPiece: (path) => isPiece(`delta/${path}`) };
  return { message, blocks: Array.from(groups.values(), (group) => foldAll(group.flatMap(contentsOf), rules)) };
}

/** Bedrock pads an event with the start of the alphabet. Elsewhere `p` can be data. */
const isPadding = (value: Tree | undefined): boolean =>
  typeof value === 'string' && /^(?:a(?:b(?:c\w*)?)?)?$/.test(value);

/** The event with its pieces of text replaced, and without padding and numbering. */
function mapPieces(event: Tree, isPiece: IsPiece, replace: (piece: string) => string): Tree {
  function walk(value: Tree, path: string): Tree {
    if (typeof value === 'string') return isPiece(path, event) ? replace(value) : value;
    if (Array.isArray(value)) return value.map((item) => walk(item, path));
    if (!isMap(value)) return value;
    const members = Object.entries(without(value, ...CHUNK_FIELDS.filter((key) => key !== 'p' || isPadding(value.p))));
    return mapOf(members.map(([key, member]) => [key, walk(member, path ? `${path}/${key}` : key)]));
  }
  return walk(event, '');
}

export function takeApart(event: Tree, isPiece: IsPiece): { rest: Tree; pieces: string[] } {
  const pieces: string[] = [];
  return { rest: mapPieces(event, isPiece, (piece) => pieces.push(piece).toString()), pieces };
}

/** Merges events in a row that differ only in a piece of text. */
export function foldRuns(events: Tree[], isPiece: IsPiece): Tree[] {
  const runs: { first: Tree; frame: string | undefined; text: string }[] = [];
  for (const event of events) {
    const { rest, pieces } = takeApart(event, isPiece);
    const frame = pieces.length === 1 ? canonical(rest) : undefined;
    const last = runs.at(-1);
    if (frame !== undefined && last?.frame === frame) last.text += pieces[0];
    else runs.push({ first: event, frame, text: pieces[0] ?? '' });
  }
  return runs.map(({ first, frame, text }) => (frame === undefined ? first : mapPieces(first, isPiece, () => text)));
}
