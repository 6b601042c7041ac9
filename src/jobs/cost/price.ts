import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { LlmCall } from '../../llm/call.js';
import type { PriceFile } from './price-file.js';

export type Price =
  | {
      usd: number;
      source: 'list' | 'file' | 'response' | 'local';
      /** The call ran in a service tier whose rate is unknown, and got the standard one. */
      lacksTierRate?: boolean;
      /** The call searched the web, and the fee for that is unknown. */
      lacksSearchFee?: boolean;
    }
  | { reason: string };

/**
 * What a call's usage costs at the rates of a given time. Whether it was billed at all is `call.billing`.
 * With `prefersStated`, the cost that the response states goes before the list's.
 */
export type Pricer = (call: LlmCall, at: Date, prefersStated?: boolean) => Price;

export const PRICE_SOURCE = '@pydantic/genai-prices';

/** The price list takes a tenth of a second to load, so nothing else imports it. */
export const loadPricer = async (file: PriceFile = new Map()): Promise<Pricer> =>
  (await import('./pricer.js')).pricer(file);

export function priceListVersion(): string {
  // The package does not export its manifest.
  const entry = createRequire(import.meta.url).resolve(PRICE_SOURCE);
  const manifest: { version: string } = JSON.parse(readFileSync(join(entry, '../../package.json'), 'utf8'));
  return manifest.version;
}
