import type { Figures } from '../jobs/cost/figures.js';
import type { Summary } from '../jobs/cost/summary.js';
import type { RunLog } from '../run/log.js';
import { envelope } from './json.js';

export interface CostReport extends RunLog, Summary {
  isEstimating: boolean;
  prices: {
    source: string;
    version: string;
    /** A date or a time, or `recorded`. */
    at: string;
    file: string | null;
  };
  budget: { usd: number; exceeded: boolean } | null;
}

/** Zero dollars would be a claim that the calls are free. */
export const isUnknown = ({ usd, lowerBound }: Figures): boolean => usd === 0 && lowerBound;

export function costJson({ errors, skipped, files, isEstimating: _, ...figures }: CostReport): string {
  return envelope({ errors, skipped, files, ...figures });
}
