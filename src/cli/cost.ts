import { readFileSync } from 'node:fs';
import { CassetteError, safeMessage } from '../document/errors.js';
import type { FileMessage, Input } from '../io/input.js';
import { openBill } from '../jobs/cost/bill.js';
import { loadEstimator } from '../jobs/cost/estimate.js';
import type { CostSettings } from '../jobs/cost/line.js';
import { loadPricer, PRICE_SOURCE, priceListVersion } from '../jobs/cost/price.js';
import { type PriceFile, readPriceFile } from '../jobs/cost/price-file.js';
import { isOverBudget, readBudget, readPricingTime } from '../jobs/cost/settings.js';
import { type Grouping, type Summary, tally } from '../jobs/cost/summary.js';
import { interactionsOf } from '../model/interaction.js';
import { discoverInScope } from '../project/project.js';
import { isServedBody } from '../recorders/registry.js';
import { costCsv } from '../report/cost-csv.js';
import { costHtml } from '../report/cost-html.js';
import { costMarkdown } from '../report/cost-markdown.js';
import { type CostReport, costJson } from '../report/cost-report.js';
import { costNotes, costText } from '../report/cost-text.js';
import { logText } from '../report/text.js';
import { type Job, processInputs } from '../run/inputs.js';
import type { RunLog } from '../run/log.js';
import { emptyLog } from '../run/log.js';
import { processLongFiles } from '../run/long-files.js';
import { colorsFor, EXIT, type Outcome } from './command.js';

export interface CostOptions {
  format: 'text' | 'json' | 'csv' | 'markdown' | 'html';
  by: Grouping;
  config?: string;
  at?: string;
  pricing?: string;
  budget?: string;
  estimate?: boolean;
}

const RENDERERS: Record<CostOptions['format'], (report: CostReport) => string> = {
  text: (report) => costText(report, colorsFor(process.stdout)),
  json: costJson,
  csv: costCsv,
  markdown: costMarkdown,
  html: costHtml,
};

function loadPriceFile(file: string | undefined): PriceFile {
  try {
    return file === undefined ? new Map() : readPriceFile(readFileSync(file), file);
  } catch (error) {
    throw new CassetteError(`--pricing ${file}: ${safeMessage(error)}`);
  }
}

async function gather(inputs: Input[], by: Grouping, settings: CostSettings): Promise<RunLog & Summary> {
  const log = emptyLog();
  const { add, summary } = tally(by);
  const strangers: FileMessage[] = [];
  const job: Job = ({ cassette, input: { file } }) => {
    if (cassette.failure) return [cassette.failure.message];
    const interactions = interactionsOf(cassette);
    const isStranger = !cassette.recognised && interactions.length === 0 && !isServedBody(file);
    if (isStranger) strangers.push({ file, message: 'it holds no recorded traffic' });
    const bill = openBill(settings);
    for (const entry of [...bill.add(interactions), ...bill.close()]) add(file, entry);
    return [];
  };
  const others = await processLongFiles(inputs, log, async ({ input: { file }, pieces }) => {
    const bill = openBill(settings);
    const errors: string[] = [];
    for await (const { cassette, placeMessage } of pieces()) {
      if (cassette.failure) errors.push(placeMessage(cassette.failure.message));
      for (const entry of bill.add(interactionsOf(cassette))) add(file, entry);
    }
    for (const entry of bill.close()) add(file, entry);
    return errors;
  });
  await processInputs(others, log, () => job);

  const { total, ...rest } = summary();
  // A file that went unread may hold calls.
  const lowerBound = total.lowerBound || log.errors.length + log.skipped.length > 0;
  const [files, skipped] = [log.files - strangers.length, [...log.skipped, ...strangers]];
  return { ...log, files, skipped, total: { ...total, lowerBound }, ...rest };
}

export async function runCost(paths: string[], options: CostOptions): Promise<Outcome> {
  const { by, format, pricing, estimate = false } = options;
  const { label, ...time } = readPricingTime(options.at);
  const budget = options.budget === undefined ? undefined : readBudget(options.budget);
  const pricer = await loadPricer(loadPriceFile(pricing));
  const estimator = estimate ? await loadEstimator() : undefined;

  const gathered = await gather(await discoverInScope(paths, options), by, { ...time, pricer, estimator });
  const report: CostReport = {
    ...gathered,
    isEstimating: estimate,
    prices: { source: PRICE_SOURCE, version: priceListVersion(), at: label, file: pricing ?? null },
    budget: budget === undefined ? null : { usd: budget, exceeded: isOverBudget(gathered.total.usd, budget) },
  };

  const status = report.errors.length > 0 ? EXIT.failed : report.budget?.exceeded ? EXIT.no : EXIT.done;
  // CSV has no place for what the total leaves out.
  const notes = format === 'csv' ? costNotes(report, colorsFor(process.stderr)) : '';
  return { status, stdout: RENDERERS[format](report), stderr: logText(report) + notes };
}
