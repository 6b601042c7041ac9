import { get, items, type Node, textOf } from '../../../document/node.js';
import {
  cassetteCommand,
  type HookManager,
  isTrue,
  type ManagerEntry,
  readConfig,
  textsOf,
  toYaml,
} from './manager.js';

/** The hooks that this package's .pre-commit-hooks.yaml offers. */
const OFFERED = new Map([
  ['cassette-check', 'cassette check --cassettes-only'],
  ['cassette-redact', 'cassette redact --cassettes-only'],
]);

/** Python's leading `(?x)` and `(?i)` are common in these configs. Gives nothing for syntax that JavaScript lacks. */
function pythonPattern(source: string): RegExp | undefined {
  const [, flags = '', rest = source] = /^\s*\(\?([a-z]+)\)(.*)$/s.exec(source) ?? [];
  const compact = flags.includes('x') ? rest.replace(/(\\.|\[(?:\\.|[^\]])*\])|#.*|\s+/g, '$1') : rest;
  try {
    return new RegExp(compact, flags.includes('i') ? 'i' : '');
  } catch {
    return undefined;
  }
}

/** Projects often exclude their cassettes from every hook, at the top of the config. */
function fileFilter(levels: (Node | undefined)[]): (path: string) => boolean {
  const patterns = (key: string): RegExp[] =>
    levels.flatMap((level) => textsOf(get(level, key))).flatMap((source) => pythonPattern(source) ?? []);
  const [wanted, excluded] = [patterns('files'), patterns('exclude')];
  return (path) => wanted.every((pattern) => pattern.test(path)) && !excluded.some((pattern) => pattern.test(path));
}

function entryOf(hook: Node, root: Node | undefined): ManagerEntry | [] {
  const entry = textOf(get(hook, 'entry')) ?? OFFERED.get(textOf(get(hook, 'id')) ?? '');
  const command = cassetteCommand([entry, ...textsOf(get(hook, 'args'))].join(' '));
  if (!command) return [];
  const stages = textsOf(get(hook, 'stages') ?? get(root, 'default_stages'));
  if (stages.length > 0 && !stages.some((stage) => /^(?:pre-)?commit$/.test(stage)))
    return { command, limits: [], problem: 'its entry is not for the pre-commit stage' };
  const takesNoNames = get(hook, 'pass_filenames') && !isTrue(get(hook, 'pass_filenames'));
  if (takesNoNames && isTrue(get(hook, 'always_run'))) return { command, limits: [] };
  const limits = ['files', 'exclude', 'types', 'types_or', 'exclude_types'].filter(
    (key) => get(hook, key) ?? get(root, key),
  );
  return { command, limits, covers: limits.length > 0 ? fileFilter([root, hook]) : undefined };
}

export const preCommit: HookManager = {
  name: 'pre-commit',
  configFiles: ['.pre-commit-config.yaml'],
  startedBy: /\bhook-impl\b|\b(?:pre[-_]commit|prek) run\b/,
  setUp: 'run `pre-commit install`',
  findEntries(top, config) {
    const root = readConfig(top, config);
    return items(get(root, 'repos'))
      .flatMap((repo) => items(get(repo, 'hooks')))
      .flatMap((hook) => entryOf(hook, root));
  },
  entryFor(command, isFix) {
    const how = isFix ? { require_serial: true } : { pass_filenames: false, always_run: true };
    const hook = { id: 'cassette', name: 'cassette', entry: command, language: 'system', ...how };
    return toYaml({ repos: [{ repo: 'local', hooks: [hook] }] });
  },
};
