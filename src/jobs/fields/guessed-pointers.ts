import type { Part } from '../../codecs/codec.js';
// Before a recorder had a reader, its pointers came from a guess at its layout. Configs still hold them.
import { lineage, type Value, visit } from '../../codecs/layers.js';
import { asPlainText } from '../../document/document.js';
import { memoisedByIdentity } from '../../document/memo.js';
import { covers, type Selected, type Selector, select } from '../../model/selector.js';
import { generic } from '../../recorders/generic/index.js';
import { pathOf, type View, viewCassette } from '../../scan/view.js';
import type { Slot } from './slot.js';
import { slotOf } from './sources.js';
import type { Workspace } from './workspace.js';

/** JSON and YAML were searched for requests and responses. Any other syntax was read as text. */
const guessOf = memoisedByIdentity(({ cassette }: View) => {
  const isTree = /^(?:json|yaml)$/.test(cassette.document.syntax.name);
  const document = isTree ? cassette.document : asPlainText(cassette.document);
  const { interactions, values } = viewCassette({ document, recorder: generic, recognised: false });
  return {
    isTree,
    values,
    pairs: new Set(interactions.map(({ node }) => node)),
    paths: new Map(isTree ? values.map(({ part }) => [part.start, part.path]) : []),
  };
});

/** Calls `take` for each value below `top` that is a field, with the path that it has if `top` is at `start`. */
function visitFields(top: Value, start: Part['path'], take: (value: Value, path: string[]) => void): void {
  visit(top, (value) => {
    if (value.part.role === 'key' || (value !== top && !value.part.path?.length)) return;
    const [, ...below] = lineage(value).map(({ part }) => part);
    take(value, pathOf([{ ...top.part, path: start }, ...below]));
  });
}

/** The values at a pointer that no stored path spells out, such as a header in a list or a field of a gzipped body. */
function scannedAt(workspace: Workspace, tops: Value[], selector: Selector): Selected<Slot>[] {
  const { isTree, values, paths } = guessOf(workspace.view);
  const isMeant = (path: string[]): boolean => path.length === selector.steps.length && covers(selector, path);
  // Text has no nodes in common with a tree, so a field of it is known by its name and value.
  const identify = ({ part }: Value): string => `${part.name?.toLowerCase()} ${part.text}`;
  const inText = new Map<string, string[]>();
  for (const top of isTree ? [] : values)
    visitFields(top, [], (value, path) => void (isMeant(path) && inText.set(identify(value), path)));

  const found: Selected<Slot>[] = [];
  // A body file was read on its own.
  for (const top of tops)
    visitFields(top, paths.get(top.part.start) ?? [], (value, own) => {
      const path = isMeant(own) ? own : inText.get(identify(value));
      if (path) found.push({ path, node: slotOf(workspace, value) });
    });
  return found;
}

/** Such a pointer starts at an interaction if the guess finds it, and otherwise at the file's root, which is owner null. */
export function guessedSlots(workspace: Workspace, owner: number | null, selector: Selector): Selected<Slot>[] {
  const { view } = workspace;
  const { isTree, pairs } = guessOf(view);
  const node = view.interactions[owner ?? -1]?.node;
  if (owner === null ? pairs.size > 0 : !pairs.has(node)) return [];
  const roots = node ? [node] : isTree ? view.cassette.document.roots : [];
  const stored = roots.flatMap((root) => select(selector, workspace.nodeSlot(root), (slot) => slot.members()));
  const tops = view.values.filter(({ part }) => owner === null || part.scope?.index === owner);
  return stored.length > 0 ? stored : scannedAt(workspace, tops, selector);
}
