import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../../document/group.js';
import { entries, get, items, type Node, textOf } from '../../../document/node.js';
import {
  cassetteCommand,
  firstPresent,
  type HookManager,
  isRedaction,
  isTrue,
  type ManagerEntry,
  readConfig,
  textsOf,
  toYaml,
} from './manager.js';

const configNames = (stem: string): string[] =>
  ['yml', 'yaml', 'json', 'jsonc', 'toml'].flatMap((ending) =>
    ['', '.', '.config/'].map((start) => `${start}${stem}.${ending}`),
  );

const LIMITING = ['glob', 'exclude', 'root', 'files', 'file_types', 'only', 'skip'];

interface Job {
  name: string | undefined;
  node: Node;
  /** The jobs whose groups it is in. */
  parents: Node[];
}

function jobsIn(holder: Node | undefined, parents: Node[]): Job[] {
  const commands = entries(get(holder, 'commands')).map(({ key, value }) => ({ name: key.text, node: value, parents }));
  const jobs = items(get(holder, 'jobs')).flatMap((node) => [
    { name: textOf(get(node, 'name')), node, parents },
    ...jobsIn(get(node, 'group'), [...parents, node]),
  ]);
  return [...commands, ...jobs];
}

/** A later file overrides an earlier one. */
const lastSetting = (layers: Node[], key: string): Node | undefined =>
  layers.flatMap((layer) => get(layer, key) ?? []).at(-1);

/** `versions` are one job as each config file gives it, and `hooks` those files' pre-commit sections. */
function entryOf(versions: Job[], hooks: Node[]): ManagerEntry | [] {
  const own = (key: string): Node | undefined =>
    lastSetting(
      versions.map(({ node }) => node),
      key,
    );
  const command = cassetteCommand(textOf(own('run')) ?? '');
  if (!command) return [];
  const parents = versions.flatMap((job) => job.parents);
  const settings = (key: string): Node[] =>
    [own(key), lastSetting(hooks, key), ...parents.map((parent) => get(parent, key))].flatMap((node) => node ?? []);
  const labels = [versions[0]?.name, ...settings('tags').flatMap(textsOf)];
  const isExcluded = textsOf(lastSetting(hooks, 'exclude_tags')).some((tag) => labels.includes(tag));
  const limits = LIMITING.filter((key) => settings(key).some((node) => textOf(node) !== 'false'));
  if (isExcluded || settings('skip').some(isTrue)) return { command, limits, problem: 'its entry is skipped' };
  if (isRedaction(command) && !command.includes('--staged') && !isTrue(own('stage_fixed')))
    return { command, limits, problem: 'without `stage_fixed: true`, the redacted files are not the ones committed' };
  return { command, limits };
}

export const lefthook: HookManager = {
  name: 'lefthook',
  configFiles: [...configNames('lefthook'), ...configNames('lefthook-local')],
  startedBy: /lefthook"? +run +"?pre-commit/,
  setUp: 'run `lefthook install`',
  findEntries(top, config) {
    const main = readConfig(top, config);
    const others = [...textsOf(get(main, 'extends')), firstPresent(top, configNames('lefthook-local'))];
    const layers = [
      main,
      ...others.map((name) => (name && existsSync(join(top, name)) ? readConfig(top, name) : undefined)),
    ];
    const hooks = layers.flatMap((layer) => get(layer, 'pre-commit') ?? []);
    const jobs = groupBy(
      hooks.flatMap((hook) => jobsIn(hook, [])),
      ({ name, node }) => name ?? node,
    );
    return [...jobs.values()].flatMap((versions) => entryOf(versions, hooks));
  },
  entryFor(command, isFix, config) {
    const job = isFix ? { run: `${command} {staged_files}`, stage_fixed: true } : { run: command };
    const entry = { 'pre-commit': { commands: { cassette: job } } };
    if (/\.ya?ml$/.test(config)) return toYaml(entry);
    if (!config.endsWith('.toml')) return JSON.stringify(entry, null, 2);
    const settings = Object.entries(job).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
    return ['[pre-commit.commands.cassette]', ...settings].join('\n');
  },
};
