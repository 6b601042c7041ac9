import { lineage } from '../../codecs/layers.js';
import { valuesByKey } from '../../document/group.js';
import { memoisedByIdentity, once } from '../../document/memo.js';
import type { Tree } from '../../document/value.js';
import { exactValue } from '../../document/value.js';
import { storedIn } from '../../model/body-files.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import { interactionsOf } from '../../model/interaction.js';
import type { Members, Selected, Selector } from '../../model/selector.js';
import { holdsHeaders, namesField, select, selectInTree, selectorOf } from '../../model/selector.js';
import { nodesOf } from '../../model/stored.js';
import { isDistinctive } from '../../scan/copies.js';
import type { Match } from '../../scan/detect.js';
import { MASK } from '../../scan/labels.js';
import type { View } from '../../scan/view.js';
import { viewCassette } from '../../scan/view.js';
import { LABEL, NO_MASK } from '../mask/mask.js';
import { decodeInteraction } from '../review/decode.js';
import { outsideOf } from '../review/remainder.js';
import { guessedSlots } from './guessed-pointers.js';
import type { InteractionSlots } from './interaction.js';
import { interactionSlots } from './interaction.js';
import type { Slot } from './slot.js';
import { refuse } from './slot.js';
import { besideBodies, scannedSlots, slotWithout, sourcesOf } from './sources.js';
import { OPENERS } from './text.js';
import type { Workspace } from './workspace.js';
import { openWorkspace } from './workspace.js';

/** An interaction's position from 0, or null for what lies outside any. */
export type Owner = number | null;

/** One reading of a cassette, in which selectors are resolved. */
export interface Fields {
  cassette: Cassette;
  interactions(): Interaction[];
  workspace(): Workspace;
  slots(interaction: number): InteractionSlots;
  /** The file without its interactions. */
  outside(): Slot[];
  /** Whether a step that a report has masked stands for this name. */
  standsFor(wanted: string, name: string): boolean;
}

/** `found` is asked for only if a selector has a masked step. */
export function fieldsOf(cassette: Cassette, found: () => Match[], view?: View): Fields {
  const interactions = once(() => interactionsOf(cassette));
  const workspace = once(() => openWorkspace(view ?? viewCassette(cassette), OPENERS));
  const slots = once(() => interactions().map((interaction) => once(() => interactionSlots(workspace(), interaction))));
  const secrets = once(() => {
    const keys = found().flatMap(({ value }) => lineage(value).filter(({ part }) => part.role === 'key'));
    return [...new Set([...found(), ...keys.map(({ part }) => part)].map(({ text }) => text.toLowerCase()))];
  });
  return {
    cassette,
    interactions,
    workspace,
    slots: (index) => (slots()[index] ?? refuse('a patch would leave the file unreadable for its recorder'))(),
    outside: once(() => {
      const taken = new Set(interactions().flatMap(({ stored }) => nodesOf(stored)));
      return cassette.document.roots.flatMap((root) => slotWithout(workspace(), root, taken) ?? []);
    }),
    standsFor: (wanted, name) =>
      (wanted === MASK || LABEL.test(wanted)) &&
      secrets().some((text) => (isDistinctive(text) ? name.toLowerCase().includes(text) : name.toLowerCase() === text)),
  };
}

/** `/request/headers` and the like. A field of a body is one step further down. */
const FRAME_DEPTH = 2;

const openSlot = (slot: Slot): Members<Slot> | undefined => slot.members();

function readSlot(slot: Slot): Tree | undefined {
  const node = slot.read();
  return node && exactValue(node);
}

/** What a selector picks from the fields as they are stored, without what lies inside something else that it picks. */
function pickStored(fields: Fields, owner: Owner, selector: Selector): Selected<Slot>[] {
  // `$..name` must not reach the names in HAR's list of cookies, nor `$..status` the HTTP status.
  const isSpeltOut = selector.steps
    .slice(0, FRAME_DEPTH)
    .every(({ isDeep, choices }) => !isDeep && choices[0]?.kind === 'name');
  const roots = owner === null ? fields.outside() : [fields.slots(owner)[isSpeltOut ? 'whole' : 'shared']];
  const shallowest = selector.steps.at(-1)?.isDeep ? FRAME_DEPTH + 1 : 0;
  const found = roots.flatMap((root) =>
    select(selector, root, openSlot, { read: readSlot, standsFor: fields.standsFor }),
  );
  const seen = new Set<Slot>();
  let outer: string[] | undefined;
  return found.filter(({ path, node }) => {
    const isInside =
      outer !== undefined && path.length > outer.length && outer.every((name, depth) => name === path[depth]);
    if (path.length < shallowest || seen.has(node) || (owner === null && !node.read())) return false;
    seen.add(node);
    if (isInside) return false;
    outer = path;
    return true;
  });
}

/** Only a pointer that starts with a key of the file reaches outside the interactions. A search never does. */
export function reachesOutside(cassette: Cassette, selector: Selector): boolean {
  const first = selector.steps[0]?.choices[0];
  if (!namesField(selector) || first?.kind !== 'name') return false;
  return !/^re(?:quest|sponse)$/.test(first.name) || storedIn(cassette).interactions.length === 0;
}

/** A single value under `/recorder` or `/bookkeeping` is found by its stored path, whichever of the two shows it. */
function ownFields(fields: Fields, owner: Owner, { text, steps: [first, ...steps] }: Selector): Selected<Slot>[] {
  const top = first?.choices[0];
  const stored = fields.interactions()[owner ?? -1]?.stored;
  if (!stored || top?.kind !== 'name' || !/^(?:recorder|bookkeeping)$/.test(top.name)) return [];
  // Lists are shown without their empty items, so a position there need not be the stored one.
  return besideBodies(fields.workspace(), stored, top.name)
    .flatMap((root) => select({ text, steps }, root, openSlot))
    .filter(({ path, node }) => node.read()?.kind === 'scalar' && !path.some((step) => /^\d+$/.test(step)))
    .map(({ path, node }) => ({ path: [top.name, ...path], node }));
}

/** The fields under the pointers that findings have. Those are all that `pick` adds to a decoded interaction. */
export function pickScanned(fields: Fields, owner: Owner, selector: Selector): Selected<Slot>[] {
  if (owner === null && !reachesOutside(fields.cassette, selector)) return [];
  const stored = pickStored(fields, owner, selector);
  if (stored.length > 0 || !namesField(selector)) return stored;
  return [
    ...scannedSlots(fields.workspace(), owner, selector, fields.standsFor),
    ...ownFields(fields, owner, selector),
  ];
}

/**
 * The fields that a selector stands for. A pointer that the stored fields do not have may be a finding's, or else one
 * of the decoded interaction that `diff` and `inspect` show.
 */
function pickReported(fields: Fields, owner: Owner, selector: Selector): Selected<Slot>[] {
  const scanned = pickScanned(fields, owner, selector);
  const isDone =
    scanned.length > 0 || !namesField(selector) || (owner === null && !reachesOutside(fields.cassette, selector));
  if (isDone) return scanned;
  const { cassette, interactions, workspace } = fields;
  const interaction = owner === null ? undefined : interactions()[owner];
  const decoded = interaction
    ? decodeInteraction(interaction, cassette.recorder, NO_MASK)
    : outsideOf(cassette, NO_MASK);
  return selectInTree(selector, decoded).flatMap(({ path, node: value }) => {
    const [side = '', part = ''] = path;
    const isContent = /^re(?:quest|sponse)$/.test(side) && /^(?:body|events|ending|protobuf|query)$/.test(part);
    const sources = !interaction
      ? fields.outside()
      : isContent
        ? (part === 'query' ? [part] : ['body', 'events']).flatMap((name) =>
            storedAt(fields, interaction.index, [side, name]),
          )
        : besideBodies(workspace(), interaction.stored, side);
    return sourcesOf(path, value, sources).map((node) => ({ path, node }));
  });
}

/** As `pickReported`, or else by a pointer that the file had before its recorder was known. */
export function pick(fields: Fields, owner: Owner, selector: Selector): Selected<Slot>[] {
  const picked = pickReported(fields, owner, selector);
  const mayBeGuessed = picked.length === 0 && fields.cassette.recorder.wasGuessed && namesField(selector);
  return mayBeGuessed ? guessedSlots(fields.workspace(), owner, selector) : picked;
}

const membersByName = memoisedByIdentity((slot: Slot) => valuesByKey(slot.members()?.entries ?? []));

/** Every copy of the stored field at a path. */
export const storedAt = (fields: Fields, interaction: number, path: string[]): Slot[] =>
  path.reduce(
    (slots, name, depth) =>
      slots.flatMap((slot) => membersByName(slot).get(holdsHeaders(path, depth) ? name.toLowerCase() : name) ?? []),
    [fields.slots(interaction).whole],
  );

/** Every copy of the field at a path of any report. A list's items count only from its start. */
export function slotsAt(fields: Fields, owner: Owner, path: string[]): Slot[] {
  const stored = owner === null ? [] : storedAt(fields, owner, path);
  if (stored.length > 0 || path.some((step) => /^-\d/.test(step))) return stored;
  return pick(fields, owner, selectorOf(path)).map(({ node }) => node);
}
