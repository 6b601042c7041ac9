import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../document/group.js';
import type { Change } from '../jobs/diff/compare.js';
import type { Difference } from '../jobs/diff/diff.js';
import type { Segment } from '../jobs/diff/words.js';
import type { DiffReport } from '../run/diff.js';
import { fileTitle, headingOf, llmNote, remarkOn, summaryNotes } from './diff-report.js';
import { firstEdits, oneLine, valueText, WORD_CONTEXT, wordsOfChange } from './diff-words.js';
import { lines } from './values.js';
import { neutralise } from './wording.js';

function segmentText({ kind, text }: Segment, colors: Colors): string {
  if (kind === 'same') return oneLine(text);
  return kind === 'added' ? colors.green(`{+${oneLine(text)}+}`) : colors.red(`[-${oneLine(text)}-]`);
}

function changeLine(change: Change, isShape: boolean, colors: Colors): string {
  const [{ kind }, said] = [change, remarkOn(change)];
  const pointer = neutralise(change.pointer);
  const remark = said ? colors.dim(`  (${said})`) : '';
  if (kind === 'rewritten') return `= ${pointer}${remark}`;
  if (kind === 'added') return colors.green(`+ ${pointer}: ${valueText(change.after, isShape)}`) + remark;
  if (kind === 'removed') return colors.red(`- ${pointer}: ${valueText(change.before, isShape)}`) + remark;
  const words = wordsOfChange(change, WORD_CONTEXT);
  const values = words
    ? firstEdits(words)
        .map((segment) => segmentText(segment, colors))
        .join('')
    : `${colors.red(valueText(change.before, isShape))} → ${colors.green(valueText(change.after, isShape))}`;
  return `~ ${pointer}: ${values}${remark}`;
}

/** The same field in this many items of a list tells the story of the rest. */
const MOST_ALIKE = 10;

function changeLines(changes: Change[], { shape, all }: DiffReport, colors: Colors): string[] {
  const alike = groupBy(changes, ({ kind, pointer }) => `${kind} at ${pointer.replace(/\/\d+(?=\/|$)/g, '/*')}`);
  const cut = all || shape ? [] : [...alike].filter(([, group]) => group.length > MOST_ALIKE + 1);
  const omitted = new Set(cut.flatMap(([, group]) => group.slice(MOST_ALIKE)));
  return [
    ...changes.filter((change) => !omitted.has(change)).map((change) => changeLine(change, shape, colors)),
    ...cut.map(([where, group]) =>
      colors.dim(`… and ${group.length - MOST_ALIKE} more ${neutralise(where)}, which --all lists`),
    ),
  ];
}

function differenceLines(difference: Difference, report: DiffReport, colors: Colors): string[] {
  const { kind, changes } = difference;
  const paint = {
    added: colors.green,
    removed: colors.red,
    changed: colors.yellow,
    reordered: colors.cyan,
    unchanged: colors.dim,
  }[kind];
  const llm = report.shape ? undefined : llmNote(difference);
  return [
    paint(headingOf(difference)),
    ...changeLines(changes, report, colors).map((line) => `    ${line}`),
    ...(llm ? [`    ${colors.cyan(llm)}`] : []),
  ];
}

export function diffText(report: DiffReport, colors: Colors): string {
  const files = report.files.flatMap((file) => [
    colors.bold(fileTitle(file)),
    ...file.interactions.flatMap((difference) => differenceLines(difference, report, colors)),
    '',
  ]);
  return lines([...files, ...summaryNotes(report)]);
}
