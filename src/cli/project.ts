import { scalarsOf } from '../document/node.js';
import type { Input } from '../io/input.js';
import type { Patch, Plan } from '../jobs/patch/patch.js';
import { type Config, loadConfig } from '../project/config/config.js';
import { discover } from '../project/discover.js';
import type { FileMessage } from '../report/report.js';
import { allowing } from '../scan/allow.js';
import { type KnownValues, SHORTEST_GIVEN_SECRET } from '../scan/copies.js';
import { givenSecrets } from '../scan/known.js';
import { defaultPolicy, type Policy } from '../scan/policy.js';
import { secretsFromEnvironment } from './run.js';

export interface ProjectOptions {
  config?: string;
  secretEnv?: string[];
}

/** What the config and the command line ask for together. */
export interface Project {
  config: Config | undefined;
  scope(inputs: Input[]): Input[];
  known: KnownValues;
  policy: Policy;
  /** Absent when there is nothing to patch or drop. */
  plan: Plan | undefined;
  warnings: FileMessage[];
}

function chosenTexts({ patches }: Plan): string[] {
  const steps = patches.flatMap(({ fields, operations }) => [
    ...fields,
    ...operations.filter(({ op }) => op !== 'test'),
  ]);
  const values = steps.flatMap((step) => ('value' in step && step.value) || []);
  return scalarsOf(values).flatMap(({ text }) => text || []);
}

/** A variable that the config names is often unset in CI or for a colleague, which must not stop their commit. */
export async function openProject(options: ProjectOptions, morePatches: Patch[] = []): Promise<Project> {
  const config = await loadConfig(options.config);
  const variables = (config?.secretsFromEnv ?? []).map((name) => ({ name, value: process.env[name]?.trim() ?? '' }));
  const usable = variables.filter(({ value }) => value.length >= SHORTEST_GIVEN_SECRET);
  const plan = { patches: [...(config?.plan.patches ?? []), ...morePatches], drops: config?.plan.drops ?? [] };
  const chosen = chosenTexts(plan);
  return {
    config,
    scope: (inputs) => config?.scope(inputs) ?? inputs,
    known: givenSecrets([...secretsFromEnvironment(options.secretEnv), ...usable.map(({ value }) => value)]),
    policy: config?.policy(chosen) ?? {
      ...defaultPolicy(),
      ...(chosen.length > 0 ? { allowed: allowing([], chosen) } : {}),
    },
    plan: plan.patches.length + plan.drops.length > 0 ? plan : undefined,
    warnings: variables
      .filter((variable) => !usable.includes(variable))
      .map(({ name, value }) => ({
        file: config?.file ?? '',
        message: `secretsFromEnv: ${name} ${value ? 'is too short' : 'is not set'}, so its value was not looked for`,
      })),
  };
}

/** The files that paths stand for, less and plus what the config says. */
export async function discoverInScope(paths: string[], options: ProjectOptions): Promise<Input[]> {
  const [config, inputs] = [await loadConfig(options.config), discover(paths, false)];
  return config?.scope(inputs) ?? inputs;
}
