import { basename } from 'node:path';
import { parseSelector } from '../../model/selector.js';
import { CONFIG_NAMES, type Config } from './config.js';
import { type FileMatcher, fileMatcher, listOf } from './file-globs.js';
import { readPlan } from './read-plan.js';
import { readPolicy } from './read-policy.js';
import { type ConfigSource, configSchema } from './schema.js';
import { readSettings } from './settings-file.js';

function scoper({ include = [], exclude = [] }: ConfigSource, files: FileMatcher): Config['scope'] {
  const [isIncluded, isExcluded] = [files(include), files(exclude)];
  const isConfig = (file: string): boolean => CONFIG_NAMES.some((name) => name === basename(file));
  return (inputs) =>
    inputs.flatMap((input) => {
      if (input.named) return input;
      if (isExcluded(input.file) || isConfig(input.file)) return [];
      return (isIncluded(input.file) && input.store?.find(input.file, true)) || input;
    });
}

export function readConfig(file: string): Config {
  const { value, spot } = readSettings(file, configSchema);
  if (spot.node?.kind !== 'map') spot.fail('must be a map');
  const files = fileMatcher(file);
  return {
    file,
    scope: scoper(value, files),
    secretsFromEnv: listOf(value.secretsFromEnv).map((name, index) =>
      /^[A-Za-z_]\w*$/.test(name) ? name : spot.at('secretsFromEnv', index).fail('must be the name of a variable'),
    ),
    policy: readPolicy(value, spot, files),
    plan: readPlan(value, spot, files),
    diffIgnore: listOf(value.diff?.ignore).map((text, index) =>
      spot.at('diff', 'ignore', index).attempt(() => parseSelector(text)),
    ),
  };
}
