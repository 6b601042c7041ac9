import { KEY_COLUMNS } from '../jobs/cost/summary.js';
import type { CostRun } from '../run/cost.js';
import { budgetNote, gapSections, methodNotes, totalNote } from './cost-notes.js';
import { costTable, UNNAMED_MODEL } from './cost-table.js';
import { type Content, costChart, html, page, paragraphs } from './html-page.js';
import { neutralise } from './wording.js';

export function costHtml(report: CostRun): string {
  const { by, rows, total } = report;
  const { lines, isNumeric } = costTable(report, neutralise);
  const [headings = [], ...body] = lines;
  const costColumn = headings.indexOf('Cost');
  // The chart takes the place of the column of shares.
  const cells = (line: string[], isHeading: boolean): Content =>
    line.slice(0, costColumn + 1).map((text, column) => {
      const kind = isNumeric(column) ? 'number' : 'name';
      return isHeading ? html`<th class="${kind}">${text}</th>` : html`<td class="${kind}">${text}</td>`;
    });
  const table = html`<h2>Calls and tokens</h2><table class="figures"><tr>${cells(headings, true)}</tr>
${body.slice(0, -1).map((line) => html`<tr data-item>${cells(line, false)}</tr>\n`)}<tr>${cells(body.at(-1) ?? [], true)}</tr></table>\n`;
  const bars = rows.map((row, position) => ({
    name: neutralise(KEY_COLUMNS[by].map((key) => row[key] ?? UNNAMED_MODEL).join(' ')) || 'Total',
    bars: [{ usd: row.usd, text: body[position]?.[costColumn] ?? '' }],
  }));
  const gaps = gapSections(report, neutralise).map(
    ({ heading, items }) => html`<details data-item open><summary>${heading}</summary>${paragraphs(items)}</details>\n`,
  );
  return page('cassette cost', report, [
    paragraphs([totalNote(report), ...budgetNote(report)]),
    costChart(by === 'total' ? 'Cost' : `Cost by ${by}`, bars),
    total.calls > 0 && table,
    gaps,
    paragraphs(methodNotes(report, neutralise)),
  ]);
}
