import { CassetteError } from '../../document/errors.js';
import { toPointer } from '../../model/selector.js';
import type { Owner } from '../fields/fields.js';
import { pick, slotsAt } from '../fields/fields.js';
import { asText } from '../fields/slot.js';
import type { Change, FieldRule } from './patch.js';
import { type State, step } from './state.js';

/** A stream's events have one pointer, though a selector for the body reaches them too. */
const ownPath = (path: string[], isStream: boolean): string[] =>
  isStream && path[1] === 'body' ? path.toSpliced(1, 1) : path;

function changeFields(state: State, interaction: Owner, { selector, value }: FieldRule): Change[] | undefined {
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
    const side = state.interactions()[interaction ?? -1]?.[given[0] === 'request' ? 'request' : 'response'];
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
  interactions: Owner[],
  rule: FieldRule,
): { state: State; changes: Change[]; isMatched: boolean } {
  const { state, result } = naming(rule.selector.text, () =>
    step(given, (each) => interactions.map((index) => changeFields(each, index, rule))),
  );
  return { state, changes: result.flatMap((changes) => changes ?? []), isMatched: result.some(Boolean) };
}
