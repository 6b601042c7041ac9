import { lineage, type Value } from '../../codecs/layers.js';
import { CassetteError } from '../../document/errors.js';
import type { Node } from '../../document/node.js';
import type { Range } from '../../document/splice.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { replacing } from '../../document/tree-edit.js';
import type { Cassette } from '../../model/cassette.js';
import type { Recorder } from '../../model/recorder.js';
import type { StoredInteraction } from '../../model/stored.js';
import type { Match } from '../../scan/detect.js';
import { applyEdits, type Rewritten } from '../edit/apply.js';
import { reread, type Written, withRewritten } from '../edit/reread.js';
import type { Fields } from '../fields/fields.js';
import { fieldsOf } from '../fields/fields.js';
import { refuse } from '../fields/slot.js';
import type { Workspace } from '../fields/workspace.js';

/** A cassette after some edits. A state is never changed: each step gives a new one. */
export interface State extends Fields, Written {
  fileName: string;
  /** What the rules found in the cassette as it was given. */
  found(): Match[];
}

export function stateOf(
  cassette: Cassette,
  fileName: string,
  { output, bodies }: Written,
  found: State['found'] = () => [],
): State {
  return { ...fieldsOf(cassette, found), output, bodies, fileName, found };
}

/** The YAML aliases through which an edit would also change another place. */
function affectedAliases(workspace: Workspace, edited: Value[], treeEdits: TreeEdit[]): Node[] {
  const { text, syntax } = workspace.view.cassette.document;
  if (syntax.name !== 'yaml' || !/[\s[{,]&\S/.test(text)) return [];
  const { aliases, places } = workspace.layout();
  const tops = edited.flatMap((value) => lineage(value)[0]?.part ?? []);
  // Such a body shares its Content-Length with another.
  if (tops.some(({ fixedLength }) => fixedLength)) return aliases.map(({ node }) => node);
  const touched: Range[] = [...tops, ...treeEdits.flatMap(({ node }) => places.get(node) ?? [])];
  const isTouched = (range: Range | undefined): boolean =>
    range !== undefined && touched.some(({ start, end }) => start < range.end && range.start < end);
  return aliases.flatMap(({ node, anchored }) => (isTouched(places.get(anchored)) ? node : []));
}

const after = (state: State, rewritten: Rewritten): State =>
  stateOf(
    reread(state.cassette, rewritten, state.fileName),
    state.fileName,
    withRewritten(state, rewritten),
    state.found,
  );

/** Makes the edits that `plan` notes in the state's slots, and returns what it returned. */
export function step<T>(state: State, plan: (state: State) => T): { state: State; result: T } {
  const result = plan(state);
  const workspace = state.workspace();
  const { edits, treeEdits } = workspace.pending();
  if (edits.size + treeEdits.length === 0) return { state, result };
  const aliases = affectedAliases(workspace, [...edits.keys()], treeEdits);
  const expansions = aliases.map((node): TreeEdit => ({ kind: 'replace', node, value: node }));
  if (aliases.length > 0) return step(after(state, applyEdits(workspace.view, new Map(), expansions)), plan);
  const next = after(state, applyEdits(workspace.view, edits, treeEdits));
  if (next.cassette.failure) throw new CassetteError('the edited file would not read back');
  return { state: next, result };
}

/** The same content without the edits that were noted in it, to try another way from there. */
export const restarted = (state: State): State => stateOf(state.cassette, state.fileName, state, state.found);

function removal({ node, request, response }: StoredInteraction, { whenEmpty }: Recorder, roots: Node[]): TreeEdit[] {
  const isWholeFile = node ? roots.length === 1 && roots[0] === node && whenEmpty !== 'no lines' : !request.node;
  if (isWholeFile && typeof whenEmpty === 'object') return replacing(node, whenEmpty);
  if (isWholeFile) refuse('cannot apply drop: the file is that one interaction; delete it');
  // Requests and responses can be in two lists.
  return (node ? [node] : [request.node, response.node]).flatMap((each) =>
    each ? { kind: 'remove', node: each } : [],
  );
}

/** Removes whole interactions, and keeps what numbers or chains the others valid. */
export function dropInteractions(given: State, indexes: number[]): State {
  return step(given, (state) => {
    const { view, document } = state.workspace();
    const { recorder, document: parsed } = view.cassette;
    const dropped = new Set(indexes.flatMap((index) => view.interactions[index] ?? []));
    const edits = [
      ...[...dropped].flatMap((each) => removal(each, recorder, parsed.roots)),
      ...(recorder.afterDrop?.(view.interactions, dropped) ?? []),
    ];
    for (const edit of edits) document.edit(edit);
  }).state;
}
