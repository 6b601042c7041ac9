import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { CassetteError, safeMessage } from '../document/errors.js';
import type { FileMessage } from '../io/input.js';
import { openBill } from '../jobs/cost/bill.js';
import { loadEstimator } from '../jobs/cost/estimate.js';
import type { CostSettings } from '../jobs/cost/line.js';
import { nameMasker } from '../jobs/cost/line.js';
import { type PriceFile, readPriceFile } from '../jobs/cost/price-file.js';
import { isOverBudget, loadPricer, readBudget, readPricingTime } from '../jobs/cost/settings.js';
import { type Grouping, type Summary, tally } from '../jobs/cost/summary.js';
import type { Cassette } from '../model/cassette.js';
import { interactionsOf } from '../model/interaction.js';
import { discover } from '../project/discover.js';
import type { Project, ProjectOptions } from '../project/project.js';
import { openProject } from '../project/project.js';
import { isServedBody } from '../recorders/registry.js';
import { processInputs } from './inputs.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import type { LongCassette } from './long-files.js';
import { processLongFiles } from './long-files.js';

/** The options of `cassette cost` that decide the figures. */
export interface CostRequest {
  by: Grouping;
  at?: string | undefined;
  estimate?: boolean | undefined;
  budget?: number | undefined;
  pricing?: { name: string; prices: PriceFile } | undefined;
}

/** What `cassette cost --format json` prints. */
export interface CostReport extends RunLog, Summary {
  prices: {
    source: string;
    version: string;
    /** A date or a time, or `recorded`. */
    at: string;
    file: string | null;
  };
  budget: { usd: number; exceeded: boolean } | null;
}

export interface CostRun extends CostReport {
  isEstimating: boolean;
}

export const costData = ({ errors, skipped, files, isEstimating: _, ...figures }: CostRun): CostReport => ({
  errors,
  skipped,
  files,
  ...figures,
});

const PRICE_SOURCE = '@pydantic/genai-prices';

function priceListVersion(): string {
  // The package does not its manifest.
  const entry = createRequire(import.meta.url).resolve(PRICE_SOURCE);
  const manifest: { version: string } = JSON.parse(readFileSync(join(entry, '../../package.json'), 'utf8'));
  return manifest.version;
}

/** Adds up cassettes one after another. */
export interface CostCounter {
  log: RunLog;
  /** Returns what could not be read. */
  addCassette(cassette: Cassette, file: string): string[];
  addLongFile(long: LongCassette): Promise<string[]>;
  finish(): CostRun;
}

export async function openCounter(request: CostRequest, { known }: Project): Promise<CostCounter> {
  const { by, budget, pricing, estimate = false } = request;
  const { label, ...time } = readPricingTime(request.at);
  const settings: CostSettings = {
    ...time,
    pricer: await loadPricer(pricing?.prices),
    estimator: estimate ? await loadEstimator() : undefined,
    maskName: nameMasker([...known.keys()]),
  };
  const log = emptyLog();
  const { add, summary } = tally(by);
  const withoutTraffic: FileMessage[] = [];

  function addCassette(cassette: Cassette, file: string): string[] {
    if (cassette.failure) return [cassette.failure.message];
    const interactions = interactionsOf(cassette);
    if (!cassette.recognised && interactions.length === 0 && !isServedBody(file))
      withoutTraffic.push({ file, message: 'it holds no recorded traffic' });
    const bill = openBill(settings);
    for (const entry of [...bill.add(interactions), ...bill.close()]) add(file, entry);
    return [];
  }

  async function addLongFile({ input: { file }, pieces }: LongCassette): Promise<string[]> {
    const bill = openBill(settings);
    const errors: string[] = [];
    for await (const { cassette, placeMessage } of pieces()) {
      if (cassette.failure) errors.push(placeMessage(cassette.failure.message));
      for (const entry of bill.add(interactionsOf(cassette))) add(file, entry);
    }
    for (const entry of bill.close()) add(file, entry);
    return errors;
  }

  function finish(): CostRun {
    const { total, ...rest } = summary();
    // A file that went unread may hold calls.
    const lowerBound = total.lowerBound || log.errors.length + log.skipped.length > 0;
    return {
      ...log,
      files: log.files - withoutTraffic.length,
      skipped: [...log.skipped, ...withoutTraffic],
      total: { ...total, lowerBound },
      ...rest,
      isEstimating: estimate,
      prices: { source: PRICE_SOURCE, version: priceListVersion(), at: label, file: pricing?.name ?? null },
      budget: budget === undefined ? null : { usd: budget, exceeded: isOverBudget(total.usd, budget) },
    };
  }

  return { log, addCassette, addLongFile, finish };
}

export interface CostFlags extends ProjectOptions, Omit<CostRequest, 'budget' | 'pricing'> {
  budget?: string;
  pricing?: string;
}

function loadPriceFile(name: string): CostRequest['pricing'] {
  try {
    return { name, prices: readPriceFile(readFileSync(name), name) };
  } catch (error) {
    throw new CassetteError(`--pricing ${name}: ${safeMessage(error)}`);
  }
}

export async function runCost(paths: string[], flags: CostFlags): Promise<CostRun> {
  const budget = flags.budget === undefined ? undefined : readBudget(flags.budget);
  const pricing = flags.pricing === undefined ? undefined : loadPriceFile(flags.pricing);
  const project = await openProject(flags);
  const { log, addCassette, addLongFile, finish } = await openCounter({ ...flags, budget, pricing }, project);
  const others = await processLongFiles(project.scope(discover(paths, false)), log, addLongFile);
  await processInputs(
    others,
    log,
    () =>
      ({ cassette, input }) =>
        addCassette(cassette, input.file),
  );
  return finish();
}
