import { groupBy } from '../../document/group.js';
import type { Range } from '../../document/splice.js';
import { copyLocator, SHORTEST_GIVEN_SECRET } from '../../scan/copies.js';
import type { Trace } from './traces.js';

export interface Hidden extends Range {
  identity: string;
  rule: string;
}

/** Where a text stands: under a name, or as one. */
export type Standing = { name: string | undefined } | 'key';

export type Finder = (text: string, standing: Standing) => Hidden[];

function fitsWhole(trace: Trace, standing: Standing, isFragment: boolean): boolean {
  if (standing === 'key') return trace.isKey;
  if (isFragment || trace.text.length >= SHORTEST_GIVEN_SECRET) return true;
  return trace.names.includes(standing.name?.toLowerCase() ?? '');
}

/** Header names and hosts are shown in lower case, whatever case the scanner saw. */
const spellings = (trace: Trace): Trace[] =>
  /^[\w.-]+$/.test(trace.text) && (trace.isKey || trace.text.length >= 20)
    ? [trace, { ...trace, text: trace.text.toLowerCase() }]
    : [trace];

/** Returns a function that finds the traces in a text, in one pass however many they are. */
export function traceFinder(all: Trace[], areFragments: boolean): Finder {
  const distinct = new Map(
    all
      .flatMap(spellings)
      .map((trace) => [`${trace.start} ${trace.end} ${trace.isKey} ${trace.names} ${trace.text}`, trace]),
  );
  const isWhole = (trace: Trace): boolean => trace.isWhole || trace.text.length < SHORTEST_GIVEN_SECRET;
  const traces = [...distinct.values()];
  const whole = groupBy(traces.filter(isWhole), ({ text }) => text);
  const inside = groupBy(
    traces.filter((trace) => !isWhole(trace)),
    ({ text }) => text,
  );
  const locate = inside.size > 0 ? copyLocator(new Set(inside.keys())) : (): Range[] => [];
  return (text, standing) => [
    ...(whole.get(text) ?? []).filter((trace) => fitsWhole(trace, standing, areFragments)),
    ...locate(text).flatMap(({ start, end }) =>
      (inside.get(text.slice(start, end)) ?? []).map((trace) => ({
        ...trace,
        start: start + trace.start,
        end: start + trace.end,
      })),
    ),
  ];
}

/** Stretches that overlap become one, which is known by its whole text unless one of them covers the rest. */
export function withoutOverlaps(text: string, found: Hidden[]): Hidden[] {
  const merged: Hidden[] = [];
  for (const next of found.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (!last || next.start >= last.end) merged.push({ ...next });
    else if (next.end > last.end) Object.assign(last, { end: next.end, identity: text.slice(last.start, next.end) });
  }
  return merged;
}
