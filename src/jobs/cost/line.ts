import type { LlmCall } from '../../llm/call.js';
import type { Tokens } from '../../llm/usage.js';
import type { Interaction } from '../../model/interaction.js';
import type { Estimator } from './estimate.js';
import { memoised } from './memo.js';
import type { Price, Pricer } from './price.js';
import type { PricingTime } from './settings.js';
import { shownName } from './shown-name.js';

export interface CostSettings extends Omit<PricingTime, 'label'> {
  pricer: Pricer;
  estimator?: Estimator | undefined;
}

/** A billed call as a line of the bill. It holds nothing of the cassette but masked names. */
export interface Line {
  provider: string;
  model: string | null;
  tokens: Tokens | undefined;
  /** Absent when there is nothing to price. */
  price: Price | undefined;
  /** Why the response does not give all of the usage. */
  usageGap: string | undefined;
  isEstimated: boolean;
  isUndated: boolean;
  isProviderAssumed: boolean;
}

const shown = memoised((name = '') => shownName(name));

function usageGapOf(
  { usage, operation, isCutShort, statedUsd }: LlmCall,
  { response }: Interaction,
): string | undefined {
  if (isCutShort) return 'the stream stops before its last count';
  if (usage || statedUsd !== undefined) return undefined;
  if (operation === 'start-batch') return "the batch's results are not recorded";
  if (operation === 'media') return 'the response counts no tokens';
  const body = response.body();
  if (body.damaged) return 'the response is damaged';
  if (body.kind === 'none') return 'the response is not recorded';
  if (body.kind === 'stream') return 'the stream has no usage';
  if (body.kind !== 'json') return 'the response is not JSON';
  return operation === 'store' ? 'no finished response with usage is recorded' : 'the response has no usage';
}

export function toLine(call: LlmCall, interaction: Interaction, settings: CostSettings): Line {
  const usageGap = usageGapOf(call, interaction);
  const estimate = usageGap ? settings.estimator?.(call, interaction) : undefined;
  const usage = estimate ?? call.usage;
  const time = settings.useRecorded ? interaction.recordedAt() : settings.at;
  const price =
    usage || !usageGap ? settings.pricer({ ...call, usage }, time ?? settings.at, settings.useRecorded) : undefined;
  const isListed = price !== undefined && 'usd' in price && price.source === 'list';
  return {
    provider: shown(call.provider),
    model: call.model === undefined ? null : shown(call.model),
    tokens: usage,
    price,
    usageGap,
    isEstimated: estimate !== undefined,
    isUndated: isListed && time === undefined,
    isProviderAssumed: isListed && call.providerFrom === 'model',
  };
}
