import { get, items, type Node, type Scalar, textOf } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import { childrenOf, newList, newMap, newScalar } from '../../document/tree-edit.js';
import { groupSlot, type Member, type Slot } from './slot.js';
import { textSlot } from './text-slots.js';
import { mergedEntries, nodeSlot } from './tree-slots.js';
import { asLine, asText } from './values.js';
import type { Workspace } from './workspace.js';

/** One value under a name, and the nodes that must go for the name to be gone. */
interface StoredPair {
  name: string;
  value: Scalar;
  nodes: Node[];
  isLine?: boolean;
}

/** How a recorder writes a map's values. WireMock wraps those of a request in matchers. */
export type ValueShape = 'list' | 'text' | 'matcher';

const HEADER_LINE = /^([^\s:]+):/;

const leavesOf = (node: Node | undefined): Scalar[] =>
  node?.kind === 'scalar'
    ? /null|boolean/.test(node.type)
      ? []
      : [node]
    : node
      ? childrenOf(node).flatMap(leavesOf)
      : [];

const named = (name: Node | undefined, value: Node | undefined, nodes: Node[]): StoredPair[] =>
  name?.kind === 'scalar' ? leavesOf(value).map((leaf) => ({ name: plainText(name), value: leaf, nodes })) : [];

const isLines = (list: Node[]): boolean => list.every((item) => /^(?:[^\s:]+:|HTTP\/|[ \t])/.test(textOf(item) ?? ''));

/** VCR.py 0.x wrote a set of pairs as a list inside a list. */
function innerList(node: Node): Node {
  const [only, other] = items(node);
  return only?.kind === 'list' && !other && only.items.every((item) => item.kind === 'list') ? only : node;
}

function storedPairs(node: Node): StoredPair[] {
  if (node.kind === 'map') return mergedEntries(node).flatMap(({ key, value }) => named(key, value, [value]));
  const list = items(node);
  const areLines = isLines(list);
  return list.flatMap((item, index): StoredPair[] => {
    if (item.kind === 'map')
      return named(get(item, 'name') ?? get(item, 'key'), get(item, 'value') ?? get(item, 'values'), [item]);
    if (item.kind === 'list') return named(item.items[0], item.items[1], [item]);
    const next = list[index + 1];
    if (!areLines) return index % 2 === 0 && next ? named(item, next, [item, next]) : [];
    const name = HEADER_LINE.exec(item.text)?.[1];
    return name ? [{ name, value: item, nodes: [item], isLine: true }] : [];
  });
}

function pairSlot(workspace: Workspace, { value, nodes, isLine }: StoredPair, isHeader: boolean): Slot {
  const { document } = workspace;
  const stored = document.valueAt(value);
  const content = isLine ? stored?.children[0] : stored;
  const slot = content ? textSlot(workspace, content) : nodeSlot(workspace, document, value);
  return {
    ...slot,
    set(fresh) {
      const text = newScalar(isHeader ? asLine(fresh) : asText(fresh));
      if (!isLine || content) slot.set(text);
    },
    remove() {
      for (const node of nodes) document.edit({ kind: 'remove', node });
      return true;
    },
  };
}

/** New members in the shape of those that are there. */
function newItems(all: Node[], name: string, text: Node): Node[] {
  const [sample] = all;
  if (sample?.kind === 'list') return [newList([newScalar(name), text])];
  if (sample?.kind !== 'scalar')
    return [
      newMap([
        ['name', newScalar(name)],
        ['value', text],
      ]),
    ];
  return isLines(all) ? [newScalar(`${name}: ${asText(text)}\r\n`)] : [newScalar(name), text];
}

/** Go looks a header up in this spelling alone. */
const canonical = (name: string): string => name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());

/** Headers, parameters or cookies, in any of the shapes that recorders store them in. */
export function storedPairsSlot(workspace: Workspace, outer: Node, isHeaders: boolean, shape: ValueShape): Slot {
  const { document, view } = workspace;
  const node = innerList(outer);
  const pairs = storedPairs(node);
  const toMember = (pair: StoredPair): Member => [
    isHeaders ? pair.name.toLowerCase() : pair.name,
    pairSlot(workspace, pair, isHeaders),
  ];

  const add: Slot['add'] = (given, fresh) => {
    const isLowerCase = pairs.length > 0 && pairs.every(({ name }) => name === name.toLowerCase());
    const key = isHeaders && !isLowerCase ? canonical(given) : given;
    const text = newScalar(isHeaders ? asLine(fresh) : asText(fresh));
    const sample = node.kind === 'map' ? node.entries[0]?.value : undefined;
    const isListed = sample ? sample.kind === 'list' : shape === 'list';
    const value = shape === 'matcher' ? newMap([['equalTo', text]]) : isListed ? newList([text]) : text;
    if (node.kind === 'scalar') return false;
    if (node.kind === 'map') document.edit({ kind: 'append', node, key, value });
    else if (view.cassette.recorder.writesEmptyMapAsList)
      document.edit({ kind: 'replace', node, value: newMap([[key, value]]) });
    else
      for (const item of newItems(node.items, key, text))
        document.edit({ kind: 'insert', node, index: node.items.length, value: item });
    return true;
  };
  return groupSlot(document.offsetOf(outer), () => ({ isList: false, entries: pairs.map(toMember) }), add);
}
