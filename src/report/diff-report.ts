import type { TreeMap } from '../document/value.js';
import type { Change } from '../jobs/diff/compare.js';
import type { Difference } from '../jobs/diff/diff.js';
import type { FileDiff } from '../jobs/diff/summary.js';
import { LABEL } from '../jobs/mask/mask.js';
import type { LlmFigures } from '../jobs/review/llm.js';
import type { DiffReport } from '../run/diff.js';
import { counted, countFiles } from '../run/log.js';
import { dollars } from './cost-table.js';
import { clip, exactEnvelope, exactJson } from './values.js';
import { neutralise } from './wording.js';

export const diffJson = ({ errors, skipped, warnings, equal, summary, noise, llm, files }: DiffReport): string =>
  exactEnvelope({ errors, skipped, warnings, equal, summary, noise, llm, files });

const MARKS: Record<Difference['kind'], string> = {
  added: '+',
  removed: '-',
  changed: '~',
  reordered: '>',
  unchanged: '=',
};

/** What is said after a change: its kind of noise, or that it is breaking. */
export const remarkOn = ({ noise, breaking }: Change): string | undefined =>
  noise ?? (breaking ? 'breaking' : undefined);

export function fileTitle({ kind, before, after }: FileDiff): string {
  if (before === null || after === null) return neutralise(`${before ?? after} (${kind})`);
  return neutralise(before.endsWith(`:${after}`) ? after : `${before} → ${after}`);
}

/** The interaction's number, and what has no line of its own: its status if it has one side, and any move. */
export function placeOf({ before, after, moved }: Difference): { number: string; remark: string } {
  const version = after ?? before;
  const status = before && after ? null : version?.status;
  const remark = moved ? `moved from #${before?.index}` : neutralise(String(status ?? ''));
  return { number: version ? `#${version.index}` : '', remark };
}

const LONGEST_LABEL = 160;

export function headingOf(difference: Difference, mark = MARKS[difference.kind]): string {
  const { number, remark } = placeOf(difference);
  return [mark, number, clip(neutralise(difference.label), LONGEST_LABEL), remark && ` ${remark}`]
    .filter(Boolean)
    .join(' ');
}

function figureChange(
  name: string,
  before: number | null,
  after: number | null,
  write: (amount: number) => string,
): string[] {
  if (before === after) return [];
  const [from, to] = [before, after].map((amount) => (amount === null ? 'unknown' : write(amount)));
  const gap =
    before === null || after === null ? '' : ` (${after > before ? '+' : '-'}${write(Math.abs(after - before))})`;
  return [`${name} ${from} → ${to}${gap}`];
}

function figureChanges(before: LlmFigures, after: LlmFigures): string[] {
  const scale = Math.abs((after.usd ?? 0) - (before.usd ?? 0));
  // The same prices added in another order can differ in the last bit.
  const isSameCost = scale < 1e-12 && (before.usd === null) === (after.usd === null);
  return [
    ...figureChange('input tokens', before.inputTokens, after.inputTokens, String),
    ...figureChange('output tokens', before.outputTokens, after.outputTokens, String),
    ...(isSameCost ? [] : figureChange('cost', before.usd, after.usd, (usd) => dollars(usd, scale))),
  ];
}

/** What changed in a pair's model, tokens and dollars, or what a lone call used. */
export function llmNote({ before, after }: Difference): string | undefined {
  const [from, to] = [before?.llm, after?.llm];
  const only = to ?? from;
  if (!only) return undefined;
  const { model, inputTokens, outputTokens, usd } = only;
  const parts =
    from && to
      ? [
          ...(from.model === to.model ? [] : [`model ${from.model ?? 'unknown'} → ${to.model ?? 'unknown'}`]),
          ...figureChanges(from, to),
        ]
      : [
          model,
          inputTokens !== null && `${inputTokens} input and ${outputTokens} output tokens`,
          usd && dollars(usd, usd),
        ].filter(Boolean);
  return parts.length > 0 ? neutralise(`LLM: ${parts.join(', ')}`) : undefined;
}

function verdict({ summary, equal, shape, errors }: DiffReport): string[] {
  const { files, added, removed, changed, reordered, unchanged } = summary;
  if (files === 0) return errors.length > 0 ? [] : ['No cassettes to compare.'];
  const scope = files > 1 ? ` in ${counted(files, 'cassette')}` : '';
  const unpaired = shape && added + removed > 0 ? [`Not compared: ${added} added and ${removed} removed.`] : [];
  if (equal)
    return [`No ${shape ? 'API drift' : 'differences'}: ${counted(unchanged, 'interaction')}${scope}.`, ...unpaired];
  const counts = Object.entries(
    shape ? { changed, unchanged } : { changed, added, removed, reordered, unchanged },
  ).filter(([, count]) => count > 0);
  return [
    `Interactions${scope}: ${counts.map(([kind, count]) => `${count} ${kind}`).join(', ') || 'none'}.`,
    ...unpaired,
  ];
}

/** The closing sentences. They hold no text from a cassette. */
export function summaryNotes(report: DiffReport): string[] {
  const { summary, noise, llm, all, shape, errors } = report;
  const kinds = Object.entries(noise)
    .sort(([, a], [, b]) => b - a)
    .map(([kind, count]) => `${kind} ${count}`)
    .join(', ');
  const spent = llm && !shape ? figureChanges(llm.before, llm.after) : [];
  const caveat =
    llm?.before.lowerBound || llm?.after.lowerBound ? ' Some calls have no price, or only part of one.' : '';
  return [
    ...verdict(report),
    ...(summary.breaking || summary.additions
      ? [
          `API drift: ${counted(summary.breaking ?? 0, 'breaking change')} and ${counted(summary.additions ?? 0, 'addition')}.`,
        ]
      : []),
    ...(spent.length > 0 ? [`LLM total: ${spent.join(', ')}.${caveat}`] : []),
    ...(summary.noise > 0
      ? [all ? `Noise: ${summary.noise} (${kinds}).` : `Noise hidden: ${summary.noise} (${kinds}). --all shows it.`]
      : []),
    ...(errors.length > 0 ? [`${counted(countFiles(errors), 'file')} could not be compared.`] : []),
  ];
}

/** Tests that keep a patch to its own request. A masked URL is one that no cassette has. */
function guardsOf({ before }: Difference): TreeMap[] {
  return Object.entries(before?.request ?? {}).flatMap(([name, value]) =>
    value && !LABEL.test(value) ? { op: 'test', path: `/request/${name}`, value } : [],
  );
}

/** An RFC 6902 patch for each changed interaction, as a JSON list that `redact --patch` reads. */
export function diffPatch({ files }: DiffReport): string {
  const patches = files.flatMap(({ before: file, interactions }) =>
    interactions.flatMap((difference) => {
      const { before, label, patch } = difference;
      // In a cassette the query is a part of the URL, and its fields are gone once that is replaced.
      const ordered = (patch ?? []).toSorted(
        (a, b) => Number(a.path === '/request/url') - Number(b.path === '/request/url'),
      );
      const operations = [...guardsOf(difference), ...ordered];
      return ordered.length > 0 ? { file, interaction: before?.index ?? null, label, patch: operations } : [];
    }),
  );
  return exactJson(patches);
}
