import { CassetteError } from '../../document/errors.js';
import { jsonLiteral, jsonText } from '../../document/json-text.js';
import type { Node } from '../../document/node.js';
import { scalarsOf } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import { newList, newMap, newScalar } from '../../document/tree-edit.js';
import type { Members } from '../../model/selector.js';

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

/** The same JSON value, free of the file that it came from. Numbers keep their spelling. */
export function detached(node: Node): Node {
  if (node.kind === 'list') return newList(node.items.map(detached));
  if (node.kind === 'map') return newMap(node.entries.map(({ key, value }) => [plainText(key), detached(value)]));
  const literal = jsonLiteral(node);
  return literal === undefined ? newScalar(plainText(node)) : newScalar(literal, node.type);
}

const isSameNumber = (a: string, b: string): boolean =>
  /^-?\d+$/.test(a) && /^-?\d+$/.test(b) ? BigInt(a) === BigInt(b) : a === b || Number(a) === Number(b);

/** Equality as RFC 6902 has it, for detached values. */
export function isSameValue(a: Node | undefined, b: Node | undefined): boolean {
  if (a?.kind === 'scalar' && b?.kind === 'scalar')
    return a.type === b.type && (a.type === 'number' ? isSameNumber(a.text, b.text) : a.text === b.text);
  if (a?.kind === 'list' && b?.kind === 'list')
    return a.items.length === b.items.length && a.items.every((item, index) => isSameValue(item, b.items[index]));
  if (a?.kind !== 'map' || b?.kind !== 'map') return a === undefined && b === undefined;
  const others = new Map(b.entries.map(({ key, value }) => [key.text, value]));
  return (
    a.entries.length === others.size && a.entries.every(({ key, value }) => isSameValue(value, others.get(key.text)))
  );
}

/** A value for a place that holds only text. */
export const asText = (value: Node): string => (value.kind === 'scalar' ? value.text : jsonText(value));

/** A line break would start another header. */
export function asLine(value: Node): string {
  if (/[\r\n]/.test(asText(value))) throw new CassetteError('a line break cannot go there');
  return asText(value);
}

export const stringsIn = (node: Node | undefined): string[] =>
  node ? scalarsOf([node]).flatMap(({ type, text }) => (type === 'null' || type === 'boolean' ? [] : text)) : [];
