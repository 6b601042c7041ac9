import { fromBytes, toBytes } from '../../codecs/codec.js';
import { jsonSource } from '../../codecs/json.js';
import { openOnce, type Value } from '../../codecs/layers.js';
import { readJson } from '../../document/json.js';
import { once } from '../../document/memo.js';
import type { Node } from '../../document/node.js';
import { lenientText } from '../../document/scalar-text.js';
import { newScalar } from '../../document/tree-edit.js';
import { encodedPairs, querySlot } from './encoded-pairs.js';
import { partSlots } from './part-slots.js';
import { asList, groupSlot, type Slot } from './slot.js';
import { nodeSlot } from './tree-slots.js';
import { asText } from './values.js';
import { offsetOf, type Workspace } from './workspace.js';
import { xmlSlot } from './xml-slots.js';

export interface TextSlot extends Slot {
  text(): string;
  holdsJson(): boolean;
  /** Its JSON if it holds any, or else its text. */
  decoded(): Node;
}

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

export function unwrap(workspace: Workspace, value: Value, passes: (inner: Value) => boolean = () => true): Value {
  const inner = unwrapOnce(workspace, value);
  return inner && passes(inner) ? unwrap(workspace, inner, passes) : value;
}

function jsonSlot(workspace: Workspace, value: Value): Slot | undefined {
  const source = value.part.binary ? undefined : jsonSource(value.part.text);
  const tree = source === undefined ? undefined : readJson(source);
  if (source === undefined || !tree || !('roots' in tree)) return undefined;
  const holder = workspace.holderIn(value, source, tree);
  const roots = tree.roots.map((root) => nodeSlot(workspace, holder, root));
  return roots.length === 1 ? roots[0] : groupSlot(offsetOf(value), () => asList(roots));
}

function structureOf(workspace: Workspace, value: Value): Slot | undefined {
  const { text, name = '' } = value.part;
  const layer = value.children[0]?.part.layer;
  if (layer === 'form') return encodedPairs(workspace, value, { start: 0, end: text.trimEnd().length }, 'form');
  if (layer === 'cookie' && !/set/i.test(name))
    return encodedPairs(workspace, value, { start: 0, end: text.length }, 'cookie');
  if (/^\s*<[?!\w]/.test(text) && !value.part.binary) return xmlSlot(workspace, value);
  const query = once(() => querySlot(workspace, value));
  if (layer === 'url' && /^[^\s?]*\?\S+$/.test(text))
    return groupSlot(offsetOf(value), () => ({ isList: false, entries: [['query', query()]] }));
  return partSlots(workspace, value);
}

/** A value that is text or bytes. Removing it leaves it empty. */
export function textSlot(workspace: Workspace, stored: Value): TextSlot {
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
