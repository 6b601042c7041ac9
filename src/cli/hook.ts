import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CassetteError } from '../document/errors.js';
import { findConfig } from '../project/config/config.js';
import { hasDiffDriver, installDiffDriver, uninstallDiffDriver } from '../project/hook/diff-driver.js';
import { type HookStatus, hookStatus, installHook, uninstallHook } from '../project/hook/hook.js';
import { type HookLocation, locateHook } from '../project/hook/location.js';
import { envelope } from '../report/json.js';
import { neutralise } from '../report/wording.js';
import { EXIT, type Outcome } from './outcome.js';

export interface HookOptions {
  format: 'text' | 'json';
  fix?: boolean;
  pii?: boolean;
  keepPii?: boolean;
  baseline?: string;
  config?: string;
  diffDriver?: boolean;
}

/** The path as the hook must name it, since git runs hooks from the top. Undefined outside the repository. */
function fromTop(path: string, top: string): string | undefined {
  const inside = relative(top, resolve(path)).split(sep).join('/');
  return inside.startsWith('../') || isAbsolute(inside) ? undefined : inside;
}

/** A config in a subfolder would not be found from the top. */
function configArguments(named: string | undefined, top: string): string[] {
  const file = named ?? findConfig();
  const inside = file === undefined ? undefined : fromTop(file, top);
  if (named !== undefined && !(inside && existsSync(named)))
    throw new CassetteError('--config must name a file inside the repository');
  return inside && (named !== undefined || dirname(inside) !== '.') ? ['--config', inside] : [];
}

function hookArguments({ fix, pii, keepPii, baseline, config }: HookOptions, top: string): string[] {
  const shared = ['--staged', ...configArguments(config, top)];
  if (fix) return ['redact', ...shared, ...(keepPii ? ['--keep-pii'] : [])];
  if (keepPii) throw new CassetteError('--keep-pii goes with --fix');
  const listed = baseline === undefined ? undefined : fromTop(baseline, top);
  if (baseline !== undefined && !listed) throw new CassetteError('the baseline must be inside the repository');
  return ['check', ...shared, ...(pii ? ['--pii'] : []), ...(listed ? ['--baseline', listed] : [])];
}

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

async function install(location: HookLocation, options: HookOptions): Promise<void> {
  const { fix, pii, keepPii, baseline, config, diffDriver } = options;
  const entryPoint = fileURLToPath(new URL('main.js', import.meta.url));
  // Adding the driver must not reset a hook that was installed with options.
  const keepsHook = diffDriver && !(fix || pii || keepPii || baseline || config) && hookStatus(location).installed;
  if (!keepsHook) installHook(location, hookArguments(options, location.top), entryPoint);
  if (!diffDriver) return;
  const { cassettePatterns } = await import('../project/hook/diff-driver-patterns.js');
  installDiffDriver(location.top, entryPoint, await cassettePatterns(location.top));
}

export async function runHook(action: 'install' | 'uninstall' | 'status', options: HookOptions): Promise<Outcome> {
  const location = locateHook();
  if (action === 'install') await install(location, options);
  const wasRemoved = action === 'uninstall' && uninstallHook(location);
  const wasDriverRemoved = action === 'uninstall' && uninstallDiffDriver(location.top);
  const hook = { ...hookStatus(location), file: relative('.', location.file), diffDriver: hasDiffDriver() };
  const removal = wasRemoved ? `Removed the hook from ${hook.file}.` : 'The hook was not installed.';
  const lines = [
    ...(action === 'uninstall' ? [removal] : describe(hook, location)),
    ...(wasDriverRemoved ? ['Removed the diff driver.'] : []),
    ...(hook.diffDriver ? ['The diff driver is set up: git diff shows cassettes decoded.'] : []),
  ];
  return {
    status: action === 'status' && !hook.active ? EXIT.no : EXIT.done,
    stdout: options.format === 'json' ? envelope(hook) : lines.map((line) => `${neutralise(line)}\n`).join(''),
  };
}
