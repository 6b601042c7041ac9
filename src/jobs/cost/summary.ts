import { sum, TOKEN_KINDS, type Tokens } from '../../llm/usage.js';
import type { Entry, Unbilled } from './bill.js';
import type { Line } from './line.js';
import { isLowerBound, unknownFeesIn } from './line.js';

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

const noFigures = (): Figures => ({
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

export function sumFigures(rows: Figures[]): Figures {
  const total = noFigures();
  const amounts = Object.keys(total).filter((key): key is Exclude<keyof Figures, 'lowerBound'> => key !== 'lowerBound');
  for (const key of amounts) total[key] = sum(rows.map((row) => row[key]));
  return { ...total, lowerBound: rows.some(({ lowerBound }) => lowerBound) };
}

function addLine(figures: Figures, line: Line): void {
  const { tokens, price, usageGap, isEstimated } = line;
  const usd = price && 'usd' in price ? price.usd : 0;
  const isUnpriced = price !== undefined && 'reason' in price;
  figures.usd += usd;
  figures.calls += 1;
  for (const kind of TOKEN_KINDS) figures[kind] += tokens?.[kind] ?? 0;
  if (isUnpriced) figures.unpricedCalls += 1;
  if (usageGap) figures.callsWithoutUsage += 1;
  if (isEstimated) figures.estimatedCalls += 1;
  if (isEstimated) figures.estimatedUsd += usd;
  if (isLowerBound(line)) figures.lowerBound = true;
}

export type Grouping = 'model' | 'provider' | 'file' | 'total';

export interface RowKey {
  provider?: string;
  model?: string | null;
  file?: string;
}

export const KEY_COLUMNS: Record<Grouping, (keyof RowKey)[]> = {
  model: ['provider', 'model'],
  provider: ['provider'],
  file: ['file'],
  total: [],
};

export type Row = RowKey & Figures;

/** Calls to one model that the total leaves out, or only estimates, for one reason. */
export interface Gap {
  provider: string;
  model: string | null;
  reason: string;
  /** Only for calls without usage. */
  estimated?: boolean;
  calls: number;
  files: string[];
}

/** How many calls were priced on each assumption. */
export interface Assumptions {
  /** At the cost that the response states. */
  statedCost: number;
  /** As free, since the model ran on the same machine. */
  ranLocally: number;
  /** As free, since the list gives the model no rate. */
  listedFree: number;
  /** At the price of the model's maker, since the host is unknown. */
  makerPrice: number;
  /** At the standard rate, since that of their service tier is unknown. */
  standardTier: number;
  /** Without their web searches, whose fee is unknown. */
  withoutSearchFee: number;
  /** As of today, since the recording has no time. */
  undated: number;
}

export interface Summary {
  total: Figures;
  by: Grouping;
  /** The dearest first. */
  rows: Row[];
  unpriced: Gap[];
  withoutUsage: Gap[];
  /** Calls that are priced, but for one fee. */
  unknownFees: Gap[];
  notBilled: Record<Unbilled, number>;
  assumptions: Assumptions;
}

function entryFor<K, V>(map: Map<string, K & V>, key: K, initial: () => V): K & V {
  const text = JSON.stringify(key);
  const entry = map.get(text) ?? { ...key, ...initial() };
  map.set(text, entry);
  return entry;
}

function addGap(gaps: Map<string, Gap>, key: Omit<Gap, 'calls' | 'files'>, file: string): void {
  const gap = entryFor(gaps, key, (): Pick<Gap, 'calls' | 'files'> => ({ calls: 0, files: [] }));
  gap.calls += 1;
  if (gap.files.at(-1) !== file) gap.files.push(file);
}

const mostCallsFirst = (gaps: Map<string, Gap>): Gap[] => [...gaps.values()].sort((a, b) => b.calls - a.calls);

export interface Tally {
  add(file: string, entry: Entry): void;
  summary(): Summary;
}

/** Its memory grows with the number of models and files, not of calls. */
export function tally(by: Grouping): Tally {
  const total = noFigures();
  const rows = new Map<string, Row>();
  const [unpriced, withoutUsage, unknownFees] = [
    new Map<string, Gap>(),
    new Map<string, Gap>(),
    new Map<string, Gap>(),
  ];
  const notBilled = { failed: 0, tokenCounts: 0, polls: 0 };
  const assumptions: Assumptions = {
    statedCost: 0,
    ranLocally: 0,
    listedFree: 0,
    makerPrice: 0,
    standardTier: 0,
    withoutSearchFee: 0,
    undated: 0,
  };

  function addBilled(file: string, line: Line): void {
    const { provider, model, price, usageGap } = line;
    const names = { provider, model, file };
    const key: RowKey = Object.fromEntries(KEY_COLUMNS[by].map((column) => [column, names[column]]));
    addLine(total, line);
    addLine(entryFor(rows, key, noFigures), line);
    if (usageGap) addGap(withoutUsage, { provider, model, reason: usageGap, estimated: line.isEstimated }, file);
    if (!price) return;
    if ('reason' in price) {
      addGap(unpriced, { provider, model, reason: price.reason }, file);
      return;
    }
    const fees = unknownFeesIn(line);
    for (const fee of fees) addGap(unknownFees, { provider, model, reason: `the fee for ${fee} is not known` }, file);
    assumptions.statedCost += Number(price.source === 'response');
    assumptions.ranLocally += Number(price.source === 'local');
    assumptions.listedFree += Number(price.source === 'list' && price.usd === 0);
    assumptions.makerPrice += Number(line.isProviderAssumed);
    assumptions.standardTier += Number(price.lacksTierRate ?? false);
    assumptions.withoutSearchFee += Number(fees.includes('web search'));
    assumptions.undated += Number(line.isUndated);
  }

  return {
    add(file, entry) {
      if (typeof entry === 'string') notBilled[entry] += 1;
      else addBilled(file, entry);
    },
    summary: () => ({
      total,
      by,
      rows: [...rows.values()].sort((a, b) => b.usd - a.usd || b.calls - a.calls),
      unpriced: mostCallsFirst(unpriced),
      withoutUsage: mostCallsFirst(withoutUsage),
      unknownFees: mostCallsFirst(unknownFees),
      notBilled,
      assumptions,
    }),
  };
}
