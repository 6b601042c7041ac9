import type { Layout, Scalar, ScalarEdit, Tree } from './node.js';
import type { Range, Splice } from './splice.js';
/** A notation that files are written in. */
export interface Syntax {
  name: 'json' | 'yaml' | 'httprr' | 'text';
  /** Its source holds bytes, one to a character. */
  isBinary?: boolean;
  parse(source: string): Tree;
  layout(source: string, tree: Tree): Layout;
  /** Maps ranges of a scalar's text to the source. */
  locator(source: string, scalar: Scalar): (range: Range) => Range;
  write(source: string, edits: ScalarEdit[]): Splice[];
}
