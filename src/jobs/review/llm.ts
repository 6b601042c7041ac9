import { groupBy } from '../../document/group.js';
import { llmCallsOf } from '../../llm/call.js';
import { sum } from '../../llm/usage.js';
import type { Interaction } from '../../model/interaction.js';
import { type CostSettings, isLowerBound, toLine } from '../cost/line.js';
import type { Mask } from '../mask/mask.js';

/** Null stands for what the recording or the price list does not say. */
export interface LlmFigures {
  inputTokens: number | null;
  outputTokens: number | null;
  usd: number | null;
}

export interface LlmUse extends LlmFigures {
  provider: string;
  model: string | null;
  /** Only where `usd` is known, and leaves something out. */
  lowerBound?: boolean;
}

export interface LlmTotal extends LlmFigures {
  calls: number;
  /** Some of the calls have no price, or only part of one. */
  lowerBound: boolean;
}

function knownSum(numbers: (number | null | undefined)[]): number | null {
  const known = numbers.filter((number) => typeof number === 'number');
  return known.length > 0 ? sum(known) : null;
}

/** A failed call, a token count and a poll cost nothing of their own. */
export function llmUseOf(interaction: Interaction, mask: Mask, pricing: CostSettings): LlmUse | undefined {
  const calls = llmCallsOf(interaction);
  if (!calls[0]) return undefined;
  const lines = calls.filter(({ billing }) => billing === 'billed').map((call) => toLine(call, interaction, pricing));
  const { provider, model } = lines[0] ?? toLine(calls[0], interaction, pricing);
  const usd = lines.length === 0 ? 0 : knownSum(lines.map(({ price }) => (price && 'usd' in price ? price.usd : null)));
  return {
    provider: mask(provider),
    model: model && mask(model),
    inputTokens: knownSum(lines.map(({ tokens }) => tokens?.inputTokens)),
    outputTokens: knownSum(lines.map(({ tokens }) => tokens?.outputTokens)),
    usd,
    ...(usd !== null && lines.some(isLowerBound) ? { lowerBound: true } : {}),
  };
}

export const totalOf = (uses: LlmUse[]): LlmTotal => ({
  calls: uses.length,
  inputTokens: knownSum(uses.map((use) => use.inputTokens)) ?? 0,
  outputTokens: knownSum(uses.map((use) => use.outputTokens)) ?? 0,
  usd: knownSum(uses.map((use) => use.usd)) ?? (uses.length > 0 ? null : 0),
  lowerBound: uses.some((use) => use.usd === null || use.lowerBound),
});

export type ModelTotal = LlmTotal & Pick<LlmUse, 'provider' | 'model'>;

/** The dearest first. */
export function totalsByModel(uses: LlmUse[]): ModelTotal[] {
  const groups = [...groupBy(uses, ({ provider, model }) => `${provider} ${model}`).values()];
  return groups
    .map((group) => ({ provider: group[0]?.provider ?? '', model: group[0]?.model ?? null, ...totalOf(group) }))
    .sort((a, b) => (b.usd ?? 0) - (a.usd ?? 0) || b.calls - a.calls);
}
