import { fromBytes, toBytes } from '../../codecs/codec.js';
import { openOnce, type Value } from '../../codecs/layers.js';
import { once } from '../../document/memo.js';
import type { Node } from '../../document/node.js';
import { lenientText, plainText } from '../../document/scalar-text.js';
import { childrenOf, newScalar } from '../../document/tree-edit.js';
import { encodedPairs, querySlot } from './pairs.js';
import { partSlots } from './parts.js';
import type { TextSlot } from './slot.js';
import {
  asList,
  asText,
  detached,
  groupSlot,
  isSameValue,
  type Member,
  mapSlot,
  mergedEntries,
  type Slot,
  wholeOf,
} from './slot.js';
import type { Holder, Openers } from './workspace.js';
import { offsetOf, type Workspace } from './workspace.js';
import { xmlSlot } from './xml.js';

/** The same value with one layer taken off. An empty one has none yet, as scanning passes it over. */
export function unwrapOnce(workspace: Workspace, value: Value): Value | undefined {
  const [first] = value.children;
  if (first) return first.part.wrapped || first.part.declared === 'chunks' ? first : undefined;
  const [part] = value.problem ? [] : openOnce(value.part).parts;
  return part?.wrapped ? workspace.adopt(value, part) : undefined;
}

/** Base64, hex and compression may be what the client sees. A YAML tag or a charset never is. */
const isTransparent = ({ part, parent }: Value): boolean =>
  /^(?:!!binary|utf-16|)$/.test(part.layer ?? '') && (!part.fixedLength || Boolean(parent?.part.fixedLength));

function unwrap(workspace: Workspace, value: Value, passes: (inner: Value) => boolean = () => true): Value {
  const inner = unwrapOnce(workspace, value);
  return inner && passes(inner) ? unwrap(workspace, inner, passes) : value;
}

function jsonSlot(workspace: Workspace, value: Value): Slot | undefined {
  const holder = workspace.jsonIn(value);
  if (!holder) return undefined;
  const roots = holder.roots.map((root) => nodeSlot(workspace, holder, root));
  return roots.length === 1 ? roots[0] : groupSlot(offsetOf(value), () => asList(roots));
}

function structureOf(workspace: Workspace, value: Value): Slot | undefined {
  const { text, name = '' } = value.part;
  const layer = value.children[0]?.part.layer;
  if (layer === 'form') return encodedPairs(workspace, value, { start: 0, end: text.trimEnd().length }, 'form');
  if (layer === 'cookie' && !/set/i.test(name))
    return encodedPairs(workspace, value, { start: 0, end: text.length }, 'cookie');
  if (/^\s*<[?!\w]/.test(text) && !value.part.binary) return xmlSlot(workspace, value);

  if (layer === 'url' && /^[^\s?]*\?\S+$/.test(text))
    return mapSlot(offsetOf(value), () => [['query', querySlot(workspace, value)]]);
  return partSlots(workspace, value);
}

/** A value that is text or bytes. Removing it leaves it empty. */
function textSlot(workspace: Workspace, stored: Value): TextSlot {
  const own = once(() => unwrap(workspace, stored, isTransparent));
  const innermost = once(() => unwrap(workspace, stored));
  const json = once(() => jsonSlot(workspace, innermost()));
  const structure = once(() => json() ?? structureOf(workspace, innermost()));
  const text = (): string => (own().part.binary ? lenientText(toBytes(own().part.text)) : own().part.text);
  const holdsJson = (): boolean => innermost() === own() && json() !== undefined;

  function write(fresh: string): void {
    const { part } = own();
    workspace.splice(own(), {
      start: 0,
      end: part.text.length,
      insert: part.binary ? fromBytes(Buffer.from(fresh)) : fresh,
    });
  }

  return {
    get offset() {
      return offsetOf(stored);
    },
    spot: wholeOf(stored),
    text,
    holdsJson,
    read: () => newScalar(text()),
    decoded: () => (holdsJson() && json()?.read()) || newScalar(text()),
    holds: (value) =>
      text() === asText(value) || (value.kind !== 'scalar' && holdsJson() && Boolean(json()?.holds(value))),
    members: () => structure()?.members(),
    set: (value) => write(asText(value)),
    remove() {
      if (text() !== '') write('');
      return text() !== '';
    },
    add: (name, value) => structure()?.add?.(name, value) ?? false,
  };
}

function adder(node: Node, holder: Holder): Slot['add'] {
  return (key, value) => {
    if (node.kind === 'map') holder.edit({ kind: 'append', node, key, value });
    else if (node.kind === 'list' && Number(key) <= node.items.length)
      holder.edit({ kind: 'insert', node, index: Number(key), value });
    else return false;
    return true;
  };
}

/** A JSON or YAML node. A string opens further if it holds JSON, a form or the like. */
function nodeSlot(workspace: Workspace, holder: Holder, node: Node): Slot {
  const value = node.kind === 'scalar' && node.type === 'string' ? holder.valueAt(node) : undefined;
  const text = value && !value.part.declared?.match(/chunks|lines/) ? textSlot(workspace, value) : undefined;
  const toSlot = (child: Node): Slot => nodeSlot(workspace, holder, child);
  // A string that held JSON is still a string to the client, which parses it.
  const staysText = (fresh: Node): boolean => fresh.kind !== 'scalar' && text?.holdsJson() === true;
  return {
    get offset() {
      return holder.offsetOf(node);
    },
    get spot() {
      return node.kind === 'scalar' ? holder.spotOf(node) : undefined;
    },
    read: () => detached(node),
    holds: (fresh) => (text && staysText(fresh) ? text.holds(fresh) : isSameValue(detached(node), fresh)),
    members: once(() => {
      if (node.kind === 'scalar') return text?.members();
      if (node.kind === 'list') return asList(childrenOf(node).map(toSlot));
      const entries = mergedEntries(node).map(({ key, value }): Member => [plainText(key), toSlot(value)]);
      return { isList: false, entries };
    }),
    set(fresh) {
      const isPlainText = fresh.kind === 'scalar' && fresh.type === 'string' && /^[ -~]*$/.test(fresh.text);
      // Editing the text keeps a YAML scalar's style.
      if (text && (staysText(fresh) || (holder.isDocument && isPlainText))) text.set(fresh);
      else holder.edit({ kind: 'replace', node, value: fresh });
    },
    remove() {
      holder.edit({ kind: 'remove', node });
      return true;
    },
    add: text?.add ?? adder(node, holder),
  };
}

export const OPENERS: Openers = { textSlot, nodeSlot };
