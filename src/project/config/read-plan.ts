import { resolve } from 'node:path';
import * as v from 'valibot';
import { jsonText } from '../../document/json-text.js';
import { entries } from '../../document/node.js';
import { detached } from '../../jobs/fields/slot.js';
import { LABEL } from '../../jobs/mask/mask.js';
import { compileCondition } from '../../jobs/patch/condition.js';
import type { Condition, FieldRule, Operation, Patch, Plan } from '../../jobs/patch/patch.js';
import { parsePointer, parseSelector } from '../../model/selector.js';
import { type ConditionConfig, type ConfigSource, type OperationsSource, operationsSchema } from './schema.js';
import { type FileMatcher, listOf, readSettings, type Spot } from './settings-file.js';

function toCondition({ host, method, path, status, file }: ConditionConfig, spot: Spot, files: FileMatcher): Condition {
  const checked = (key: string, given: (string | number)[], pattern: RegExp, advice: string): string[] | undefined =>
    given.length > 0
      ? given.map((each, index) => (pattern.test(String(each)) ? String(each) : spot.at(key, index).fail(advice)))
      : spot.at(key).node && spot.at(key).fail('must not be empty');
  return compileCondition({
    host: checked('host', listOf(host), /^[^/]+$/, 'must be a host alone, with no scheme or path'),
    method: checked('method', listOf(method), /^[\w*-]+$/, 'must be one method, or a list of them'),
    path: checked('path', listOf(path), /^[/*{]/, 'must start with /'),
    status: checked(
      'status',
      listOf(status),
      /^(?:\d{1,3}|\d[\dxX][xX]|[A-Z_]+)$/,
      'must be a code, or a class such as 4xx',
    ),
    file: file === undefined ? undefined : files(file),
  });
}

function toOperations(source: OperationsSource, list: Spot): Operation[] {
  return source.map((given, index): Operation => {
    const spot = list.at(index);
    const pointer = (key: 'path' | 'from'): string[] => {
      const text = given[key] ?? spot.at(key).fail('is missing');
      return text === '' ? spot.at(key).fail('must name a field') : spot.at(key).attempt(() => parsePointer(text));
    };
    const { op } = given;
    const path = pointer('path');
    if (op === 'remove') return { op, path };
    if (op === 'move' && given.path.startsWith(`${given.from}/`))
      spot.at('path').fail('a value cannot be moved into itself');
    if (op === 'move' || op === 'copy') return { op, path, from: pointer('from') };
    return { op, path, value: detached(spot.at('value').node ?? spot.at('value').fail('is missing')) };
  });
}

function toPatch(given: NonNullable<ConfigSource['patches']>[number], spot: Spot, files: FileMatcher): Patch {
  if (spot.at('set').node?.kind === 'list') spot.at('set').fail('must be a map from selectors to values');
  const sets = entries(spot.at('set').node).map(
    ({ key, value }): FieldRule => ({
      selector: spot.at('set', key.text).attempt(() => parseSelector(key.text)),
      value: detached(value),
    }),
  );
  const removals = listOf(given.remove).map(
    (text, index): FieldRule => ({
      selector: spot.at('remove', index).attempt(() => parseSelector(text)),
    }),
  );
  const operations = toOperations(given.ops ?? [], spot.at('ops'));
  if ((given.set ?? given.remove ?? given.ops) === undefined) spot.fail('needs set, remove or ops');
  const when = given.when && toCondition(given.when, spot.at('when'), files);
  return { origin: `the patch at ${spot.origin}`, when, fields: [...sets, ...removals], operations };
}

export function readPlan({ patches = [], drop = [] }: ConfigSource, spot: Spot, files: FileMatcher): Plan {
  return {
    patches: patches.map((given, index) => toPatch(given, spot.at('patches', index), files)),
    drops: drop.map((given, index) => {
      if (Object.keys(given).length === 0)
        spot.at('drop', index).fail('needs a condition, or it would drop everything');
      return toCondition(given, spot.at('drop', index), files);
    }),
  };
}

const diffPatchSchema = v.array(
  v.looseObject({ file: v.optional(v.string()), interaction: v.nullable(v.number()), patch: operationsSchema }),
);

const isFromDiff = (given: unknown): given is v.InferOutput<typeof diffPatchSchema> =>
  Array.isArray(given) && given[0] instanceof Object && 'patch' in given[0] && !('op' in given[0]);

/** A file of RFC 6902 operations for every interaction, or the patches of single ones that `diff` prints. */
export function readPatchFile(file: string): Patch[] {
  const { value, spot } = readSettings(
    file,
    v.lazy((given) => (isFromDiff(given) ? diffPatchSchema : operationsSchema)),
  );
  if (!isFromDiff(value)) return [{ origin: file, fields: [], operations: toOperations(value, spot) }];
  const isForOneFile = new Set(value.map((each) => each.file)).size === 1;
  return value.map(({ file: named = '', interaction, patch }, index): Patch => {
    const here = spot.at(index, 'patch');
    if (LABEL.test(here.node ? jsonText(here.node) : ''))
      here.fail('holds a masked value; leave that operation out, or make the patch with --reveal');
    // A name can start with a revision, as in `HEAD:spec/a.yaml`.
    const isForFile = (path: string): boolean =>
      isForOneFile || resolve(path) === resolve(named.replace(/^[^:]{2,}:/, ''));
    return {
      origin: `the patch at ${here.origin}`,
      when: (facts) => facts.index === interaction && isForFile(facts.file),
      fields: [],
      operations: toOperations(patch, here),
    };
  });
}
