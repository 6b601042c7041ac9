import { CassetteError } from '../../document/errors.js';
import type { Node } from '../../document/node.js';
import { newList, newMap } from '../../document/tree-edit.js';
import type { Members } from '../../model/select.js';

/** A place in the decoded interaction. Its edits are noted in a workspace, and take effect when that is committed. */
export interface Slot {
  /** Where it is in the cassette's text, as nearly as its layers tell. */
  offset: number;
  read(): Node | undefined;
  /** Whether setting this value would change nothing. */
  holds(value: Node): boolean;
  members(): Members<Slot> | undefined;
  set(value: Node): void;
  /** Returns whether there was anything to remove. */
  remove(): boolean;
  /** Adds a member that is not there yet. Returns whether that can be done here. */
  add?(name: string, value: Node): boolean;
}

export type Member = [name: string, slot: Slot];

export function refuse(reason: string): never {
  throw new CassetteError(reason);
}

export const asList = (slots: Slot[]): Members<Slot> => ({
  isList: true,
  entries: slots.map((slot, index) => [String(index), slot]),
});

/** The position that an `add` operation names, if a list of this length has it. */
export function positionIn(name: string, length: number): number | undefined {
  const index = name === '-' ? length : /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : Number.NaN;
  return index <= length ? index : undefined;
}

export function readMembers({ isList, entries }: Members<Slot>): Node {
  const values = new Map<string, Node>();
  for (const [name, slot] of entries) {
    const value = values.get(name) ?? slot.read();
    if (value) values.set(name, value);
  }
  return isList ? newList([...values.values()]) : newMap([...values]);
}

/** Members that the recorder stores apart, or in a shape of its own. */
export function groupSlot(offset: number, members: () => Members<Slot>, add?: Slot['add']): Slot {
  let cached: Members<Slot> | undefined;
  const open = (): Members<Slot> => (cached ??= members());
  return {
    offset,
    read: () => readMembers(open()),
    holds: () => false,
    members: open,
    set: () => refuse('it cannot be replaced as a whole; name its fields'),
    remove: () => open().entries.filter(([, slot]) => slot.remove()).length > 0,
    ...(add ? { add } : {}),
  };
}
