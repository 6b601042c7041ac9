import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import picomatch from 'picomatch';
import * as v from 'valibot';
import { parseDocument, readSource } from '../../document/document.js';
import { CassetteError, safeMessage } from '../../document/errors.js';
import { jsonText } from '../../document/json-text.js';
import { entries, items, type Node, scalarsOf } from '../../document/node.js';
import { lineFinder } from '../../document/splice.js';
import { childrenOf, newMap } from '../../document/tree-edit.js';
import { DISK } from '../../io/disk.js';
import { looksRandom } from '../../scan/randomness.js';

type Key = string | number;

/** A place in a settings file, which knows how to report a mistake there. */
export interface Spot {
  node: Node | undefined;
  /** The file and line. */
  origin: string;
  at(...keys: Key[]): Spot;
  fail(message: string): never;
  /** Reports what the action throws as a mistake here. */
  attempt<T>(action: () => T): T;
}

export function suggestion(given: string, valid: readonly string[]): string {
  const nearest = closest(given, [...valid]);
  const isNear = distance(given.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, nearest.length / 2);
  if (valid.length > 12 || isNear) return `did you mean "${nearest}"?`;
  return `did you mean "${nearest}"? The choices are ${valid.join(', ')}`;
}

function spotAt(
  originOf: (line: number) => string,
  lineAt: (offset: number) => number,
  node: Node | undefined,
  line: number,
  label: string,
): Spot {
  const origin = originOf(line);
  const spot: Spot = {
    node,
    origin,
    at(key, ...rest) {
      // One value may stand for a list of one.
      if (key === undefined || (typeof key === 'number' && node?.kind !== 'list')) return spot;
      const entry = entries(node).find((each) => each.key.text === key);
      const child = typeof key === 'number' ? items(node)[key] : entry?.value;
      const start = (entry?.key ?? (child && scalarsOf([child])[0]))?.start;
      const shown = looksRandom(String(key)) ? '***' : String(key);
      const step =
        typeof key === 'number' ? `[${key}]` : /^[\w$*]+$/.test(shown) ? `${label && '.'}${shown}` : ` ${shown}`;
      return spotAt(originOf, lineAt, child, start ? lineAt(start) : line, label + step).at(...rest);
    },
    fail(message) {
      throw new CassetteError(`${origin}: ${label && `${label}: `}${message}`);
    },
    attempt(action) {
      try {
        return action();
      } catch (error) {
        return spot.fail(safeMessage(error));
      }
    },
  };
  return spot;
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'a map',
};

/** Valibot's own messages quote the input, which may be a secret. */
function describeIssue(issue: v.BaseIssue<unknown>, validKeys: string[]): string {
  const key = issue.path?.at(-1);
  if (issue.kind === 'validation') return issue.message;
  if (key?.origin === 'key')
    return issue.expected === 'never' ? `unknown key; ${suggestion(String(key.key), validKeys)}` : 'is missing';
  const choices = Array.from(issue.expected?.matchAll(/"([^"]*)"/g) ?? [], ([, choice = '']) => choice);
  if (choices.length > 0) return `not a valid choice; ${suggestion(String(issue.input), choices)}`;
  return `must be ${(issue.expected ?? '')
    .replace(/[()]/g, '')
    .split(' | ')
    .map((kind) => KINDS[kind] ?? kind)
    .join(' or ')}`;
}

/** The keys of the map that a path leads to in a schema. */
function keysAt(schema: object, [step, ...rest]: unknown[]): string[] {
  const inner = 'wrapped' in schema ? schema.wrapped : undefined;
  if (inner instanceof Object) return keysAt(inner, step === undefined ? [] : [step, ...rest]);
  const members = new Map<unknown, unknown>(
    'entries' in schema && schema.entries instanceof Object ? Object.entries(schema.entries) : [],
  );
  if (step === undefined) return [...members.keys()].map(String).filter((key) => key !== '$schema');
  const next = 'item' in schema ? schema.item : members.get(step);
  return next instanceof Object ? keysAt(next, rest) : [];
}

/** A parser would keep one of two equal keys, and the patch or rule that is lost would be a leak. */
function refuseRepeats(spot: Spot, lineAt: (offset: number) => number): void {
  const keys = entries(spot.node).map(({ key }) => key);
  const repeat = keys.find((key, index) => keys.findIndex(({ text }) => text === key.text) < index);
  if (repeat) spot.at(repeat.text).fail(`is given again on line ${lineAt(repeat.start)}`);
  for (const index of (spot.node ? childrenOf(spot.node) : []).keys())
    refuseRepeats(spot.at(keys[index]?.text ?? index), lineAt);
}

function parse(file: string, read: () => Buffer): { root: Node; text: string } {
  try {
    const { roots, text } = parseDocument(readSource(read()), file);
    const [root = newMap([]), extra] = roots.filter((each) => each.kind !== 'scalar' || each.type !== 'null');
    if (extra) throw new CassetteError('it must be one document');
    // A key whose items are all commented out has no value.
    const given = entries(root).filter(({ value }) => value.kind !== 'scalar' || value.type !== 'null');
    return { root: root.kind === 'map' ? { kind: 'map', entries: given } : root, text };
  } catch (error) {
    throw new CassetteError(`${file}: ${safeMessage(error)}`);
  }
}

export interface Settings<Value> {
  value: Value;
  spot: Spot;
}

/** Reads JSON or YAML that must fit a schema. */
export const readSettings = <S extends v.GenericSchema>(file: string, schema: S): Settings<v.InferOutput<S>> =>
  validate(
    parse(file, () => readFileSync(file)),
    (line) => `${file}:${line}`,
    schema,
  );

/** Holds an object to the same schema as a file, with the same messages. */
export function settingsFrom<S extends v.GenericSchema>(
  given: object,
  name: string,
  schema: S,
): Settings<v.InferOutput<S>> {
  function serialise(): Buffer {
    try {
      return Buffer.from(JSON.stringify(given));
    } catch {
      throw new CassetteError('must hold only what JSON can');
    }
  }
  return validate(parse(name, serialise), () => name, schema);
}

function validate<S extends v.GenericSchema>(
  { root, text }: { root: Node; text: string },
  originOf: (line: number) => string,
  schema: S,
): Settings<v.InferOutput<S>> {
  const lineAt = lineFinder(text);
  const spot = spotAt(originOf, lineAt, root, 1, '');
  refuseRepeats(spot, lineAt);
  const result = v.safeParse(schema, JSON.parse(jsonText(root)));
  if (result.success) return { value: result.output, spot };
  // A misspelt key is also a missing one, and the spelling is the more useful thing to hear about.
  const issue = result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0];
  const path = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? key : String(key)));
  const isListAsMap = spot.at(...path.slice(0, -1)).node?.kind === 'list' && issue.path?.at(-1)?.origin === 'key';
  if (isListAsMap) return spot.at(...path.slice(0, -1)).fail('must be a map');
  return spot.at(...path).fail(describeIssue(issue, keysAt(schema, path.slice(0, -1))));
}

export const listOf = <T>(given: T | T[] | undefined): T[] =>
  given === undefined ? [] : Array.isArray(given) ? given : [given];

export type FileMatcher = (globs: string | string[]) => (file: string) => boolean;

/** Globs start at the config's folder. A folder stands for all that is in it, and `!` makes an exception. */
export function fileMatcher(configFile: string): FileMatcher {
  const base = DISK.identify(dirname(resolve(configFile)));
  const forms = (globs: string[]): string[] =>
    globs.flatMap((given) => {
      const glob = given.replace(/^\.\/|\/$/g, '');
      // As in .gitignore, a bare `*.yaml` is for every folder.
      const anchored = glob.includes('/') || !glob.includes('*') ? glob : `**/${glob}`;
      return [anchored, `${anchored}/**`];
    });
  return (given) => {
    const globs = listOf(given);
    const exceptions = globs.flatMap((glob) => (glob.startsWith('!') ? glob.slice(1) : []));
    const isMatch = picomatch(forms(globs.filter((glob) => !glob.startsWith('!'))), {
      dot: true,
      ignore: forms(exceptions),
    });
    return (file) => {
      const absolute = isAbsolute(file) ? DISK.identify(file) : resolve(file);
      return [relative(base, absolute), absolute].some(
        (path, index) => (index === 0 || globs.some(isAbsolute)) && isMatch(path.split(sep).join('/')),
      );
    };
  };
}
