import type { TreeMap } from '../../document/exact-value.js';
import type { Cassette } from '../../model/cassette.js';
import type { CostSettings } from '../cost/line.js';
import type { Labeller, Masks } from '../mask/mask.js';
import { type Entry, entriesOf, masksFor, type Recorded } from '../review/entry.js';
import type { LlmUse } from '../review/llm.js';
import { outsideOf } from '../review/remainder.js';
import { apart, aroundLinks, inOrder } from './align.js';
import type { Change, Changes, PatchOperation } from './compare.js';
import { compareTrees } from './compare.js';
import { bodyMatchOf, type Matcher, type MatchMode } from './match-settings.js';
import { pairEntries } from './pair.js';
import { type ChangeSettings, isIgnored, pairChanges } from './pair-changes.js';
import { shapeChanges } from './shape.js';

export interface DiffSettings extends ChangeSettings {
  matchOn: Matcher[] | undefined;
  mode: MatchMode | undefined;
  shape: boolean;
  /** Absent when secrets are to be shown. */
  label: Labeller | undefined;
  pricing: CostSettings;
}

/** One side of a difference. */
export interface Version {
  /** The interaction's position, from 0. */
  index: number;
  status: number | string | null;
  llm: LlmUse | null;
}

export interface Difference {
  /** A pair is `unchanged` if it differs in noise at most, and `reordered` if it has only moved. */
  kind: 'added' | 'removed' | 'changed' | 'reordered' | 'unchanged';
  moved: boolean;
  label: string;
  /** Both are null for what lies outside any interaction. */
  before: Version | null;
  after: Version | null;
  changes: Change[];
  /** Null unless there are two sides whose values were compared. */
  patch: PatchOperation[] | null;
  /** The whole of an interaction that was added or removed. */
  decoded?: TreeMap;
}

const versionOf = ({ status, llm }: Entry, index: number): Version => ({
  index,
  status: status ?? null,
  llm: llm ?? null,
});

const isReal = (changes: Change[]): boolean => changes.some(({ noise }) => !noise);

function lone(kind: 'added' | 'removed', entry: Entry, index: number): Difference {
  const [before, after] = kind === 'added' ? [null, versionOf(entry, index)] : [versionOf(entry, index), null];
  return { kind, moved: false, label: entry.label, before, after, changes: [], patch: null, decoded: entry.decoded };
}

function paired(
  a: Entry,
  b: Entry,
  [from, to]: [number, number],
  hasMoved: boolean,
  settings: DiffSettings,
): Difference {
  const { changes, patch } = settings.shape
    ? { changes: shapeChanges(a, b, settings.ignore), patch: null }
    : pairChanges(a, b, settings);
  const moved = hasMoved && !settings.shape;
  const kind = isReal(changes) ? 'changed' : moved ? 'reordered' : 'unchanged';
  return { kind, moved, label: b.label, before: versionOf(a, from), after: versionOf(b, to), changes, patch };
}

/** In the order of the newer side, with each removal where it used to be. */
function compareEntries(
  before: Entry[],
  after: Entry[],
  links: [number, number][],
  settings: DiffSettings,
): Difference[] {
  const partnerOf = new Map(links.map(([from, to]) => [to, from]));
  const stayed = new Set(partnerOf.values());
  return aroundLinks(inOrder(links), [[...before.keys()], [...after.keys()]], apart).flatMap(([place, to]) => {
    const from = to === undefined ? place : partnerOf.get(to);
    const [a, b] = [before[from ?? -1], after[to ?? -1]];
    if (a && b) return paired(a, b, [from ?? 0, to ?? 0], place === undefined, settings);
    if (b) return lone('added', b, to ?? 0);
    return a && !stayed.has(from ?? -1) ? lone('removed', a, from ?? 0) : [];
  });
}

function outsideChanges(
  [a, b]: Recorded[],
  [maskA, maskB]: Masks[],
  { ignore, all }: DiffSettings,
): Changes | undefined {
  if (!a || !b || !maskA || !maskB || a.cassette.recorder !== b.cassette.recorder) return undefined;
  return compareTrees(outsideOf(a.cassette, maskA(undefined)), outsideOf(b.cassette, maskB(undefined)), {
    patchesNoise: all,
    noiseAt: (path) => (isIgnored(ignore, path) ? 'ignored' : path[0] === 'bookkeeping' ? 'bookkeeping' : undefined),
  });
}

function areCopies([a, ...moreBefore]: Recorded[], [b, ...moreAfter]: Recorded[]): boolean {
  if (!a || !b || moreBefore.length + moreAfter.length > 0) return false;
  const isPlain = ({ bodyFiles }: Cassette): boolean => !bodyFiles?.size;
  return (
    isPlain(a.cassette) &&
    isPlain(b.cassette) &&
    a.cassette.recorder === b.cassette.recorder &&
    a.cassette.document.text === b.cassette.document.text
  );
}

/** Compares two runs of traffic, each the interactions of its cassettes in a row. Unchanged pairs are included. */
export function diffRecordings(before: Recorded[], after: Recorded[], settings: DiffSettings): Difference[] {
  const all = [...before, ...after];
  // Most files of two folders are the same. Nothing in those is shown, so they are spared the scan.
  const masks = masksFor(all, areCopies(before, after) ? undefined : settings.label);
  const entries = masks.map((mask, position) =>
    all[position] ? entriesOf(all[position], mask, settings.pricing) : [],
  );
  const [from, to] = [entries.slice(0, before.length).flat(), entries.slice(before.length).flat()];
  const match = bodyMatchOf(
    settings.mode,
    [...after, ...before].map(({ cassette }) => cassette),
  );
  const differences = compareEntries(from, to, pairEntries(from, to, { ...settings, match }), settings);
  const isOneToOne = before.length === 1 && after.length === 1;
  const outside = isOneToOne && !settings.shape ? outsideChanges(all, masks, settings) : undefined;
  if (!outside?.changes.length) return differences;
  const kind = isReal(outside.changes) ? 'changed' : 'unchanged';
  return [
    ...differences,
    { kind, moved: false, label: 'outside the interactions', before: null, after: null, ...outside },
  ];
}
