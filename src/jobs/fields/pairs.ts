import type { Value } from '../../codecs/layers.js';
import { formPart, percentPart } from '../../codecs/percent.js';
import type { PairRange } from '../../codecs/url-text.js';
import { pairRanges } from '../../codecs/url-text.js';
import { groupBy } from '../../document/group.js';
import { once } from '../../document/memo.js';
import { get, items, type Node, type Scalar, textOf } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import type { Range } from '../../document/splice.js';
import { childrenOf, newList, newMap, newScalar } from '../../document/tree-edit.js';
import type { Wrapping } from '../../model/stored.js';
import { asLine, asText, groupSlot, type Member, mergedEntries, type Slot } from './slot.js';
import { offsetOf, type Workspace } from './workspace.js';

const SYNTAXES = {
  form: { pair: undefined, separator: '&', toPart: formPart },
  cookie: { pair: /([^;=\s][^;=]*)(=[^;]*)?/g, separator: '; ', toPart: percentPart },
};

/** Rails, PHP and Stripe write `user[name]`, which is then `name` below `user` too. */
function withNested(offset: number, members: Member[]): Member[] {
  const nested = members.flatMap(([name, slot]) => {
    const [, outer, inner, rest = ''] = /^([^[]+)\[([^\]]*)\](.*)/.exec(name) ?? [];
    return outer === undefined || inner === undefined ? [] : { outer, member: [inner + rest, slot] satisfies Member };
  });
  const groups = Array.from(
    groupBy(nested, ({ outer }) => outer),
    ([outer, inside]): Member => {
      const entries = (): Member[] =>
        withNested(
          offset,
          inside.map(({ member }): Member => [member[0], member[1]]),
        );
      return [outer, { ...groupSlot(offset, () => ({ isList: false, entries: entries() })), read: () => undefined }];
    },
  );
  return [...members, ...groups];
}

/** The pairs of a query, form or Cookie header. With `mark`, that character precedes them whenever there are any. */
export function encodedPairs(
  workspace: Workspace,
  value: Value,
  range: Range,
  syntax: keyof typeof SYNTAXES,
  mark = '',
): Slot {
  const { text } = value.part;
  const { pair, separator, toPart } = SYNTAXES[syntax];
  const pairs = pairRanges(text, range, pair);
  const isMarked = mark !== '' && text[range.start - 1] === mark;
  const cut = workspace.cutter(value, pairs, { start: range.start - Number(isMarked), end: range.end });

  const toMember = ({ start, nameEnd, end }: PairRange, index: number): Member => {
    const name = toPart(text, start, nameEnd, {}).text;
    const part = toPart(text, Math.min(nameEnd + 1, end), end, { name, role: syntax });
    const slot = workspace.textSlot(workspace.adopt(value, part));
    const set: Slot['set'] = (fresh) =>
      nameEnd < end
        ? slot.set(fresh)
        : workspace.splice(value, { start: end, end, insert: `=${encodeURIComponent(asText(fresh))}` });
    const remove = (): boolean => {
      cut(index);
      return true;
    };
    return [name, { ...slot, set, remove }];
  };

  let count = pairs.length;
  return groupSlot(
    offsetOf(value),
    once(() => ({ isList: false, entries: withNested(offsetOf(value), pairs.map(toMember)) })),
    (name, fresh) => {
      const before = count++ > 0 ? separator : isMarked ? '' : mark;
      const insert = `${before}${encodeURIComponent(name)}=${encodeURIComponent(asText(fresh))}`;
      workspace.splice(value, { start: range.end, end: range.end, insert });
      return true;
    },
  );
}

/** The query of a value that is a URL, the end of one, or a request line. */
export function querySlot(workspace: Workspace, value: Value): Slot {
  const { text } = value.part;
  const end = text.search(/#| HTTP\/[\d.]+$|$/);
  const start = text.slice(0, end).indexOf('?') + 1 || end;
  return encodedPairs(workspace, value, { start, end }, 'form', '?');
}

/** One value under a name, and the nodes that must go for the name to be gone. */
interface StoredPair {
  name: string;
  value: Scalar;
  nodes: Node[];
  isLine?: boolean;
}

/** How a recorder writes a map's values. WireMock wraps those of a request in matchers. */
export type ValueShape = 'list' | 'text' | 'matcher' | Wrapping;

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

function storedPairs(node: Node, shape: ValueShape): StoredPair[] {
  const unwrapped = (value: Node): Node => (typeof shape === 'object' ? newList(shape.valuesIn(value)) : value);
  if (node.kind === 'map')
    return mergedEntries(node).flatMap(({ key, value }) => named(key, unwrapped(value), [value]));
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
  const slot = content ? workspace.textSlot(content) : workspace.nodeSlot(value);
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
        [get(sample, 'key') ? 'key' : 'name', newScalar(name)],
        ['value', text],
      ]),
    ];
  return isLines(all) ? [newScalar(`${name}: ${asText(text)}\r\n`)] : [newScalar(name), text];
}

function newValue(text: Node, shape: ValueShape, sample: Node | undefined): Node {
  if (typeof shape === 'object') return shape.wrap(text);
  if (shape === 'matcher') return newMap([['equalTo', text]]);
  return (sample ? sample.kind === 'list' : shape === 'list') ? newList([text]) : text;
}

/** Go looks a header up in this spelling alone. */
const canonical = (name: string): string => name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());

/** Headers, parameters or cookies, in any of the shapes that recorders store them in. */
export function storedPairsSlot(workspace: Workspace, outer: Node, isHeaders: boolean, shape: ValueShape): Slot {
  const { document, view } = workspace;
  const node = innerList(outer);
  const pairs = storedPairs(node, shape);
  const toMember = (pair: StoredPair): Member => [
    isHeaders ? pair.name.toLowerCase() : pair.name,
    pairSlot(workspace, pair, isHeaders),
  ];

  const add: Slot['add'] = (given, fresh) => {
    const isLowerCase = pairs.length > 0 && pairs.every(({ name }) => name === name.toLowerCase());
    const key = isHeaders && !isLowerCase ? canonical(given) : given;
    const text = newScalar(isHeaders ? asLine(fresh) : asText(fresh));
    const value = newValue(text, shape, node.kind === 'map' ? node.entries[0]?.value : undefined);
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
