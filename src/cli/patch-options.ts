import { CassetteError } from '../document/errors.js';
import { readJson } from '../document/json.js';
import type { Node } from '../document/node.js';
import { newScalar } from '../document/tree-edit.js';
import { detached } from '../jobs/fields/slot.js';
import type { FieldRule, Patch } from '../jobs/patch/patch.js';
import { selectorFrom } from '../model/selector.js';

export interface PatchOptions {
  set?: string[];
  remove?: string[];
  patch?: string[];
  filterHeader?: string[];
  filterQuery?: string[];
}

/** JSON if it is that, and otherwise text. */
function valueFrom(text: string): Node {
  const tree = /^(?:[[{"]|-?\d|(?:true|false|null)$)/.test(text) && !/^-?0\d/.test(text) ? readJson(text) : undefined;
  const [root, extra] = tree && 'roots' in tree && tree.comments.length === 0 ? tree.roots : [];
  return root && !extra ? detached(root) : newScalar(text);
}

/** In a JSONPath, an equals sign in a filter or between brackets belongs to the selector. */
const PATH_BEFORE_VALUE = /^(?:[^=[]|\[\s*\?\((?:'[^']*'|"[^"]*"|[^'"])*?\)\s*\]|\[[^\]]*\]?)*/;

function setting(text: string): FieldRule {
  const selector = (text.startsWith('$') ? PATH_BEFORE_VALUE : /^[^=]*/).exec(text)?.[0] ?? '';
  const parsed = selectorFrom('--set', selector);
  if (selector === text) throw new CassetteError('--set takes SELECTOR=VALUE');
  return { selector: parsed, value: valueFrom(text.slice(selector.length + 1)) };
}

/** As in VCR.py, a name alone removes, and a name with a value replaces. */
function filter(flag: string, sides: string[], field: string, text: string): FieldRule {
  const [name = '', value] = text.split(/=(.*)/s);
  if (name === '') throw new CassetteError(`${flag} takes a name`);
  const steps = [sides, [field], [name]].map((names) => ({
    isDeep: false,
    choices: names.map((each) => ({ kind: 'name', name: each }) as const),
  }));
  return { selector: { text: `${flag} ${name}`, steps }, ...(value === undefined ? {} : { value: newScalar(value) }) };
}

export async function patchesFrom(options: PatchOptions): Promise<Patch[]> {
  const fields = [
    ...(options.set ?? []).map(setting),
    ...(options.remove ?? []).map((text) => ({ selector: selectorFrom('--remove', text) })),
    ...(options.filterHeader ?? []).map((text) => filter('--filter-header', ['request', 'response'], 'headers', text)),
    ...(options.filterQuery ?? []).map((text) => filter('--filter-query', ['request'], 'query', text)),
  ];
  const files = options.patch
    ? options.patch.flatMap((await import('../project/config/read-plan.js')).readPatchFile)
    : [];
  return [...files, ...(fields.length > 0 ? [{ origin: 'the command line', fields, operations: [] }] : [])];
}
