import type { Layout, Scalar, ScalarEdit, SyntaxTree } from './node.js';
import type { Range, Splice } from './splice.js';
import type { TreeEdit } from './tree-edit.js';

/** A notation that files are written in. */
export interface Syntax {
  name: 'json' | 'json5' | 'yaml' | 'toml' | 'nock-script' | 'httprr' | 'tnetstring' | 'node-replay' | 'text';
  /** Its source holds bytes, one to a character. */
  isBinary?: boolean;
  /** An edit may move a map's members. */
  isUnordered?: boolean;
  parse(source: string): SyntaxTree;
  layout(source: string, tree: SyntaxTree): Layout;
  /** Maps ranges of a scalar's text to the source. */
  locator(source: string, scalar: Scalar): (range: Range) => Range;
  write(source: string, edits: ScalarEdit[]): Splice[];
  /** Edits of the tree's shape, where brackets or indentation do not give it. They override the scalar edits inside them. */
  reshape?(source: string, tree: SyntaxTree, edits: ScalarEdit[], treeEdits: readonly TreeEdit[]): Splice[];
}

export const layoutFromParser: Syntax['layout'] = (_source, { places = new Map() }) => ({ places, aliases: [] });
