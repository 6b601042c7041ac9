import { type LlmTotal, type LlmUse, type ModelTotal, totalOf, totalsByModel } from '../review/llm.js';
import type { NoiseKind } from '../review/noise.js';
import type { Difference, DiffSettings } from './diff.js';

export interface FileDiff {
  kind: 'added' | 'removed' | 'changed' | 'unchanged';
  before: string | null;
  after: string | null;
  interactions: Difference[];
}

type Counts = Record<Difference['kind'], number>;

/** How many changes of shape there are of each kind. */
interface Drift {
  breaking: number;
  additions: number;
}

export interface DiffResult {
  /** Nothing differs but noise. */
  equal: boolean;
  /** An interaction that changed and moved counts under both. */
  summary: Counts & { files: number; noise: number } & Partial<Drift>;
  noise: Partial<Record<NoiseKind, number>>;
  llm: Record<'before' | 'after', LlmTotal & { models: ModelTotal[] }> | null;
  /** Only those with something to show. */
  files: FileDiff[];
}

export interface DiffTally {
  add(before: string | null, after: string | null, differences: Difference[]): void;
  result(): DiffResult;
}

/** Counts every difference, and keeps those that are to be shown. */
export function diffTally({ all, shape }: Pick<DiffSettings, 'all' | 'shape'>): DiffTally {
  const summary = { files: 0, added: 0, removed: 0, changed: 0, reordered: 0, unchanged: 0, noise: 0 };
  const drift: Drift = { breaking: 0, additions: 0 };
  const noise: DiffResult['noise'] = {};
  const uses: Record<'before' | 'after', LlmUse[]> = { before: [], after: [] };
  const files: FileDiff[] = [];

  function count({ kind, moved, before, after, changes }: Difference): void {
    if (kind !== 'unchanged' || before) summary[kind]++;
    if (moved && kind === 'changed') summary.reordered++;
    if (before?.llm) uses.before.push(before.llm);
    if (after?.llm) uses.after.push(after.llm);
    for (const change of changes) {
      if (shape) drift[change.breaking ? 'breaking' : 'additions']++;
      if (!change.noise) continue;
      noise[change.noise] = (noise[change.noise] ?? 0) + 1;
      summary.noise++;
    }
  }

  function shown(difference: Difference): Difference[] {
    const changes = difference.changes.filter((change) => all || !change.noise);
    const isNews = !shape && difference.kind !== 'unchanged';
    return isNews || changes.length > 0 ? [{ ...difference, changes }] : [];
  }

  const totals = (side: LlmUse[]): LlmTotal & { models: ModelTotal[] } => ({
    ...totalOf(side),
    models: totalsByModel(side),
  });

  return {
    add(before, after, differences) {
      summary.files++;
      differences.forEach(count);
      const interactions = differences.flatMap(shown);
      const pairKind = interactions.some(({ kind }) => kind !== 'unchanged') ? 'changed' : 'unchanged';
      const kind = before === null ? 'added' : after === null ? 'removed' : pairKind;
      if (interactions.length > 0 || (!shape && kind !== pairKind)) files.push({ kind, before, after, interactions });
    },
    result: () => ({
      equal: files.every(({ kind }) => kind === 'unchanged'),
      summary: shape ? { ...summary, ...drift } : summary,
      noise,
      llm:
        uses.before.length + uses.after.length > 0 ? { before: totals(uses.before), after: totals(uses.after) } : null,
      files,
    }),
  };
}
