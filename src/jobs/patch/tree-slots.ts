import { once } from '../../document/memo.js';
import type { Entry, Node } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import { childrenOf } from '../../document/tree-edit.js';
import { asList, type Member, positionIn, type Slot } from './slot.js';
import { textSlot } from './text-slots.js';
import { detached, isSameValue } from './values.js';
import type { Holder, Workspace } from './workspace.js';

/** A map's entries with those that YAML's `<<` merges in. */
export function mergedEntries(node: Node | undefined): Entry[] {
  if (node?.kind !== 'map') return [];
  return node.entries.flatMap((entry) => {
    if (entry.key.text !== '<<' || entry.key.style !== 'plain') return entry;
    return (entry.value.kind === 'list' ? entry.value.items : [entry.value]).flatMap(mergedEntries);
  });
}

function adder(node: Node, holder: Holder): Slot['add'] {
  return (key, value) => {
    const index = node.kind === 'list' ? positionIn(key, node.items.length) : undefined;
    if (node.kind === 'map') holder.edit({ kind: 'append', node, key, value });
    else if (node.kind === 'list' && index !== undefined) holder.edit({ kind: 'insert', node, index, value });
    else return false;
    return true;
  };
}

/** A JSON or YAML node. A string opens further if it holds JSON, a form or the like. */
export function nodeSlot(workspace: Workspace, holder: Holder, node: Node): Slot {
  const value = node.kind === 'scalar' && node.type === 'string' ? holder.valueAt(node) : undefined;
  const text = value && !value.part.declared?.match(/chunks|lines/) ? textSlot(workspace, value) : undefined;
  const toSlot = (child: Node): Slot => nodeSlot(workspace, holder, child);
  // A string that held JSON is still a string to the client, which parses it.
  const staysText = (fresh: Node): boolean => fresh.kind !== 'scalar' && text?.holdsJson() === true;
  return {
    get offset() {
      return holder.offsetOf(node);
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
