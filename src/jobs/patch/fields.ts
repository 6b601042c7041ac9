import { CassetteError } from '../../document/errors.js';
import { type Selected, type Selector, select, toPointer } from '../../model/selector.js';
import type { Slot } from '../fields/slot.js';
import { asText } from '../fields/slot.js';
import { slotsAt } from './operations.js';
import type { Change, FieldRule } from './patch.js';
import { type State, step } from './state.js';

/** `/request/headers` and the like. A field of a body is one step further down. */
const FRAME_DEPTH = 2;

/** What a selector picks, leaving out what lies inside something else that it picks. */
export function pick(state: State, interaction: number, selector: Selector): Selected<Slot>[] {
  const { shared, whole } = state.slots(interaction);
  // `$..name` must not reach the names in HAR's list of cookies, nor `$..status` the HTTP status.
  const isSpeltOut = selector.steps
    .slice(0, FRAME_DEPTH)
    .every(({ isDeep, choices }) => !isDeep && choices[0]?.kind === 'name');
  const shallowest = selector.steps.at(-1)?.isDeep ? FRAME_DEPTH + 1 : 0;
  const found = select(selector, isSpeltOut ? whole : shared, (slot) => slot.members());
  const seen = new Set<Slot>();
  let outer: string[] | undefined;
  return found.filter(({ path, node }) => {
    const isInside =
      outer !== undefined && path.length > outer.length && outer.every((name, depth) => name === path[depth]);
    if (path.length < shallowest || seen.has(node)) return false;
    seen.add(node);
    if (isInside) return false;
    outer = path;
    return true;
  });
}

/** A stream's events have one pointer, though a selector for the body reaches them too. */
const ownPath = (path: string[], isStream: boolean): string[] =>
  isStream && path[1] === 'body' ? path.toSpliced(1, 1) : path;

function changeFields(state: State, interaction: number, { selector, value }: FieldRule): Change[] | undefined {
  const picked = pick(state, interaction, selector);
  const isByPosition = selector.steps
    .at(-1)
    ?.choices.every((choice) => choice.kind === 'slice' || (choice.kind === 'name' && /^-?\d+$/.test(choice.name)));
  const isListAt = (path: string[]): boolean => Boolean(slotsAt(state, interaction, path)[0]?.members()?.isList);
  const changes = new Map<string, Change>();
  for (const { path: given, node: slot } of picked) {
    const before = slot.read();
    if (value ? slot.holds(value) : !slot.remove()) continue;
    if (value) slot.set(value);
    const side = state.interactions()[interaction]?.[given[0] === 'request' ? 'request' : 'response'];
    const path = ownPath(given, /^(?:events|joined)$/.test(given[2] ?? '') && side?.body().kind === 'stream');
    const change: Change = {
      kind: value ? 'set' : 'remove',
      interaction,
      path,
      before,
      after: value,
      isRepeating: !value && isByPosition && isListAt(given.slice(0, -1)),
      shown: value ? asText(value) : '',
    };
    if (!changes.has(toPointer(path))) changes.set(toPointer(path), change);
  }
  return picked.length > 0 ? [...changes.values()] : undefined;
}

/** Runs a step, and says in any error which of the user's lines it came from. */
export function naming<T>(subject: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof CassetteError ? new CassetteError(`cannot apply ${subject}: ${error.message}`) : error;
  }
}

export function applyFieldRule(
  given: State,
  interactions: number[],
  rule: FieldRule,
): { state: State; changes: Change[]; isMatched: boolean } {
  const { state, result } = naming(rule.selector.text, () =>
    step(given, (each) => interactions.map((index) => changeFields(each, index, rule))),
  );
  return { state, changes: result.flatMap((changes) => changes ?? []), isMatched: result.some(Boolean) };
}
