import type { PriceContext, PriceVariant } from '@pydantic/genai-prices';
import type { Usage } from '../../llm/usage.js';
import { charge, type Listing } from './price-list.js';

const BATCH: PriceContext = { processing: 'batch' };

/** Google sells flex at its batch rates, and the list has only those. */
function contextsFor(tier: string, provider: string): PriceContext[] {
  if (tier === 'batch') return [BATCH];
  return tier === 'flex' && provider === 'google' ? [{ service_tier: tier }, BATCH] : [{ service_tier: tier }];
}

const startOf = ({ constraint }: PriceVariant): number =>
  constraint?.type === 'start_date' ? Date.parse(constraint.start_date) : 0;

/**
 * What a service tier multiplies a call's standard price by, or nothing if the list does not say. The list's tiers
 * start on the day they were checked, long after they went on sale, so an earlier call gets that day's ratio.
 */
export function tierFactor(
  listing: Listing,
  provider: string,
  tier: string,
  usage: Usage,
  at: Date,
): number | undefined {
  const variants = (listing.isOwn && listing.model.price_variants) || [];
  for (const context of contextsFor(tier, provider)) {
    const matching = variants.filter(({ when }) =>
      Object.entries(when).every(([key, value]) => context[key] === value),
    );
    if (matching.length === 0) continue;
    const time = new Date(Math.max(at.getTime(), Math.min(...matching.map(startOf))));
    const [standard, tiered] = [charge(listing.model, usage, time), charge(listing.model, usage, time, context)];
    if (standard && tiered) return standard.usd === 0 ? 1 : tiered.usd / standard.usd;
  }
  return undefined;
}
