import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import type { Input } from '../../io/input.js';
import type { Plan } from '../../jobs/patch/patch.js';
import type { Selector } from '../../model/selector.js';
import type { Policy } from '../../scan/policy.js';

export const CONFIG_NAMES = ['cassette.config.yaml', 'cassette.config.yml', 'cassette.config.json'] as const;

export interface Config {
  file: string;
  /** Applies `include` and `exclude`. */
  scope(inputs: Input[]): Input[];
  secretsFromEnv: string[];
  /** `chosen` are further texts that the run puts in cassettes. */
  policy(chosen: string[]): Policy;
  plan: Plan;
  diffIgnore: Selector[];
}

export function configIn(folder: string): string | undefined {
  const [found, other] = CONFIG_NAMES.map((name) => relative('.', join(folder, name))).filter((file) =>
    existsSync(file),
  );
  if (other) throw new CassetteError(`${found} and ${other} are both there; keep one`);
  return found;
}

/** The nearest config file in this folder or above it. */
export function findConfig(folder = resolve('.')): string | undefined {
  return configIn(folder) ?? (dirname(folder) === folder ? undefined : findConfig(dirname(folder)));
}

/** A project without a config does not pay for loading the validator. */
export async function loadConfig(named: string | undefined): Promise<Config | undefined> {
  const file = named ?? findConfig();
  return file === undefined ? undefined : (await import('./read-config.js')).readConfig(file);
}
