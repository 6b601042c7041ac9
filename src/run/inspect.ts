import { CassetteError } from '../document/errors.js';
import { type FilterOptions, filterOf } from '../jobs/inspect/filters.js';
import { type Row, toRow } from '../jobs/inspect/row.js';
import type { Stats } from '../jobs/inspect/stats.js';
import { statsOf } from '../jobs/inspect/stats.js';
import type { Picked } from '../jobs/inspect/values.js';
import { pick } from '../jobs/inspect/values.js';
import { countingLabeller } from '../jobs/mask/mask.js';
import { entriesOf, masksFor } from '../jobs/review/entry.js';
import { selectorFrom } from '../model/selector.js';
import { discover } from '../project/discover.js';
import { openProject, type ProjectOptions } from '../project/project.js';
import { inPlayOrder } from '../recorders/registry.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import { readRecorded, todaysPricing } from './review.js';

export interface InspectOptions extends FilterOptions, ProjectOptions {
  /** Keep each interaction's decoded content. */
  verbose?: boolean;
  limit?: string;
  select?: string;
  stats?: boolean;

  reveal?: boolean;
}

export interface InspectReport extends RunLog {
  rows: Row[];
  /** How many interactions were read, before the filters and the limit. */
  total: number;
  stats: Stats | undefined;
  values: Picked[] | undefined;
}

function readLimit(text: string | undefined): number {
  if (text !== undefined && !/^\d+$/.test(text)) throw new CassetteError('--limit takes a whole number');
  return Number(text ?? Number.POSITIVE_INFINITY);
}

export async function runInspect(paths: string[], options: InspectOptions): Promise<InspectReport> {
  const { verbose, stats, reveal = false } = options;

  const [limit, filter] = [readLimit(options.limit), filterOf(options)];
  const selector = options.select === undefined ? undefined : selectorFrom('--select', options.select);
  const keepsContent = verbose || selector;
  const [label, pricing] = [reveal ? undefined : countingLabeller(), await todaysPricing()];

  const project = await openProject(options);
  const [log, inputs] = [{ ...emptyLog(), warnings: project.warnings }, discover(paths, false)];
  const read: { file: string; rows: Row[]; total: number }[] = [];
  await readRecorded(inputs, project, log, (recorded) => {
    const entries = masksFor([recorded], label).flatMap((masks) => entriesOf(recorded, masks, pricing));
    const rows = entries.flatMap((entry) => {
      const row = toRow(entry);
      return filter(row, entry) ? { ...row, decoded: keepsContent ? entry.decoded : undefined } : [];
    });
    read.push({ file: recorded.file, rows: rows.slice(0, limit), total: entries.length });
  });

  // Cassettes that share files are read last, wherever they were listed.
  const places = new Map(inputs.map(({ file }, place) => [file, place]));
  read.sort((a, b) => (places.get(a.file) ?? 0) - (places.get(b.file) ?? 0));
  const rows = inPlayOrder(read)
    .flatMap((each) => each.rows)
    .slice(0, limit);
  return {
    ...log,
    files: read.length,
    rows,
    total: read.reduce((sum, { total }) => sum + total, 0),
    stats: stats ? statsOf(rows) : undefined,
    values:
      selector &&
      rows.flatMap(({ file, index, decoded = {} }) =>
        pick(selector, decoded).map((found) => ({ file, index, ...found })),
      ),
  };
}
