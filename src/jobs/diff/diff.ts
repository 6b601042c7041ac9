import type { TreeMap } from '../../document/value.js';
import type { Cassette } from '../../model/cassette.js';
import type { Selector } from '../../model/selector.js';
import type { CostSettings } from '../cost/line.js';
import type { Labeller, Masks } from '../mask/mask.js';
import { NO_MASK } from '../mask/mask.js';
import { type Entry, entriesOf, masksFor, type Recorded } from '../review/entry.js';
import type { LlmUse } from '../review/llm.js';
import { outsideOf } from '../review/remainder.js';
import { apart, aroundLinks, inOrder } from './align.js';
import type { Change, Changes, PatchOperation } from './compare.js';
import { compareTrees } from './compare.js';
import type { Compared } from './ignore.js';
import { exceptStripped, isIgnored, strippedCassette, withoutFilters } from './ignore.js';
import { bodyMatchOf, type Matcher, type MatchMode } from './match-settings.js';
import { pairEntries } from './pair.js';
import { pairChanges } from './pair-changes.js';
import { shapeChanges } from './shape.js';

export interface DiffSettings {
  ignore: Selector[];
  /** Noise is shown, and so is part of the patch. */
  all: boolean;
  matchOn: Matcher[] | undefined;
  mode: MatchMode | undefined;
  shape: boolean;
  /** Say which request the older side of each pair was. */
  namesRequests?: boolean | undefined;
  /** Absent when secrets are to be shown. */
  label: Labeller | undefined;
  pricing: CostSettings;
}

/** One side of a difference. */
interface Version {
  /** The interaction's position, from 0. */
  index: number;
  status: number | string | null;
  llm: LlmUse | null;
  /** Only for `--format patch`, which has to tell the request from others. */
  request?: { method: string | undefined; url: string };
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
  a: Compared,
  b: Compared,
  [from, to]: [number, number],
  hasMoved: boolean,
  settings: DiffSettings,
): Difference {
  const { changes, patch } = settings.shape
    ? { changes: shapeChanges(a.stripped ?? a, b.stripped ?? b, b.ignore), patch: null }
    : exceptStripped<Entry>([a, b], [a.stripped, b.stripped], (older, newer, isGone) =>
        pairChanges(older, newer, {
          all: settings.all,
          isHidden: (path, isRemoval) => isGone(path) || isIgnored((isRemoval ? a : b).ignore, path),
        }),
      );
  const moved = hasMoved && !settings.shape;
  const kind = isReal(changes) ? 'changed' : moved ? 'reordered' : 'unchanged';
  const before = {
    ...versionOf(a, from),
    ...(settings.namesRequests ? { request: { method: a.method, url: a.url } } : {}),
  };
  return { kind, moved, label: b.label, before, after: versionOf(b, to), changes, patch };
}

/** In the order of the newer side, with each removal where it used to be. */
function compareEntries(
  before: Compared[],
  after: Compared[],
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

/** One cassette of a comparison. */
interface Opened {
  entries: Compared[];
  outside(): TreeMap;
  strippedOutside(): TreeMap | undefined;
}

function open(recorded: Recorded, masks: Masks, { pricing, ignore }: DiffSettings): Opened {
  const entries = entriesOf(recorded, masks, pricing);
  const cassette = strippedCassette(recorded, entries, ignore);
  const stripped = cassette ? entriesOf({ ...recorded, cassette }, masks, pricing) : [];
  return {
    entries: entries.map((entry, index) => ({
      ...entry,
      ignore: withoutFilters(ignore, entry.decoded),
      stripped: stripped[index],
    })),
    outside: () => outsideOf(recorded.cassette, masks(undefined)),
    strippedOutside: () => cassette && outsideOf(cassette, masks(undefined)),
  };
}

function outsideChanges(a: Opened, b: Opened, { ignore, all }: DiffSettings): Changes {
  return exceptStripped(
    [a.outside(), b.outside()],
    [a.strippedOutside(), b.strippedOutside()],
    (before, after, isGone) =>
      compareTrees(before, after, {
        patchesNoise: all,
        noiseAt: (path) =>
          isGone(path) || isIgnored(ignore, path) ? 'ignored' : path[0] === 'bookkeeping' ? 'bookkeeping' : undefined,
      }),
  );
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
  const opened = all.map((recorded, position) => open(recorded, masks[position] ?? (() => NO_MASK), settings));
  const [from = [], to = []] = [opened.slice(0, before.length), opened.slice(before.length)].map((side) =>
    side.flatMap(({ entries }) => entries),
  );
  const match = bodyMatchOf(
    settings.mode,
    [...after, ...before].map(({ cassette }) => cassette),
  );
  const differences = compareEntries(from, to, pairEntries(from, to, { ...settings, match }), settings);
  const [a, b] = opened;
  const areAlike = all.length === 2 && before[0]?.cassette.recorder === after[0]?.cassette.recorder;
  const outside = a && b && areAlike && !settings.shape ? outsideChanges(a, b, settings) : undefined;
  if (!outside?.changes.length) return differences;
  const kind = isReal(outside.changes) ? 'changed' : 'unchanged';
  return [
    ...differences,
    { kind, moved: false, label: 'outside the interactions', before: null, after: null, ...outside },
  ];
}
