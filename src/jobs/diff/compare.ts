import { canonical, embeddedJson, isMap, memberOf, type Tree, type TreeMap } from '../../document/value.js';
import { toPointer } from '../../model/selector.js';
import type { NoiseKind } from '../review/noise.js';
import { type Path, withoutHidden } from '../review/noise.js';
import { align } from './align.js';

export interface Change {
  /** `rewritten` is the same content stored another way. `retyped` comes only from comparing shapes. */
  kind: 'added' | 'removed' | 'changed' | 'retyped' | 'rewritten';
  /** Into the interaction as it is after, or for a removal as it was before. It goes on inside JSON held in a string. */
  pointer: string;
  before?: Tree | undefined;
  after?: Tree | undefined;
  noise?: NoiseKind | undefined;
  /** Only from comparing shapes: whether code that was written for the older side can fail. An addition cannot. */
  breaking?: boolean;
}

/** An operation of RFC 6902. */
export type PatchOperation = { op: 'add' | 'replace'; path: string; value: Tree } | { op: 'remove'; path: string };

export interface Changes {
  /** Noise included. */
  changes: Change[];
  /** Makes the changes that are shown. */
  patch: PatchOperation[];
}

export interface CompareRules {
  noiseAt(path: Path, before: Tree | undefined, after: Tree | undefined): NoiseKind | undefined;
  patchesNoise: boolean;
}

/** A patch is applied step by step, so its positions in a list differ from both sides'. It cannot enter a string. */
interface Place {
  path: Path;
  patchPath: Path | undefined;
}

const below = ({ path, patchPath }: Place, step: string, patchStep = step): Place => ({
  path: [...path, step],
  patchPath: patchPath && [...patchPath, patchStep],
});

/** Equal down to the order of keys. */
function isIdentical(before: Tree | undefined, after: Tree | undefined): boolean {
  if (before === after) return true;
  if (Array.isArray(before) && Array.isArray(after))
    return before.length === after.length && before.every((item, index) => isIdentical(item, after[index]));
  if (!isMap(before) || !isMap(after)) return false;
  const [keys, otherKeys] = [Object.keys(before), Object.keys(after)];
  return (
    keys.length === otherKeys.length &&
    keys.every((key, index) => key === otherKeys[index] && isIdentical(before[key], after[key]))
  );
}

const isScalar = (value: Tree | undefined): boolean => !Array.isArray(value) && !isMap(value);

/** An embedding that was computed again differs in every number, which is one change. */
const MOST_NUMBER_EDITS = 16;
const isVector = (list: Tree[]): boolean =>
  list.length > MOST_NUMBER_EDITS && list.every((item) => isScalar(item) && typeof item !== 'string');

/** Every difference between two trees, with lists aligned. */
export function compareTrees(beforeRoot: TreeMap, afterRoot: TreeMap, rules: CompareRules): Changes {
  const changes: Change[] = [];
  const patch: PatchOperation[] = [];
  const isPatched = ({ noise }: Change): boolean => rules.patchesNoise || !noise;

  function rewritten({ path }: Place, noise: NoiseKind): void {
    changes.push({ kind: 'rewritten', pointer: toPointer(path), noise });
  }

  function addOperation({ patchPath }: Place, before: Tree | undefined, value: Tree | undefined): void {
    if (!patchPath) return;
    const path = toPointer(patchPath);
    patch.push(
      value === undefined ? { op: 'remove', path } : { op: before === undefined ? 'add' : 'replace', path, value },
    );
  }

  /** Returns whether the patch makes the change. */
  function report(place: Place, before: Tree | undefined, after: Tree | undefined): boolean {
    const kind = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
    const change: Change = {
      kind,
      pointer: toPointer(place.path),
      before,
      after,
      noise: rules.noiseAt(place.path, before, after),
    };
    changes.push(change);
    if (isPatched(change)) addOperation(place, before, after);
    return isPatched(change);
  }

  function compareMaps(place: Place, before: TreeMap, after: TreeMap): void {
    const shared = (map: TreeMap, other: TreeMap): string[] =>
      Object.keys(map).filter((key) => Object.hasOwn(other, key));
    if (!isIdentical(shared(before, after), shared(after, before))) rewritten(place, 'key order');
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)]))
      compare(below(place, key), memberOf(before, key), memberOf(after, key));
  }

  function compareLists(place: Place, before: Tree[], after: Tree[]): void {
    const aligned = align(before, after, (item, index) =>
      canonical(
        withoutHidden(item, [...place.path, String(index)], (path, value) => rules.noiseAt(path, value, value)),
      ),
    );
    const isEdit = ([from = -1, to = -1]: (number | undefined)[]): boolean =>
      canonical(before[from]) !== canonical(after[to]);
    if (isVector(before) && isVector(after) && aligned.filter(isEdit).length > MOST_NUMBER_EDITS) {
      report(place, before, after);
      return;
    }
    let position = 0;
    for (const [from, to] of aligned) {
      const item = below(place, String(to ?? from), String(position));
      if (from === undefined) position += Number(report(item, undefined, after[to ?? -1]));
      else if (to === undefined) position += Number(!report(item, before[from], undefined));
      else {
        compare(item, before[from], after[to]);
        position++;
      }
    }
  }

  function compareEmbedded(place: Place, before: Tree, after: Tree): boolean {
    const [innerBefore, innerAfter] = [embeddedJson(before), embeddedJson(after)];
    if (innerBefore === undefined || innerAfter === undefined) return false;
    const first = changes.length;
    compare({ path: place.path, patchPath: undefined }, innerBefore, innerAfter);
    if (changes.length === first) rewritten(place, 'formatting');
    if (changes.slice(first).some(isPatched)) addOperation(place, before, after);
    return true;
  }

  function compare(place: Place, before: Tree | undefined, after: Tree | undefined): void {
    if (isIdentical(before, after)) return;
    if (before === undefined || after === undefined) report(place, before, after);
    else if (isMap(before) && isMap(after)) compareMaps(place, before, after);
    else if (Array.isArray(before) && Array.isArray(after)) compareLists(place, before, after);
    else if (!compareEmbedded(place, before, after) && canonical(before) !== canonical(after))
      report(place, before, after);
  }

  compare({ path: [], patchPath: [] }, beforeRoot, afterRoot);
  return { changes, patch };
}
