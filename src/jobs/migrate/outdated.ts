import { get, has, items, type Node, textOf } from '../../document/node.js';
import type { Cassette } from '../../model/cassette.js';
import { isDocumentedShape } from '../../recorders/reel/documented.js';

/** By format id: whether a root of the file is in a layout that the recorder has left behind. */
const OLD_LAYOUTS: Record<string, (root: Node) => boolean> = {
  vcrpy: (root) =>
    root.kind === 'list' || items(get(root, 'interactions')).some((item) => has(get(item, 'response'), 'status_code')),
  'ruby-vcr': (root) => root.kind === 'list',
  'go-vcr': (root) => textOf(get(root, 'version')) !== '2',
  // Version 4 wrote the cassette's name, and an empty ErrType that now replays as an error.
  govcr: (root) =>
    has(root, 'Name') || items(get(root, 'Tracks')).some((track) => textOf(get(track, 'ErrType')) === ''),
  reel: isDocumentedShape,
};

export const isOutdated = ({ recorder, document }: Cassette): boolean =>
  document.roots.some((root) => OLD_LAYOUTS[recorder.id]?.(root));
