import { type Value, visit } from '../../codecs/layers.js';
import { splitUrl } from '../../codecs/url-text.js';
import { valuesByKey } from '../../document/group.js';
import type { Node } from '../../document/node.js';
import { entries, textOf } from '../../document/node.js';
import { newScalar } from '../../document/tree-edit.js';
import { pairListsOf, requestsOf } from '../../model/stored.js';
import type { DocumentValue } from '../../scan/view.js';
import { storedAt } from '../fields/fields.js';
import { storedPairsSlot } from '../fields/pairs.js';
import type { Slot } from '../fields/slot.js';
import { asText, stringsIn } from '../fields/slot.js';
import type { Change } from './patch.js';
import { type State, step } from './state.js';

type Pairs = Map<string, string[]>;

function pairsIn(slots: Slot[]): Pairs {
  const members = slots.flatMap((slot) => slot.members()?.entries ?? []);
  return valuesByKey(
    members.flatMap(([name, slot]) => {
      const value = slot.read();
      return value ? [[name, asText(value)] as const] : [];
    }),
  );
}

/** What each kind of list repeats, in one state. */
function originals(state: State, index: number, side: 'request' | 'response'): Record<string, Pairs> {
  const at = (...path: string[]): Slot[] => storedAt(state, index, [side, ...path]);
  const isForm = /form/.test(state.interactions()[index]?.[side].contentType() ?? '');
  const [query, form] = [at('query').slice(0, 1), isForm ? at('body').slice(0, 1) : []];
  const cookies = at('headers', side === 'request' ? 'cookie' : 'set-cookie');
  return { query: pairsIn(query), form: pairsIn(form), mixed: pairsIn([...form, ...query]), cookies: pairsIn(cookies) };
}

/** Brings one list in step. Adding is a step of its own, since it cannot share a place with removing. */
function mirror(copy: Slot, before: Pairs, after: Pairs, isAdding: boolean, mayBeEmpty: boolean): void {
  const held = valuesByKey(copy.members()?.entries ?? []);
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const [values = [], slots = []] = [after.get(name), held.get(name)];
    if (values.join('\0') === before.get(name)?.join('\0')) continue;
    const [first] = values;
    const isNew = !before.has(name) && slots.length === 0 && (held.size > 0 || mayBeEmpty);
    if (isAdding && isNew && first !== undefined) copy.add?.(name, newScalar(first));
    for (const [position, slot] of isAdding ? [] : slots.entries()) {
      const value = values[position] ?? values.at(-1);
      if (value === undefined) slot.remove();
      else if (!slot.holds(newScalar(value))) slot.set(newScalar(value));
    }
  }
}

function mirrorLists(old: State, state: State, index: number, isAdding: boolean): void {
  const workspace = state.workspace();
  const { interactions } = workspace.view;
  const stored = interactions[index];
  for (const message of stored ? [...requestsOf(stored), stored.response] : []) {
    const side = message === stored?.response ? 'response' : 'request';
    const lists = (['query', 'form', 'cookies', 'mixed'] as const)
      .map((kind) => [kind, pairListsOf(message, kind)] as const)
      .filter(([, nodes]) => nodes.length > 0);
    if (lists.length === 0) continue;
    const [before, after] = [originals(old, index, side), originals(state, index, side)];
    for (const [kind, nodes] of lists) {
      for (const node of nodes) {
        const copy = storedPairsSlot(workspace, node, false, message.wrapping);
        mirror(copy, before[kind] ?? new Map(), after[kind] ?? new Map(), isAdding, kind === 'query');
      }
    }
  }
}

const targetOf = (url: string): string => splitUrl(url).rest;
const hostOf = (url: string): string => splitUrl(url).host;

const LEADS_TO_URL = /^(?:location|referer)$/i;
const REPEATS_URL = /^(?:host|:authority|:path|url)$/i;

/** A recorder's own field is taken for a copy if it holds just what one would, and is not deep in some other data. */
function mayRepeatUrl({ part: { scope, role, scalars } }: DocumentValue): boolean {
  if (!scope) return role !== 'key';
  const members = entries(scope.message?.node).map(({ value }) => value);
  return scalars.some((node) => members.includes(node) && !scope.stored.url.includes(node));
}

/** The fields that repeat an interaction's URL, and those of others that lead to it. */
function mirrorUrls(old: State, state: State, indexes: number[]): void {
  const workspace = state.workspace();
  const everywhere = new Map<string, string>();
  const within = new Map<number | undefined, Map<string, string>>();
  for (const index of indexes) {
    const [before = '', after = ''] = [old, state].map((each) => each.interactions()[index]?.url);
    if (before === after) continue;
    within.set(index, new Map([String, targetOf, hostOf].map((form) => [form(before), form(after)])));
    everywhere.set(before, after);
    if (before.includes('?')) everywhere.set(targetOf(before), targetOf(after));
  }
  for (const top of within.size > 0 ? workspace.view.values : []) {
    if (top.part.path?.[1] === 'body' || top.part.path?.[1] === 'events') continue;
    const isRaw = top.part.binary || top.part.declared === 'header-line';
    for (const value of isRaw ? top.children : [top]) {
      const { name = '', text } = value.part;
      const index = top.part.scope?.index;
      const own = within.get(index);
      const isOwnField = !isRaw && mayRepeatUrl(top);
      const [[url = '', newUrl = ''] = []] = own ?? [];
      const fresh =
        ((isOwnField || REPEATS_URL.test(name)) && own?.get(text)) ||
        ((isOwnField || LEADS_TO_URL.test(name)) && everywhere.get(text)) ||
        // The error of a call that failed can quote its URL.
        (url && text === state.interactions()[index ?? -1]?.error ? text.replaceAll(url, () => newUrl) : undefined);
      if (fresh !== undefined && fresh !== text && text !== '') workspace.textSlot(value).set(newScalar(fresh));
    }
  }
}

/** A field of the response that repeats its Location header. */
function mirrorRedirects(old: State, state: State, indexes: number[]): void {
  for (const index of indexes) {
    const [before, after] = [old, state].map((each) => each.interactions()[index]?.response.headers().get('location'));
    const response = before && before !== after ? state.interactions()[index]?.stored.response : undefined;
    for (const { value } of entries(response?.node))
      if (textOf(value) === before && !response?.bodies.includes(value))
        state
          .workspace()
          .nodeSlot(value)
          .set(newScalar(after ?? ''));
  }
}

/** Protobuf has no field names, so where a message is also kept as JSON, its copy is found by value. */
function mirrorProtobuf(state: State, changes: Change[]): void {
  const workspace = state.workspace();
  const keyOf = (index: number | undefined, side: string | undefined, text: string): string =>
    `${index} ${side} ${text}`;
  const fresh = new Map<string, Node>();
  for (const { interaction, path, before, after } of changes) {
    const value = after?.kind === 'scalar' ? after : newScalar('');
    if (!/^\d+$/.test(path.at(-1) ?? '') || path.some((step, depth) => depth > 1 && !/^\d+$/.test(step)))
      for (const text of stringsIn(before)) fresh.set(keyOf(interaction ?? undefined, path[0], text), value);
  }
  const isBytes = ({ part }: DocumentValue): boolean => part.contentType === 'application/x-protobuf';
  for (const top of fresh.size > 0 ? workspace.view.values.filter(isBytes) : []) {
    visit(top, (value: Value) => {
      const slot = value.part.layer === 'protobuf' ? workspace.textSlot(value) : undefined;
      const replacement = slot && fresh.get(keyOf(top.part.scope?.index, top.part.path?.[0], slot.text()));
      if (replacement && !slot.holds(replacement)) slot.set(replacement);
    });
  }
}

/** Brings in step what recorders keep twice. `old` is the state before the changes. */
export function mirrorChanges(old: State, patched: State, changes: Change[]): State {
  const indexes = [...new Set(changes.flatMap(({ interaction }) => interaction ?? []))];
  const plans: ((state: State) => void)[] = [
    (state) => mirrorUrls(old, state, indexes),
    (state) => mirrorRedirects(old, state, indexes),
    (state) => mirrorProtobuf(state, changes),
    ...[false, true].map((isAdding) => (state: State) => {
      for (const index of indexes) mirrorLists(old, state, index, isAdding);
    }),
  ];
  return plans.reduce((state, plan) => step(state, plan).state, patched);
}
