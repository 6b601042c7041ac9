import { createRequire } from 'node:module';
import type * as JsonPath from 'jsonpath-plus';
import { CassetteError } from '../document/errors.js';
import { once } from '../document/memo.js';
import type { Json } from '../document/value.js';

/** Whether a member of a map or a list passes a JSONPath filter. */
export type FilterTest = (name: string, value: Json) => boolean;

const library = once((): typeof JsonPath => createRequire(import.meta.url)('jsonpath-plus'));

/** What an expression that is sound in itself throws for a member that lacks a field. */
const MISSING_FIELD = /Cannot read properties|is not a function/;

/** Compiles `?(expression)`. The library's errors can quote a cassette's values, so none of them is passed on. */
export function compileFilter(source: string): FilterTest {
  const path = `$[${source}]`;
  const test = (name: string, value: Json, ignoreEvalErrors = true): boolean =>
    library().JSONPath<unknown[]>({ path, json: { [name]: value }, eval: 'safe', ignoreEvalErrors }).length > 0;
  if (/@(?:root|parent|path)/.test(source))
    throw new CassetteError('a filter sees only the member itself, as @, and its name, as @property');
  const invalid = new CassetteError('not a valid filter; write one as in [?(@.role=="user")]');
  // The library cuts a path up by pattern, and would evaluate a piece of an expression that holds `)]`.
  if (library().JSONPath.toPathArray(path)[1] !== source || /^\?\(\s*\)$/.test(source)) throw invalid;
  try {
    test('0', {}, false);
  } catch (error) {
    if (!(error instanceof Error && MISSING_FIELD.test(error.message))) throw invalid;
  }
  return test;
}
