import { groupBy } from '../document/group.js';
import type { Assumptions, Gap } from '../jobs/cost/summary.js';
import { sum } from '../llm/usage.js';
import type { CostRun } from '../run/cost.js';
import { counted, countFiles } from '../run/log.js';
import type { CostView } from './cost-table.js';
import { dollars, UNNAMED_MODEL } from './cost-table.js';

type Quote = (name: string) => string;

export interface Section {
  heading: string;
  items: string[];
}

/** In a short report, a longer section has a line for each reason. */
const MOST_GAPS = 5;
const MOST_MODELS = 3;

const andMore = (names: string[], most: number, noun: string): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${counted(names.length - most, `more ${noun}`)}` : '');

const callsIn = (gaps: Gap[]): number => sum(gaps.map(({ calls }) => calls));

/** Gaps that share a reason, as one line. */
function gapLine(gaps: Gap[], quote: Quote): string {
  const models = gaps.map(({ provider, model }) => `${quote(provider)} ${quote(model ?? UNNAMED_MODEL)}`);
  const files = [...new Set(gaps.flatMap((gap) => gap.files))].map(quote);
  const where = `${counted(callsIn(gaps), 'call')} in ${andMore(files, 1, 'file')}`;
  return `${andMore(models, MOST_MODELS, 'model')}: ${gaps[0]?.reason} (${where})`;
}

/** What the total leaves out or only estimates, by model and reason. */
export function gapSections(report: CostView, quote: Quote): Section[] {
  function section(title: string, advice: string, gaps: Gap[]): Section[] {
    const isLong = report.isShort && gaps.length > MOST_GAPS;
    const groups = [...groupBy(gaps, (gap) => (isLong ? gap.reason : gap)).values()];
    const items = groups.sort((a, b) => callsIn(b) - callsIn(a)).map((group) => gapLine(group, quote));
    const more = groups.length < gaps.length ? ' --verbose lists each model.' : '';
    return gaps.length > 0 ? [{ heading: `${title}: ${counted(callsIn(gaps), 'call')}.${advice}${more}`, items }] : [];
  }
  const usageGaps = (estimated: boolean): Gap[] => report.withoutUsage.filter((gap) => gap.estimated === estimated);
  return [
    ...section('Unpriced', ' --pricing FILE adds prices for tokens.', report.unpriced),
    ...section(
      'Without usage',
      report.isEstimating ? '' : ' --estimate counts text with a tokenizer.',
      usageGaps(false),
    ),
    ...section('Fees left out', '', report.unknownFees),
    ...section(
      'Estimated with a tokenizer',
      ' Hidden reasoning, media and built-in tools are not counted.',
      usageGaps(true),
    ),
  ];
}

export function totalNote({ total, files, errors }: CostRun): string {
  const unread = errors.length > 0 ? ` ${counted(countFiles(errors), 'file')} could not be read.` : '';
  if (total.calls === 0) {
    return `${files === 0 && !unread ? 'No cassettes found.' : `No billed LLM calls in ${counted(files, 'cassette')}.`}${unread}`;
  }
  const amount = dollars(total.usd, total.usd);
  const scope = `${counted(total.calls, 'call')} in ${counted(files, 'cassette')}`;
  const isEstimate = total.estimatedUsd > 0;
  const estimate = isEstimate ? ` Of that, ${dollars(total.estimatedUsd, total.usd)} is an estimate.` : '';
  if (total.lowerBound) return `At least ${amount} for ${scope}: the total is a lower bound.${estimate}${unread}`;
  return `${isEstimate ? 'About ' : ''}${amount} for ${scope}.${estimate}`;
}

export function budgetNote({ budget, total }: CostRun): string[] {
  if (!budget) return [];
  const limit = `the budget of $${budget.usd}`;
  if (budget.exceeded) return [`Over ${limit} by ${dollars(total.usd - budget.usd, total.usd)}.`];
  return [total.lowerBound ? `What could be priced is within ${limit}.` : `Within ${limit}.`];
}

const ASSUMPTIONS: [keyof Assumptions, string][] = [
  ['statedCost', 'Priced at the cost that the response states'],
  ['ranLocally', 'Free, since the model ran locally'],
  ['listedFree', 'Free according to the price list'],
  ['makerPrice', "Priced as if sent to the model's maker, since the host is not a provider's"],
  ['standardTier', 'Priced at the standard rate, since the list lacks their service tier'],
  ['undated', 'Priced as of today, for want of a recording time'],
];

/** How the figures came about. */
export function methodNotes({ notBilled, assumptions, prices }: CostRun, quote: Quote): string[] {
  const free = [
    notBilled.failed > 0 && counted(notBilled.failed, 'failed call'),
    notBilled.tokenCounts > 0 && counted(notBilled.tokenCounts, 'token count'),
    notBilled.polls > 0 && counted(notBilled.polls, 'poll'),
  ].filter(Boolean);
  const when = prices.at === 'recorded' ? 'as recorded' : `as of ${prices.at}`;
  const given = prices.file === null ? '' : `${quote(prices.file)}, then `;
  return [
    free.length > 0 && `Not billed: ${free.join(', ')}.`,
    ...ASSUMPTIONS.map(([kind, text]) => assumptions[kind] > 0 && `${text}: ${counted(assumptions[kind], 'call')}.`),
    `Prices: ${given}${quote(prices.source)} ${prices.version}, ${when}. Input includes the cached tokens.`,
  ].filter((note) => note !== false);
}
