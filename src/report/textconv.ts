import type { Tree, TreeMap } from '../document/exact-value.js';
import type { Entry } from '../jobs/review/entry.js';
import { quietMap } from '../jobs/review/hidden.js';
import { noiseAt } from '../jobs/review/noise.js';
import { outline, readable } from './values.js';
import { neutralise } from './wording.js';

const indented = (tree: Tree): string => outline(tree, true).replace(/^(?=.)/gm, '  ');

function entryText({ decoded, label, setting }: Entry): string {
  const quiet = quietMap(decoded, [], (path, value) => noiseAt(path, value, setting));
  return `${neutralise(label)}\n${indented(readable(quiet))}`;
}

/**
 * A cassette for git to compare by line: keys sorted, noise left out and nothing numbered, so that only a real change
 * makes a line differ. Only labels start in the first column, so git quotes them in its hunk headers.
 */
export function textconv(entries: Entry[], { recorder }: TreeMap): string {
  const outside = recorder === undefined ? [] : [`Outside the interactions\n${indented(recorder)}`];
  return [...entries.map(entryText), ...outside].join('\n');
}
