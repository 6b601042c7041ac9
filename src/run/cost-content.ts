import { CassetteError, safeMessage } from '../document/errors.js';
import { readPriceFile } from '../jobs/cost/price-file.js';
import type { Grouping } from '../jobs/cost/summary.js';
import { KEY_COLUMNS } from '../jobs/cost/summary.js';
import type { Content, ContentOptions } from './content.js';
import { openContent, projectFor } from './content.js';
import type { CostReport, CostRequest } from './cost.js';
import { costData, openCounter } from './cost.js';

/** US dollars per million tokens. */
interface TokenPrices {
  input: number;
  output: number;
  cacheRead?: number;
  cacheWrite?: number;
  cacheWrite1h?: number;
}

export interface CostOptions extends ContentOptions {
  /** What each row stands for. The default is `model`. */
  by?: Grouping;
  /** Use the prices of this date or ISO 8601 time, or `recorded` for those at each call. The default is today. */
  at?: string;
  /** Prices by provider or host, then by model, as in a price file. They go before the list's. */
  pricing?: Record<string, Record<string, TokenPrices>>;
  /** Count missing usage with a tokenizer, from the optional package `gpt-tokenizer`. */
  estimate?: boolean;
  /** In US dollars. The report says whether the total exceeds it. */
  budget?: number;
}

function givenPrices(pricing: CostOptions['pricing']): CostRequest['pricing'] {
  try {
    return pricing && { name: 'pricing', prices: readPriceFile(Buffer.from(JSON.stringify(pricing)), 'pricing.json') };
  } catch (error) {
    throw new CassetteError(`pricing: ${safeMessage(error).replace(/^line \d+: /, '')}`);
  }
}

/** Adds up what the LLM calls in one cassette cost. Rejects with a `CassetteError` if the content cannot be read. */
export async function costOfCassette(content: Content, options: CostOptions = {}): Promise<CostReport> {
  const { by = 'model', at, estimate, budget, fileName = '' } = options;
  if (!Object.hasOwn(KEY_COLUMNS, by)) throw new CassetteError('by takes model, provider, file or total');
  if (budget !== undefined && !(budget >= 0)) throw new CassetteError('budget takes an amount of US dollars');
  const pricing = givenPrices(options.pricing);
  const counter = await openCounter({ by, at, estimate, budget, pricing }, projectFor(options));
  counter.log.files++;
  const [error] = counter.addCassette(openContent(content, options), fileName);
  if (error) throw new CassetteError(error);
  return costData(counter.finish());
}
