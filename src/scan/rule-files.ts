import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { yamlLibrary } from '../document/yaml-library.js';
import type { RuleSet, RuleSource } from './rules.js';
import { compileRules } from './rules.js';

const FOLDER = new URL('../../rules/', import.meta.url);

/** In order of rank, after the vendors. Trackers and public values come before the names that would claim them. */
const GENERAL_FILES = ['shapes.yaml', 'trackers.yaml', 'context.yaml', 'names.yaml', 'personal.yaml'];

/** Written by the build, because parsing the YAML takes longer than checking a small cassette. */
export const BUILT_RULES = new URL('../scan/rules.json', import.meta.url);

const readRuleFile = (name: string): RuleSource[] => yamlLibrary().parse(readFileSync(new URL(name, FOLDER), 'utf8'));

export function readVendorFiles(): RuleSource[] {
  const names = readdirSync(new URL('vendors', FOLDER)).filter((name) => name.endsWith('.yaml'));
  return names.sort().flatMap((name) => readRuleFile(`vendors/${name}`));
}

export const readRuleFiles = (): RuleSource[] => [...readVendorFiles(), ...GENERAL_FILES.flatMap(readRuleFile)];

/** The built rules, or the rule files when running from source. */
const loadRuleSources = (): RuleSource[] =>
  existsSync(BUILT_RULES) ? JSON.parse(readFileSync(BUILT_RULES, 'utf8')) : readRuleFiles();

let builtIn: RuleSet | undefined;

export function builtInRules(): RuleSet {
  builtIn ??= compileRules(loadRuleSources());
  return builtIn;
}
