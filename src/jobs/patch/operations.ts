import { groupBy } from '../../document/group.js';
import type { Node } from '../../document/node.js';
import { toPointer } from '../../model/selector.js';
import type { Member, Slot } from '../fields/slot.js';
import { asText, isSameValue } from '../fields/slot.js';
import type { Change, Operation } from './patch.js';
import { type State, step } from './state.js';

const byName = new WeakMap<Slot, Map<string, Member[]>>();

function membersNamed(slot: Slot, name: string): Slot[] {
  const index = byName.get(slot) ?? groupBy(slot.members()?.entries ?? [], ([each]) => each);
  byName.set(slot, index);
  return index.get(name)?.map(([, member]) => member) ?? [];
}

/** Every copy of the field at a path. */
export const slotsAt = (state: State, interaction: number, path: string[]): Slot[] =>
  path.reduce(
    (slots, name, depth) =>
      slots.flatMap((slot) => membersNamed(slot, depth === 2 && path[1] === 'headers' ? name.toLowerCase() : name)),
    [state.slots(interaction).whole],
  );

export const passes = (state: State, interaction: number, { path, value }: { path: string[]; value: Node }): boolean =>
  slotsAt(state, interaction, path).some((slot) => slot.holds(value) || isSameValue(slot.read(), value));

function replace(slots: Slot[], value: Node): boolean {
  for (const slot of slots) if (!slot.holds(value)) slot.set(value);
  return slots.length > 0;
}

function add(state: State, interaction: number, path: string[], value: Node): boolean {
  const name = path.at(-1) ?? '';
  const parents = slotsAt(state, interaction, path.slice(0, -1));
  const existing = parents[0]?.members()?.isList ? [] : slotsAt(state, interaction, path);
  return replace(existing, value) || parents.filter((parent) => parent.add?.(name, value)).length > 0;
}

function remove(slots: Slot[]): boolean {
  for (const slot of slots) slot.remove();
  return slots.length > 0;
}

export interface Outcome {
  state: State;
  changes: Change[];
  /** The interactions for which the operation could not be done. */
  failed: number[];
}

/** Applies one operation of RFC 6902 to each of the interactions. */
export function applyOperation(given: State, interactions: number[], operation: Operation): Outcome {
  const { path } = operation;
  const read = (from: string[]): Map<number, Node | undefined> =>
    new Map(interactions.map((index) => [index, slotsAt(given, index, from)[0]?.read()]));
  const old = read(path);
  const sources = 'from' in operation ? read(operation.from) : undefined;
  const valueFor = (index: number): Node | undefined => ('value' in operation ? operation.value : sources?.get(index));

  function apply(state: State, index: number): boolean {
    const value = valueFor(index);
    if (operation.op === 'remove') return remove(slotsAt(state, index, path));
    if (!value) return false;
    if (operation.op === 'test') return passes(state, index, { path, value });
    return operation.op === 'replace' ? replace(slotsAt(state, index, path), value) : add(state, index, path, value);
  }

  const from = operation.op === 'move' ? operation.from : undefined;
  const vacated = step(given, (state) =>
    interactions.map((index) => from && remove(slotsAt(state, index, from))),
  ).state;
  const { state, result: failed } = step(vacated, (each) => interactions.filter((index) => !apply(each, index)));
  const shown =
    'value' in operation
      ? asText(operation.value)
      : 'from' in operation
        ? `the value of ${toPointer(operation.from)}`
        : '';
  const changes = interactions.flatMap((interaction): Change[] => {
    const [before, after] = [old.get(interaction), valueFor(interaction)];
    const moved: Change[] = from
      ? [{ kind: 'ops', interaction, path: from, before: after, after: undefined, shown: '' }]
      : [];
    const isIdle =
      operation.op === 'test' || state === given || (operation.op === 'replace' && isSameValue(before, after));
    return isIdle ? [] : [...moved, { kind: 'ops', interaction, path, before, after, shown }];
  });
  return { state, changes, failed };
}
