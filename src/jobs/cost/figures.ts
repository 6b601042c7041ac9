import { TOKEN_KINDS, type Tokens } from '../../llm/usage.js';
import type { Line } from './line.js';

export interface Figures extends Tokens {
  usd: number;
  /** Billed calls, priced or not. */
  calls: number;
  unpricedCalls: number;
  /** The estimated ones included. */
  callsWithoutUsage: number;
  estimatedCalls: number;
  /** The part of `usd` that rests on estimates. */
  estimatedUsd: number;
  /** Something is missing from `usd`. */
  lowerBound: boolean;
}

export const noFigures = (): Figures => ({
  usd: 0,
  calls: 0,
  inputTokens: 0,
  cacheReadTokens: 0,
  cacheWriteTokens: 0,
  outputTokens: 0,
  unpricedCalls: 0,
  callsWithoutUsage: 0,
  estimatedCalls: 0,
  estimatedUsd: 0,
  lowerBound: false,
});

export function addLine(figures: Figures, { tokens, price, usageGap, isEstimated }: Line): void {
  const usd = price && 'usd' in price ? price.usd : 0;
  const isUnpriced = price !== undefined && 'reason' in price;
  figures.usd += usd;
  figures.calls += 1;
  for (const kind of TOKEN_KINDS) figures[kind] += tokens?.[kind] ?? 0;
  if (isUnpriced) figures.unpricedCalls += 1;
  if (usageGap) figures.callsWithoutUsage += 1;
  if (isEstimated) figures.estimatedCalls += 1;
  if (isEstimated) figures.estimatedUsd += usd;
  const lacksFee = price && 'usd' in price && price.lacksSearchFee;
  if (isUnpriced || lacksFee || (usageGap && !isEstimated)) figures.lowerBound = true;
}
