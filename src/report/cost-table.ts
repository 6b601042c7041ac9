import type { Figures } from '../jobs/cost/summary.js';
import { KEY_COLUMNS, sumFigures } from '../jobs/cost/summary.js';
import type { CostRun } from '../run/cost.js';
import { counted } from '../run/log.js';

export interface CostView extends CostRun {
  /** Show the dearest rows, and sum up the rest. */
  isShort?: boolean;
}

const MOST_ROWS = 15;
const BAR_WIDTH = 10;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

const FIGURE_HEADINGS = ['Calls', 'Input', 'Cache read', 'Cache write', 'Output', 'Cost'];

export const UNNAMED_MODEL = '(not recorded)';

const grouped = (digits: string): string => digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, ','));

/** One call often costs a small part of a cent, so a small total gets more decimals. */
export function dollars(usd: number, total: number): string {
  const decimals = total > 0 && total < 0.01 ? 6 : 4;
  const smallest = 10 ** -decimals;
  return usd > 0 && usd < smallest / 2 ? `<$${smallest.toFixed(decimals)}` : `$${grouped(usd.toFixed(decimals))}`;
}

/** Zero dollars would be a claim that the calls are free. */
export const isUnknown = ({ usd, lowerBound }: Figures): boolean => usd === 0 && lowerBound;

function costCell(figures: Figures, total: number): string {
  if (isUnknown(figures)) return 'unknown';
  const amount = dollars(figures.usd, total);
  if (figures.estimatedUsd > 0) return `${figures.lowerBound ? '≥' : ''}~${amount}`;
  if (!figures.lowerBound) return amount;
  return amount.startsWith('<') ? '>$0' : `≥${amount}`;
}

function shareCell(usd: number, total: number): string {
  if (usd === 0) return '';
  const eighths = Math.round((usd / total) * BAR_WIDTH * 8);
  const percent = Math.round((usd / total) * 100) || '<1';
  return `${String(percent).padStart(3)}% ${'█'.repeat(eighths >> 3)}${EIGHTHS[eighths % 8]}`.trimEnd();
}

function figureCells(figures: Figures, total: number): string[] {
  const { calls, inputTokens, cacheReadTokens, cacheWriteTokens, outputTokens } = figures;
  const isUncounted = calls > 0 && figures.callsWithoutUsage === calls && inputTokens + outputTokens === 0;
  const tokens = [inputTokens, cacheReadTokens, cacheWriteTokens, outputTokens];
  return [
    grouped(String(calls)),
    ...tokens.map((number) => (isUncounted ? '-' : grouped(String(Math.round(number))))),
    costCell(figures, total),
  ];
}

export interface Table {
  /** The headings, a line for each row, and the total. */
  lines: string[][];
  isNumeric(column: number): boolean;
}

/** The cells that the text and Markdown reports share. `quote` makes a name from a cassette safe to show. */
export function costTable({ by, rows, total, isShort }: CostView, quote: (name: string) => string): Table {
  const keys = KEY_COLUMNS[by];
  const labels = Math.max(keys.length, 1);
  const padded = (cells: string[]): string[] => Array.from({ length: labels }, (_, index) => cells[index] ?? '');
  const line = (names: string[], figures: Figures): string[] => [
    ...padded(names),
    ...figureCells(figures, total.usd),
    shareCell(figures.usd, total.usd),
  ];
  // One more row takes no more room than its sum.
  const rest = isShort && rows.length > MOST_ROWS + 1 ? rows.slice(MOST_ROWS) : [];
  const body = rows.slice(0, rows.length - rest.length).map((row) =>
    line(
      keys.map((key) => quote(row[key] ?? UNNAMED_MODEL)),
      row,
    ),
  );
  if (rest.length > 0)
    body.push(
      line([...keys.slice(1).map(() => ''), `${counted(rest.length, `more ${by}`)} (--verbose)`], sumFigures(rest)),
    );
  const headings = keys.map((key) => key.charAt(0).toUpperCase() + key.slice(1));
  const share = by === 'total' ? [] : ['Share'];
  return {
    lines: [
      [...padded(headings), ...FIGURE_HEADINGS, ...share],
      ...(by === 'total' ? [] : body),
      [...padded(['Total']), ...figureCells(total, total.usd), ...share.map(() => '')],
    ],
    isNumeric: (column) => column >= labels && column < labels + FIGURE_HEADINGS.length,
  };
}
