import type { HookStatus } from '../project/hook/hook.js';
import type { HookLocation } from '../project/hook/location.js';
import type { HookReport } from '../run/hook.js';
import { envelope } from './json.js';
import { neutralise } from './wording.js';

function describe(status: HookStatus, { husky, configScope }: HookLocation): string[] {
  if (!status.installed) return ['The hook is not installed. To install it, run: cassette hook install'];
  const effect =
    status.mode === 'fix'
      ? 'redacts staged cassettes and lets the commit go on'
      : 'refuses commits whose cassettes hold secrets';
  const inactive = husky
    ? 'husky is not set up in this clone (npm install usually does that)'
    : 'the file is not executable';
  return [
    `The hook is installed in ${status.file}. It ${effect}.`,
    ...(status.active ? [] : [`Git does not run it yet: ${inactive}.`]),
    ...(configScope === '--global'
      ? ['That folder is your global core.hooksPath, so it applies to all your repositories.']
      : []),
  ];
}

export function hookText({ status, location, diffDriver, removed }: HookReport): string {
  const removal = removed?.hook ? `Removed the hook from ${status.file}.` : 'The hook was not installed.';
  const lines = [
    ...(removed ? [removal] : describe(status, location)),
    ...(removed?.diffDriver ? ['Removed the diff driver.'] : []),
    ...(diffDriver ? ['The diff driver is set up: git diff shows cassettes decoded.'] : []),
  ];
  return lines.map((line) => `${neutralise(line)}\n`).join('');
}

export const hookJson = ({ status, diffDriver }: HookReport): string => envelope({ ...status, diffDriver });
