import { createRequire } from 'node:module';
import type JsonPatch from 'fast-json-patch';
import { once } from '../../document/memo.js';
import type { Node } from '../../document/node.js';
import { toPointer } from '../../model/selector.js';
import { slotsAt } from '../fields/fields.js';
import { asText, isSameValue } from '../fields/slot.js';
import type { Change, Operation } from './patch.js';
import { type State, step } from './state.js';

export const passes = (state: State, interaction: number, { path, value }: { path: string[]; value: Node }): boolean =>
  slotsAt(state, interaction, path).some((slot) => slot.holds(value) || isSameValue(slot.read(), value));

const library = once((): typeof JsonPatch => createRequire(import.meta.url)('fast-json-patch'));

/**
 * The library validates an operation and applies it, but to an outline of the field's parent: given the values, it
 * would round long numbers and lose their spelling. Returns the outline, where `true` is the new value, if it applied.
 */
function applyToOutline(
  op: 'add' | 'replace' | 'remove',
  name: string,
  outline: boolean[] | { field?: boolean },
): typeof outline | undefined {
  // It would read `01` and an empty name as positions, which RFC 6901 forbids.
  if (Array.isArray(outline) && /^(?:0\d|$)/.test(name)) return undefined;
  const path = toPointer([Array.isArray(outline) ? name : 'field']);
  try {
    return library().applyOperation(outline, op === 'remove' ? { op, path } : { op, path, value: true }, true)
      .newDocument;
  } catch {
    return undefined;
  }
}

/** Notes the splices that an operation comes to in every copy of a field. Returns whether it could be done. */
function edit(state: State, index: number, op: 'add' | 'replace' | 'remove', path: string[], value?: Node): boolean {
  const name = path.at(-1) ?? '';
  const [parents, existing] = [slotsAt(state, index, path.slice(0, -1)), slotsAt(state, index, path)];
  const siblings = parents[0]?.members();
  const outline = siblings?.isList ? siblings.entries.map(() => false) : existing.length > 0 ? { field: false } : {};
  const result = applyToOutline(op, name, outline);
  if (!result) return false;
  if (value && op === 'add' && (Array.isArray(result) || existing.length === 0)) {
    const place = Array.isArray(result) ? String(result.indexOf(true)) : name;
    return parents.filter((parent) => parent.add?.(place, value)).length > 0;
  }
  for (const slot of existing) {
    if (!value) slot.remove();
    else if (!slot.holds(value)) slot.set(value);
  }
  return existing.length > 0;
}

interface Outcome {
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
    if (operation.op === 'remove') return edit(state, index, 'remove', path);
    if (!value) return false;
    if (operation.op === 'test') return passes(state, index, { path, value });
    return edit(state, index, operation.op === 'replace' ? 'replace' : 'add', path, value);
  }

  const from = operation.op === 'move' ? operation.from : undefined;
  const vacated = step(given, (state) => interactions.map((index) => from && edit(state, index, 'remove', from))).state;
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
