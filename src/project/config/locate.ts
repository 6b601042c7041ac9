import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { CassetteError } from '../../document/errors.js';

export const CONFIG_NAMES = ['cassette.config.yaml', 'cassette.config.yml', 'cassette.config.json'] as const;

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
