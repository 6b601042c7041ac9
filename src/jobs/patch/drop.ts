import type { Node } from '../../document/node.js';
import { replacing, type TreeEdit } from '../../document/tree-edit.js';
import type { Recorder } from '../../model/recorder.js';
import type { StoredInteraction } from '../../model/stored.js';
import { refuse } from './slot.js';
import { type State, step } from './state.js';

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
