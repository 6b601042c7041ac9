import type { Figures } from '../jobs/cost/summary.js';
import { KEY_COLUMNS, type Row } from '../jobs/cost/summary.js';
import type { CostRun } from '../run/cost.js';
import { costData } from '../run/cost.js';
import { isUnknown } from './cost-table.js';
import { envelope } from './json.js';
import { neutralise } from './wording.js';

const FIGURES: (keyof Figures)[] = [
  'calls',
  'inputTokens',
  'cacheReadTokens',
  'cacheWriteTokens',
  'outputTokens',
  'usd',
  'unpricedCalls',
  'callsWithoutUsage',
  'estimatedCalls',
  'estimatedUsd',
  'lowerBound',
];

/** A spreadsheet runs a cell that starts like a formula, and in some locales starts a new cell at a semicolon. */
function textCell(name: string): string {
  const text = neutralise(name).replace(/(?<=^|;)(?=\s*[=+@-])/g, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Without an exponent, and without the noise of binary fractions. */
const numberCell = (number: number): string => number.toFixed(12).replace(/\.?0+$/, '');

function figureCell(row: Row, key: keyof Figures): string {
  const value = row[key];
  if (key === 'usd' && isUnknown(row)) return '';
  return typeof value === 'number' ? numberCell(value) : String(value);
}

/** There is no line for the total, so that a column can be summed. */
export function costCsv({ by, rows }: CostRun): string {
  const keys = KEY_COLUMNS[by];
  const lines = rows.map((row) => [
    ...keys.map((key) => textCell(row[key] ?? '')),
    ...FIGURES.map((key) => figureCell(row, key)),
  ]);
  return [[...keys, ...FIGURES], ...lines].map((cells) => `${cells.join(',')}\n`).join('');
}

export const costJson = (report: CostRun): string => envelope(costData(report));
