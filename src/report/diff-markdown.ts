import type { Change } from '../jobs/diff/compare.js';
import type { Difference } from '../jobs/diff/diff.js';
import type { Segment } from '../jobs/diff/words.js';
import type { DiffReport } from '../run/diff.js';
import { counted } from '../run/log.js';
import { fileTitle, headingOf, llmNote, remarkOn, summaryNotes } from './diff-report.js';
import { firstEdits, oneLine, valueText, WORD_CONTEXT, wordsOfChange } from './diff-words.js';
import { clip } from './values.js';
import { neutralise } from './wording.js';

/** GitHub refuses a comment of more than 65,536 characters. The rest is room for the summary and a caller's heading. */
const LONGEST_DETAILS = 58_000;
const LONGEST_LINE = 2_000;
const MOST_CHANGES = 40;

function changeLines(change: Change, isShape: boolean): string[] {
  const words = wordsOfChange(change, WORD_CONTEXT);
  const remark = remarkOn(change) ? `  (${remarkOn(change)})` : '';
  const line = (mark: string, value: Change['before'], other: Segment['kind']): string[] => {
    const kept = words && firstEdits(words).filter(({ kind }) => kind !== other);
    const text = kept ? kept.map((segment) => oneLine(segment.text)).join('') : valueText(value, isShape);
    return value === undefined ? [] : [`${mark}     ${neutralise(change.pointer)}: ${text}${remark}`];
  };
  if (change.kind === 'rewritten') return [`      ${neutralise(change.pointer)}${remark}`];
  return [...line('-', change.before, 'added'), ...line('+', change.after, 'removed')];
}

function differenceLines(difference: Difference, isShape: boolean): string[] {
  const { kind, changes } = difference;
  const llm = isShape ? undefined : llmNote(difference);
  return [
    headingOf(difference, kind === 'changed' ? '!' : undefined),
    ...changes.slice(0, MOST_CHANGES).flatMap((change) => changeLines(change, isShape)),
    ...(changes.length > MOST_CHANGES ? [`#     and ${counted(changes.length - MOST_CHANGES, 'more change')}`] : []),
    ...(llm ? [`#     ${llm}`] : []),
  ];
}

/**
 * All text from cassettes goes in code blocks, where no link, image, tag or mention works. Every line there starts
 * with a mark of ours or deep indentation, so none can close the block.
 */
export function diffMarkdown(report: DiffReport): string {
  const sections = [
    report.errors.map(({ file, message }) => neutralise(`# error: ${file}: ${message}`)),
    ...report.files.map((file) => [
      `@@ ${fileTitle(file)} @@`,
      ...file.interactions.flatMap((each) => differenceLines(each, report.shape)),
    ]),
  ];
  let [room, omitted] = [LONGEST_DETAILS, 0];
  const fits = (line: string): boolean => {
    room -= Buffer.byteLength(line) + 1;
    omitted += Number(room < 0);
    return room >= 0;
  };
  const blocks = sections.flatMap((section) => {
    const kept = section.map((line) => clip(line, LONGEST_LINE)).filter(fits);
    const block = ['```diff', ...kept, '```'];
    room -= '```diff\n```\n\n'.length;
    return kept.length > 0 ? block.join('\n') : [];
  });
  const [verdict = '', ...notes] = summaryNotes(report).map((note) =>
    note.replaceAll('$', '\\$').replace('<', '&lt;').replace('--all', '`--all`'),
  );
  const cut = omitted > 0 ? [`${counted(omitted, 'more line')} did not fit. \`cassette diff\` shows everything.`] : [];
  return `${[`**${verdict}**`, ...blocks, ...cut, ...notes].join('\n\n')}\n`;
}
