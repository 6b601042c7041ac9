import { groupBy } from '../../document/group.js';
import type { Remedy, ReplayNote, RequestPart } from '../../model/replay.js';
import { valueHalf } from '../../scan/fingerprint.js';
import type { RequestEdit } from './request-edits.js';

const PART_NAMES: [string, RequestPart[]][] = [
  ['URL', ['userinfo', 'path', 'fragment']],
  ['query', ['query']],
  ['headers', ['headers']],
  ['body', ['body']],
];

function partsInWords(edits: RequestEdit[]): string {
  const edited = new Set(edits.map(({ part }) => part));
  const names = PART_NAMES.filter(([, parts]) => parts.some((part) => edited.has(part))).map(([name]) => name);
  return `the ${names.join(', ').replace(/, (?=\w+$)/, ' and ') || 'request'}`;
}

function toNote(recorder: string, remedy: Remedy, edits: RequestEdit[]): ReplayNote {
  // A line break in a field's name must not pass for a line of advice.
  const lines = remedy.fix(edits).map((line) => line.replaceAll('\n', '\\u000a'));
  return { recorder, message: `${recorder} ${remedy.message(partsInWords(edits))}`, fix: lines.join('\n') };
}

/** One note for each recorder and remedy, however many files and values there were. */
export function replayNotes(all: RequestEdit[]): ReplayNote[] {
  return [...groupBy(all, ({ recorder }) => recorder)].flatMap(([recorder, edits]) => {
    const issued = new Set(edits.flatMap(({ remedy, fingerprint }) => (remedy ? [] : valueHalf(fingerprint))));
    const own = edits.filter(({ fingerprint }) => !issued.has(valueHalf(fingerprint)));
    return [...groupBy(own, ({ remedy }) => remedy)].flatMap(([remedy, alike]) =>
      remedy ? toNote(recorder, remedy, alike) : [],
    );
  });
}
