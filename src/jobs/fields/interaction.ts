import type { Value } from '../../codecs/layers.js';
import { once } from '../../document/memo.js';
import { entries, type Node, scalarsOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import type { Message } from '../../model/message.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import { otherHeadersOf, pairListsOf, requestsOf } from '../../model/stored.js';
import { bodySlots, storedEventsSlot, storedTextBody } from './body.js';
import { encodedPairs, querySlot, storedPairsSlot } from './pairs.js';
import { partSlot } from './parts.js';
import { asLine, asList, groupSlot, type Member, mapSlot, refuse, type Slot, withoutValue } from './slot.js';
import { methodSlot, statusSlot, urlSlot } from './start-line.js';
import type { Workspace } from './workspace.js';

const valueAt = ({ document }: Workspace, node: Node | string | undefined): Value | undefined =>
  typeof node === 'object' && node.kind === 'scalar' ? document.valueAt(node) : undefined;

const rawParts = (raw: Value | undefined, step: string): Value[] =>
  raw?.children.filter(({ part }) => part.path?.[0] === step) ?? [];

function rawHeaders(workspace: Workspace, raw: Value): Slot {
  const toMember = (value: Value): Member => [value.part.path?.[1] ?? '', partSlot(workspace, raw, value)];
  return mapSlot(
    raw.part.start,
    () => rawParts(raw, 'headers').map(toMember),
    (name, value) => {
      const end = /\r?\n(?=\r?\n)/.exec(raw.part.text);
      if (end)
        workspace.splice(raw, { start: end.index, end: end.index, insert: `${end[0]}${name}: ${asLine(value)}` });
      return end !== null;
    },
  );
}

function querySlots(workspace: Workspace, { stored }: Interaction, request: StoredMessage): Slot[] {
  const lists = pairListsOf(request, 'query');
  const listed = lists.map((node) => storedPairsSlot(workspace, node, false, request.wrapping));
  const rawQuery = valueAt(workspace, request.rawQuery);
  if (rawQuery) return [encodedPairs(workspace, rawQuery, { start: 0, end: rawQuery.part.text.length }, 'form')];
  const [target] = rawParts(valueAt(workspace, request.node), 'url');
  const url = target ?? (request.rawQuery ? undefined : valueAt(workspace, stored.url.at(-1)));
  // HAR's list repeats the URL's query. The others stand in its place.
  const isListedOnly = lists.some(({ kind }) => kind === 'map') && !url?.part.text.includes('?');
  return url && !isListedOnly ? [querySlot(workspace, url), ...listed] : listed;
}

const all = (name: string, slots: (Slot | undefined)[]): Member[] =>
  slots.flatMap((slot): Member[] => (slot ? [[name, slot]] : []));

function contentMembers(workspace: Workspace, message: StoredMessage, plain: Message): Member[] {
  const raw = valueAt(workspace, message.node);
  const { wrapping } = message;
  const headers = raw
    ? rawHeaders(workspace, raw)
    : message.headers && storedPairsSlot(workspace, message.headers, true, wrapping);
  const texts = [
    ...rawParts(raw, 'body').flatMap((value) => storedTextBody(workspace, value, plain)),
    ...bodySlots(workspace, message, plain),
  ];
  const forms = pairListsOf(message, 'form')
    .map((node) => storedPairsSlot(workspace, node, false, wrapping))
    .filter((form) => form.members()?.entries.length);
  // A form's fields follow its text afterwards, when that is replaced as a whole.
  const bodies = [...texts, ...forms.map((form) => (texts.length > 0 ? { ...form, holds: () => true } : form))];
  const stored = (message.events ?? []).filter((node) => node !== undefined);
  if (stored.length === 0) {
    const isStream = plain.events().length > 0;
    const events = bodies.flatMap((body) => (isStream ? (body.members()?.entries ?? []) : []));
    return [...all('headers', [headers]), ...all('body', bodies), ...events];
  }
  // A selector for the body reaches a stream however its recorder stores it.
  const events = all('events', [storedEventsSlot(workspace, stored)]);
  const asBody = mapSlot(events[0]?.[1].offset ?? 0, () => events);
  return [...all('headers', [headers]), ...all('body', [...bodies, asBody]), ...events];
}

function otherCopies(workspace: Workspace, message: StoredMessage): Member[] {
  const { wrapping } = message;
  // A new header goes with the message's own alone.
  const headers = otherHeadersOf(message).map(
    (node): Slot => ({ ...storedPairsSlot(workspace, node, true, wrapping), add: () => false }),
  );
  const raw = valueAt(workspace, message.rawHead);
  const targets = raw && !raw.part.text.includes('\n') ? [raw] : rawParts(raw, 'url');
  // A stub has cookies in place of the header.
  const cookies = message.hasMatchers ? pairListsOf(message, 'cookies') : [];
  const asHeader = (node: Node): Slot =>
    mapSlot(0, () => [['cookie', storedPairsSlot(workspace, node, false, wrapping)]]);
  return [
    ...all('headers', [
      ...headers,
      raw && rawHeaders(workspace, raw),
      ...cookies.filter((node) => entries(node).length > 0).map(asHeader),
    ]),
    ...all(
      'query',
      targets.map((target) => querySlot(workspace, target)),
    ),
  ];
}

/** The texts and tool arguments that a client puts together from a stream's events. */
function joinedTexts(workspace: Workspace, stored: StoredInteraction, offset: number): Member[] {
  const joined = workspace.joinedIn(stored.response).map((value) => workspace.textSlot(value));
  if (joined.length === 0) return [];
  const list = withoutValue(groupSlot(offset, () => asList(joined)));
  const inBody: Slot = {
    ...withoutValue(mapSlot(offset, () => [['joined', list]])),
    holds: () => true,
    remove: () => false,
  };
  return [
    ['joined', list],
    ['body', inBody],
  ];
}

/** A message whose copies are further entries, so that whatever picks one picks them all. */
function messageSlot(offset: number, members: () => Member[]): Slot {
  const group = mapSlot(offset, members);
  return { ...group, remove: () => refuse('no recorder can do without it; use drop for a whole interaction') };
}

const SHARED_NAME = /^(?:request|response|method|url|status|headers|body)$/i;

/** The fields that only one recorder has. What the shared pointers stand for is reached through those alone. */
function ownMembers(
  workspace: Workspace,
  stored: StoredInteraction,
  node: Node | undefined,
  shared: Member[],
): Member[] {
  const taken = new Set([stored.request, stored.response].flatMap((side) => [side.node, side.headers, ...side.bodies]));
  const own = entries(node).filter(
    ({ key, value }) => !SHARED_NAME.test(key.text) && !taken.has(value) && !shared.some(([name]) => name === key.text),
  );
  return own.map(({ key, value }) => [key.text, workspace.nodeSlot(value)]);
}

export interface InteractionSlots {
  shared: Slot;
  whole: Slot;
}

/** An interaction under the pointers that it has in every format, without and with its recorder's own fields. */
export function interactionSlots(workspace: Workspace, interaction: Interaction): InteractionSlots {
  const { stored } = interaction;
  const start = stored.node ?? stored.request.node;
  const offset = start
    ? workspace.document.offsetOf(start) || (scalarsOf([start]).find((each) => each.end > 0)?.start ?? 0)
    : 0;
  const request = once(() =>
    requestsOf(stored).flatMap((message) => [
      ...all('method', [methodSlot(workspace, interaction, message, offset)]),
      ...all('url', [urlSlot(workspace, interaction, message, offset)]),
      ...all('query', querySlots(workspace, interaction, message)),
      ...contentMembers(workspace, message, interaction.request),
      ...otherCopies(workspace, message),
    ]),
  );
  const response = once(() => [
    ...all('status', [statusSlot(workspace, interaction, offset)]),
    ...contentMembers(workspace, stored.response, interaction.response),
    ...otherCopies(workspace, stored.response),
    ...joinedTexts(workspace, stored, offset),
  ]);
  const withOwn = (node: Node | undefined, shared: Member[]): Member[] => [
    ...shared,
    ...ownMembers(workspace, stored, node, shared),
  ];
  const sides = (sent: () => Member[], received: () => Member[]): Member[] => [
    ['request', messageSlot(offset, sent)],
    ['response', messageSlot(offset, received)],
  ];
  const wholeSides = sides(
    () => withOwn(stored.request.node, request()),
    () => withOwn(stored.response.node, response()),
  );
  return {
    shared: messageSlot(offset, () => sides(request, response)),
    whole: messageSlot(offset, () =>
      withOwn(stored.node, [
        ...wholeSides,
        ...all('recordedAt', [stored.recordedAt && workspace.nodeSlot(stored.recordedAt)]),
      ]),
    ),
  };
}
