import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDocument, readSource } from '../../../document/document.js';
import { CassetteError } from '../../../document/errors.js';
import { items, type Node, textOf } from '../../../document/node.js';
import { yamlLibrary } from '../../../document/yaml-library.js';

/** A place in a hook manager's config that runs cassette. */
export interface ManagerEntry {
  command: string;
  /** Why it does not guard commits. */
  problem?: string | undefined;
  /** Settings that may keep some files or commits from it. */
  limits: string[];
  /** Whether it is run on a file, where the limits say so exactly. */
  covers?: ((path: string) => boolean) | undefined;
}

/** A tool that runs a project's hooks from a config file of its own. */
export interface HookManager {
  name: 'lefthook' | 'pre-commit' | 'lint-staged';
  /** From the top of the repository, in the order that the tool tries them. */
  configFiles: string[];
  /** Matches a line of a hook script that starts it. */
  startedBy: RegExp;
  /** What to do when no script does. */
  setUp: string;
  findEntries(top: string, config: string): ManagerEntry[];
  /** The lines for its config that run a check or a redaction. Only for a tool that can overwrite our hook. */
  entryFor?(command: string, isFix: boolean, config: string): string;
  /** What the user should know about the way that a script starts it. */
  caveat?(command: string, line: string): string | undefined;
}

export const firstPresent = (top: string, names: string[]): string | undefined =>
  names.find((name) => existsSync(join(top, name)));

export function readConfig(top: string, name: string): Node | undefined {
  const [root] = parseDocument(readSource(readFileSync(join(top, name))), name).roots;
  if (textOf(root)) throw new CassetteError('not a map of settings');
  return root;
}

export const isTrue = (node: Node | undefined): boolean => /^(?:true|yes|on)$/i.test(textOf(node) ?? '');

/** One text, or a list of them. */
export const textsOf = (node: Node | undefined): string[] =>
  [node, ...items(node)].flatMap((each) => textOf(each) ?? []);

export const toYaml = (value: object): string => yamlLibrary().stringify(value, { lineWidth: 0 }).trimEnd();

/** The part of a shell command that runs cassette, unless its verdict is thrown away. */
export function cassetteCommand(line: string): string | undefined {
  const call = /(?:\bcassette(?:-cli)?(?:@\S+)?|cli\/main\.js)["']? +((?:check|redact)\b[^;&|\n]*)(.*)/;
  const [, args, rest = ''] = call.exec(line) ?? [];
  if (!args || /--(?:dry-run|update-baseline)\b/.test(args) || /^\|\| *(?:true|:|exit 0)/.test(rest)) return undefined;
  return `cassette ${args.trim()}`;
}

export const isRedaction = (command: string): boolean => command.startsWith('cassette redact');
