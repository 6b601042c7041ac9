import { groupBy } from '../../document/group.js';
import { sum } from '../../llm/usage.js';
import { type LlmTotal, type ModelTotal, totalOf, totalsByModel } from '../review/llm.js';
import type { Row } from './row.js';

export interface Percentiles {
  /** How many interactions have the figure. */
  count: number;
  p50: number;
  p90: number;
  p95: number;
  p99: number;
  max: number;
}

/** How many there are of each, the most frequent first. */
export type Tally = { name: string; count: number }[];

export interface Stats {
  interactions: number;
  errors: number;
  /** From 0 to 1. */
  errorRate: number;
  responseBytes: number;
  byMethod: Tally;
  byStatus: Tally;
  byHost: Tally;
  byError: Tally;
  llm: LlmTotal & { toolCalls: number; models: ModelTotal[] };
  latencyMs: Percentiles | null;
  firstTokenMs: Percentiles | null;
}

/** By nearest rank, so each is a figure that was recorded. */
function percentiles(figures: (number | null)[]): Percentiles | null {
  const sorted = figures.filter((figure) => figure !== null).sort((a, b) => a - b);
  const at = (percent: number): number => sorted[Math.ceil((percent * sorted.length) / 100) - 1] ?? 0;
  return sorted.length > 0
    ? { count: sorted.length, p50: at(50), p90: at(90), p95: at(95), p99: at(99), max: at(100) }
    : null;
}

function tallyOf(names: (string | number | null)[]): Tally {
  const groups = groupBy(
    names.filter((name) => name !== null),
    String,
  );
  return Array.from(groups, ([name, all]) => ({ name, count: all.length })).sort((a, b) => b.count - a.count);
}

export function statsOf(rows: Row[]): Stats {
  const errors = rows.filter(({ error }) => error !== null).length;
  const uses = rows.flatMap(({ llm }) => llm ?? []);
  return {
    interactions: rows.length,
    errors,
    errorRate: errors / (rows.length || 1),
    responseBytes: sum(rows.map(({ size }) => size)),
    byMethod: tallyOf(rows.map(({ method }) => method)),
    byStatus: tallyOf(rows.map(({ status }) => status)),
    byHost: tallyOf(rows.map(({ host }) => host)),
    byError: tallyOf(rows.map(({ error }) => error)),
    llm: { ...totalOf(uses), toolCalls: uses.filter((use) => use.hasToolCall).length, models: totalsByModel(uses) },
    latencyMs: percentiles(rows.map(({ durationMs }) => durationMs)),
    firstTokenMs: percentiles(rows.map(({ firstTokenMs }) => firstTokenMs)),
  };
}
