// Finds the stored fields behind the pointers that reports have and the stored fields do not.
import type { Value } from '../../codecs/layers.js';
import { lineage, visit } from '../../codecs/layers.js';
import { groupBy } from '../../document/group.js';
import { memoisedByIdentity } from '../../document/memo.js';
import type { Node } from '../../document/node.js';
import { scalarsOf } from '../../document/node.js';
import { plainText } from '../../document/scalar-text.js';
import { childrenOf } from '../../document/tree-edit.js';
import type { Tree } from '../../document/value.js';
import { canonical, embeddedJson, exactValue } from '../../document/value.js';
import type { Join } from '../../llm/joins.js';
import { pieceAt } from '../../llm/joins.js';
import type { Selected, Selector } from '../../model/selector.js';
import { covers, parseSelector, select } from '../../model/selector.js';
import type { StoredInteraction } from '../../model/stored.js';
import type { View } from '../../scan/view.js';
import { pathOf } from '../../scan/view.js';
import { partSlot } from './parts.js';
import type { Member, Slot } from './slot.js';
import { mapSlot, mergedEntries, ownerOf, withoutValue } from './slot.js';
import type { Holder, Workspace } from './workspace.js';

const byInteraction = memoisedByIdentity(({ values, joins }: View) => ({
  values: groupBy(values, ownerOf),
  joins: groupBy(joins, ({ pieces }) => ownerOf(pieces[0])),
}));

/** A member of JSON is edited as one, so that it can change its type or go with its key. */
export function slotOf(workspace: Workspace, value: Value): Slot {
  const { parent, part } = value;
  const holder = parent ? parent.isTree && workspace.jsonIn(parent) : workspace.document;
  const isOneScalar = holder && part.declared !== 'chunks' && part.declared !== 'lines' && part.role !== 'key';
  const scalar = isOneScalar && scalarsByStart(holder).get(part.start);
  if (scalar) return workspace.nodeSlot(scalar, holder);
  return parent ? partSlot(workspace, parent, value) : workspace.textSlot(value);
}

const scalarsByStart = memoisedByIdentity(
  ({ roots }: Holder) => new Map(scalarsOf(roots).map((each) => [each.start, each])),
);

/** The values that the scanner opened at a pointer: a pair in free text, a parameter of a nested URL, and the like. */
export function scannedSlots(
  workspace: Workspace,
  owner: number | null,
  selector: Selector,
  standsFor: (wanted: string, name: string) => boolean,
): Selected<Slot>[] {
  const last = { ...selector, steps: selector.steps.slice(-1) };
  const found = new Map<Value, string[]>();

  function search(top: Value, join?: Join): void {
    visit(top, (value) => {
      const { path: own, role, text } = value.part;
      const name = own?.at(-1);
      if (
        name === undefined ||
        text === '' ||
        (!covers(last, [name.toLowerCase()], standsFor) && !covers(last, [name], standsFor))
      )
        return;
      // A key has its value's pointer, and is what that means only if it is the secret.
      if (role === 'key' && covers(last, [name])) return;
      const inner = lineage(value);
      // In a joined text, a finding's pointer starts with that of the piece where it begins.
      const { start = 0, end = 0 } = inner[1]?.part ?? {};
      const outers = join ? join.pieces.slice(pieceAt(join, start), pieceAt(join, end - 1) + 1).map(lineage) : [[]];
      const paths = outers.map((outer) => pathOf([...outer, ...inner].map(({ part }) => part)));
      const path = paths.find((each) => each.length === selector.steps.length && covers(selector, each, standsFor));
      // A body that the stored fields do not have is an empty one, such as gzip of nothing.
      if (path && !/^re(?:quest|sponse),body$/.test(path.join())) found.set(value, path);
    });
  }

  const { values, joins } = byInteraction(workspace.view);
  for (const value of values.get(owner) ?? []) search(value);
  for (const join of joins.get(owner) ?? []) search(join.value, join);
  return Array.from(found, ([value, path]) => ({ path, node: slotOf(workspace, value) }));
}

/** A node's slot without some of the nodes below it. What holds one of those cannot be read or changed as a whole. */
export function slotWithout(workspace: Workspace, node: Node, taken: ReadonlySet<unknown>): Slot | undefined {
  const holdsTaken = (each: Node): boolean => taken.has(each) || childrenOf(each).some(holdsTaken);
  if (taken.has(node)) return undefined;
  if (!holdsTaken(node)) return workspace.nodeSlot(node);
  const named: [string, Node][] =
    node.kind === 'list'
      ? node.items.map((item, index) => [String(index), item])
      : mergedEntries(node).map(({ key, value }) => [plainText(key), value]);
  const members = (): Member[] =>
    named.flatMap(([name, child]): Member[] => {
      const slot = slotWithout(workspace, child, taken);
      return slot ? [[name, slot]] : [];
    });
  return withoutValue(mapSlot(0, members));
}

/** The stored form of what a decoded path starts in: one side or all of an interaction, less its bodies. */
export function besideBodies(
  workspace: Workspace,
  { node, request, response }: StoredInteraction,
  top: string,
): Slot[] {
  // A WebSocket's messages may be stored as bodies are.
  const bodies =
    top === 'frames' ? [] : [request, response].flatMap(({ bodies, events = [] }) => [...bodies, ...events]);
  const otherSide = top === 'request' ? response.node : top === 'response' ? request.node : undefined;
  const taken = new Set([...bodies, otherSide === node ? undefined : otherSide]);
  return (node ? [node] : [request.node, response.node]).flatMap(
    (each) => (each && slotWithout(workspace, each, taken)) || [],
  );
}

const EVERYTHING = parseSelector('$..*');

/** The same for a value, whether it is stored as JSON or as text. */
const spelling = (value: Tree): string => canonical(embeddedJson(value) ?? value).replace(/^"([\d.-]+)"$/, '$1');

/** How many steps two paths have in common at their ends, counting either names or positions. */
function sharedEnd(a: string[], b: string[], arePositions: boolean): number {
  const [left = [], right = []] = [a, b].map((path) =>
    path.filter((step) => /^\d+$/.test(step) === arePositions).reverse(),
  );
  const differing = left.findIndex((step, at) => step.toLowerCase() !== right[at]?.toLowerCase());
  return differing < 0 ? left.length : differing;
}

/**
 * The fields that a decoded value came from, such as the events of a stream that was put together. They are those that
 * hold the same value, and whose paths end most like its own.
 */
export function sourcesOf(path: string[], value: Tree, roots: Slot[]): Slot[] {
  const wanted = spelling(value);
  // The decoded interaction has empty members that nothing is stored for.
  if (wanted === '""' || wanted === '{}') return [];
  const equal = roots
    .flatMap((root) => select(EVERYTHING, root, (slot) => slot.members()))
    .flatMap(({ path: own, node: slot }) => {
      const stored = slot.read();
      if (!stored || spelling(exactValue(stored)) !== wanted) return [];
      return { slot, names: sharedEnd(path, own, false), positions: sharedEnd(path, own, true) };
    })
    .sort((a, b) => b.names - a.names || b.positions - a.positions);
  const [best] = equal;
  const slots = [
    ...new Set(
      equal.filter((each) => each.names === best?.names && each.positions === best.positions).map(({ slot }) => slot),
    ),
  ];
  // With no name in common, a number or a short word can be equal by chance.
  const isSure =
    best?.names || (slots.length === 1 && (typeof value === 'string' || wanted.length > 2)) || wanted.length > 12;
  return isSure ? slots : [];
}
