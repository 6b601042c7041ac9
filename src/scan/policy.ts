import type { Match } from './detect.js';
import type { Guard } from './guard.js';
import { builtInRules, type Rule, type RuleSet } from './rules.js';
import type { View } from './view.js';

/** Which rules apply, and which of their matches a project accepts. */
export interface Policy {
  builtIn: RuleSet;
  /** A set for each of the project's own rules, so that one which runs away can be named. */
  own: { rules: RuleSet; guard: Guard }[];
  allowed?(matches: Match[], view: View): Set<Match>;
}

export const defaultPolicy = (): Policy => ({ builtIn: builtInRules(), own: [] });

export const rulesOf = ({ builtIn, own }: Policy): Rule[] => [
  ...own.flatMap(({ rules }) => rules.rules),
  ...builtIn.rules,
];
