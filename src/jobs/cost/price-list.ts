import { calcPrice, type ModelInfo, type ModelPrice, type PriceContext, type Provider } from '@pydantic/genai-prices';
import type { Usage } from '../../llm/usage.js';
import { memoised } from './memo.js';

export interface Listing {
  model: ModelInfo;
  /** False where the list borrows another provider's price, whose service tiers then do not apply. */
  isOwn: boolean;
}

export const findListing = memoised((providerId = '', name = ''): Listing | undefined => {
  const found = calcPrice({}, name, { providerId });
  return found ? { model: found.model, isOwn: found.provider.models.includes(found.model) } : undefined;
});

const NAME = 'model';

/** A list of one model, which spares the library its search through all the others. */
const listOf = (model: Pick<ModelInfo, 'prices' | 'price_variants'>): Provider => ({
  id: NAME,
  name: NAME,
  api_pattern: '',
  models: [{ ...model, id: NAME, match: { equals: NAME } }],
});

export interface Charge {
  usd: number;
  rates: ModelPrice;
}

/** Returns nothing if the library finds that the counts contradict one another. */
export function charge(
  model: Pick<ModelInfo, 'prices' | 'price_variants'>,
  usage: Usage,
  timestamp: Date,
  priceContext?: PriceContext,
): Charge | undefined {
  const counts = {
    ...usage.details,
    input_tokens: usage.inputTokens,
    cache_read_tokens: usage.cacheReadTokens,
    cache_write_tokens: usage.cacheWriteTokens,
    output_tokens: usage.outputTokens,
  };
  const provider = listOf(priceContext ? model : { prices: model.prices });
  // The library wants every overlap spelt out, such as cached audio, where a response leaves out the zeros.
  const overlaps = { cache_audio_read_tokens: 0, cache_image_read_tokens: 0 };
  try {
    const found = calcPrice({ ...overlaps, ...counts }, NAME, { provider, timestamp, priceContext });
    return found ? { usd: found.total_price, rates: found.model_price } : undefined;
  } catch {
    return undefined;
  }
}
