import { relative } from 'node:path';
import type { HookLocation } from '../project/hook/location.js';
import type { HookStatus, ManagerStatus } from '../project/hook/status.js';
import type { HookReport } from '../run/hook.js';
import { envelope } from './json.js';
import { neutralise } from './wording.js';

function ownLines(
  { installed, active, mode, file, via, managers }: HookStatus,
  { husky, configScope }: HookLocation,
): string[] {
  if (via) return [];
  if (!installed)
    return [
      managers.length > 0
        ? 'The hook is not installed.'
        : 'The hook is not installed. To install it, run: cassette hook install',
    ];
  const effect =
    mode === 'fix'
      ? 'redacts staged cassettes and lets the commit go on'
      : 'refuses commits whose cassettes hold secrets';
  const inactive = husky
    ? 'husky is not set up in this clone (npm install usually does that)'
    : 'the file is not executable';
  return [
    `The hook is installed in ${file}. It ${effect}.`,
    ...(active ? [] : [`Git does not run it yet: ${inactive}.`]),
    ...(configScope === '--global'
      ? ['That folder is your global core.hooksPath, so it applies to all your repositories.']
      : []),
  ];
}

function managerLines({ name, file, active, command, problem, notes, entry }: ManagerStatus): string[] {
  if (entry === null)
    return active
      ? [`${name} runs \`${command}\` on each commit, as ${file} says.`, ...notes]
      : [`${file} names cassette, but that does not guard commits: ${problem}.`];
  return [
    ...(problem ? [`Could not tell whether ${file} runs cassette: ${problem}.`] : []),
    `This project uses ${name}, which can overwrite the hook without a word. To have ${name} run cassette, add this to ${file} and run \`${name} install\`:`,
    '',
    ...entry.split('\n').map((line) => `  ${line}`),
    '',
  ];
}

function removalLines({ managers }: HookStatus, { file }: HookLocation, wasRemoved: boolean): string[] {
  return [
    wasRemoved ? `Removed the hook from ${relative('.', file)}.` : 'The hook was not installed.',
    ...managers
      .filter(({ installed }) => installed)
      .map((each) => `${each.file} still names cassette; remove that entry yourself.`),
  ];
}

export function hookText({ status, location, diffDriver, removed }: HookReport): string {
  const lines = [
    ...(removed
      ? removalLines(status, location, removed.hook)
      : [...ownLines(status, location), ...status.managers.flatMap(managerLines)]),
    ...(removed?.diffDriver ? ['Removed the diff driver.'] : []),
    ...(diffDriver ? ['The diff driver is set up: git diff shows cassettes decoded.'] : []),
  ];
  return lines.map((line) => `${neutralise(line)}\n`).join('');
}

export const hookJson = ({ status, diffDriver }: HookReport): string => envelope({ ...status, diffDriver });
