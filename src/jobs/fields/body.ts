import { base64Part } from '../../codecs/base64.js';
import { toBytes, unwrapped } from '../../codecs/codec.js';
import { hexPart } from '../../codecs/hex.js';
import type { Value } from '../../codecs/layers.js';
import { type Node, scalarsOf } from '../../document/node.js';
import { childrenOf, newScalar, treeEditor } from '../../document/tree-edit.js';
import type { Message } from '../../model/message.js';
import type { StoredMessage } from '../../model/stored.js';
import { asList, detached, groupSlot, refuse, type Slot } from './slot.js';
import { unwrapOnce } from './text.js';
import type { Workspace } from './workspace.js';

const bytesIn = ({ part }: Value): Buffer => (part.binary ? toBytes(part.text) : Buffer.from(part.text));

/** Base64 or hex that is too short for scanning to take it for that. */
function shortEncoding(workspace: Workspace, value: Value, payload: Buffer): Value | undefined {
  const { text } = value.part;
  const encoding = (['base64', 'hex'] as const).find((each) => Buffer.from(text, each).equals(payload));
  const toPart = encoding === 'hex' ? hexPart : base64Part;
  const range = { start: 0, end: text.trimEnd().length };
  return encoding && workspace.adopt(value, toPart(text, range, unwrapped(value.part, encoding)));
}

/** The layer that holds what the client got. Bytes alone cannot tell a recorder's base64 from the body's own. */
function payloadValue(workspace: Workspace, value: Value, payload: Buffer): Value | undefined {
  if (bytesIn(value).equals(payload)) return value;
  // Polly keeps a list of chunks inside a string.
  const [chunks, other] = value.children;
  const inner = unwrapOnce(workspace, value) ?? (chunks?.part.role === 'body' && !other ? chunks : undefined);
  return (inner && payloadValue(workspace, inner, payload)) ?? shortEncoding(workspace, value, payload);
}

function textBody(workspace: Workspace, value: Value): Slot {
  const slot = workspace.textSlot(value);
  return { ...slot, read: slot.decoded };
}

/** A body that is stored as text, or raw inside its message. An empty one counts as absent. */
export function storedTextBody(workspace: Workspace, value: Value, plain: Message): Slot[] {
  const slot = textBody(workspace, payloadValue(workspace, value, plain.payload().bytes) ?? value);
  return slot.holds(newScalar('')) ? [] : [slot];
}

function bodySlot(workspace: Workspace, message: StoredMessage, node: Node, plain: Message): Slot[] {
  const { document } = workspace;
  const first = node.kind === 'map' ? undefined : node.kind === 'list' ? node.items[0] : node;
  const value = first?.kind === 'scalar' && first.type !== 'number' ? document.valueAt(first) : undefined;
  if (node.kind === 'scalar' && node.type === 'null') return [];
  if (value && node.kind === 'scalar') return storedTextBody(workspace, value, plain);
  const joined = value && !plain.payload().rebuilt && payloadValue(workspace, value, plain.payload().bytes);
  if (joined) return storedTextBody(workspace, joined, plain);
  const slot = workspace.nodeSlot(node);
  const set: Slot['set'] = (fresh) =>
    node === message.node ? refuse('it cannot be replaced as a whole; name its fields') : slot.set(fresh);
  const remove = (): boolean => {
    set(newScalar('null', 'null'));
    return true;
  };
  return [{ ...slot, set, remove }];
}

/** The body, and each other copy of it. */
export const bodySlots = (workspace: Workspace, message: StoredMessage, plain: Message): Slot[] =>
  message.bodies.flatMap((node) => (node ? bodySlot(workspace, message, node, plain) : []));

/** An event's own item in its list, which may be a record around it with a name and a time. */
function itemAround(workspace: Workspace, event: Node): { item: Node; list: Node } {
  const parent = workspace.layout().places.get(event)?.parent ?? refuse('its list was not found');
  return parent.kind === 'list' ? { item: event, list: parent } : itemAround(workspace, parent);
}

/** The events of a stream that the recorder stores one by one. */
export function storedEventsSlot(workspace: Workspace, events: Node[]): Slot {
  const { document } = workspace;
  const toSlot = (node: Node): Slot => ({
    ...workspace.nodeSlot(node),
    remove() {
      document.edit({ kind: 'remove', node: itemAround(workspace, node).item });
      return true;
    },
  });
  const add: Slot['add'] = (name, value) => {
    const position = Number(name);
    const neighbour = events[position] ?? events.at(-1);
    if (!neighbour) return false;
    const { item, list } = itemAround(workspace, neighbour);
    const [like = value] = treeEditor([{ kind: 'replace', node: neighbour, value }])([item]);
    const index = childrenOf(list).indexOf(item) + Number(position === events.length);
    if (list.kind === 'list') document.edit({ kind: 'insert', node: list, index, value: detached(like) });
    return true;
  };
  return groupSlot(scalarsOf(events.slice(0, 1))[0]?.start ?? 0, () => asList(events.map(toSlot)), add);
}
