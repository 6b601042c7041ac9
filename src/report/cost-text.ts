import type { Colors } from 'picocolors/types.js';
import { budgetNote, gapSections, methodNotes, totalNote } from './cost-notes.js';
import type { CostView } from './cost-table.js';
import { costTable } from './cost-table.js';
import { neutralise } from './wording.js';

const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\u30fc\uff01-\uff60]/gu;

/** In a terminal's columns: test names, and so file names, can be in any script. */
const widthOf = (text: string): number => [...text.normalize().replace(/\p{M}/gu, '').replace(WIDE, '..')].length;

function tableLines(report: CostView, colors: Colors): string[] {
  const { lines, isNumeric } = costTable(report, neutralise);
  const widths = lines.reduce<number[]>(
    (widest, cells) => cells.map((cell, column) => Math.max(widest[column] ?? 0, widthOf(cell))),
    [],
  );
  const align = (cell: string, column: number): string => {
    const padding = ' '.repeat((widths[column] ?? 0) - widthOf(cell));
    return isNumeric(column) ? padding + cell : cell + padding;
  };
  return lines.map((cells, index) => {
    const line = cells.map(align).join('  ').trimEnd();
    return index === 0 || index === lines.length - 1 ? colors.bold(line) : line.replace(/[█-▏]+$/, colors.cyan);
  });
}

/** Everything but the table. */
export function costNotes(report: CostView, colors: Colors): string {
  const gaps = gapSections(report, neutralise).flatMap(({ heading, items }) => [
    colors.yellow(heading),
    ...items.map((item) => `  ${item}`),
    '',
  ]);
  const lines = [
    ...gaps,
    colors.bold(totalNote(report)),
    ...budgetNote(report).map(report.budget?.exceeded ? colors.red : colors.green),
    ...methodNotes(report, neutralise).map(colors.dim),
  ];
  return `${lines.join('\n')}\n`;
}

export function costText(report: CostView, colors: Colors): string {
  const table = report.total.calls > 0 ? `${tableLines(report, colors).join('\n')}\n\n` : '';
  return table + costNotes(report, colors);
}

/** A name as plain text: no markup, HTML, mathematics, table cell, link or mention can start inside it. */
const quote = (name: string): string =>
  neutralise(name)
    .replace(/[\\`*_[\]()|~$!#]|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replace(/[&<>]/g, (mark) => ({ '&': '&amp;', '<': '&lt;' })[mark] ?? '&gt;')
    .replace(/(?<!\w)@/g, '@&#8203;');

/** GitHub takes the text between two dollar signs for mathematics, and between two tildes for struck out. */
const literal = (text: string): string => text.replace(/(?<!\\)[$~]/g, '\\$&');

function tableOf(report: CostView): string {
  const { lines, isNumeric } = costTable(report, quote);
  const [headings = [], ...rows] = lines;
  const total = (rows.pop() ?? []).map((cell) => cell && `**${cell}**`);
  const rule = headings.map((_, column) => (isNumeric(column) ? '---:' : '---'));
  return [headings, rule, ...rows, total]
    .map((cells) => `| ${cells.map((cell) => cell.trim()).join(' | ')} |`)
    .join('\n');
}

export function costMarkdown(report: CostView): string {
  const blocks = [
    ...(report.total.calls > 0 ? [tableOf(report)] : []),
    [totalNote(report), ...budgetNote(report)].join(' '),
    ...gapSections(report, quote).flatMap(({ heading, items }) => [
      heading,
      items.map((item) => `- ${item}`).join('\n'),
    ]),
    methodNotes(report, quote).join(' '),
  ];
  return `${literal(blocks.join('\n\n'))}\n`;
}
