import type { Facts } from '../../codecs/codec.js';
import { groupBy } from '../../document/group.js';
import type { Cassette } from '../../model/cassette.js';
import type { Edit, Remedy, ReplayNote, RequestPart } from '../../model/replay.js';
import type { Finding } from '../../scan/findings.js';
import { valueHalf } from '../../scan/fingerprint.js';
import type { ReplayHashes } from './mend.js';
import { REHASH } from './mend.js';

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
    const issued = new Set(edits.flatMap(({ isIssued, fingerprint }) => (isIssued ? valueHalf(fingerprint) : [])));
    const own = edits.filter(({ fingerprint }) => !issued.has(valueHalf(fingerprint)));
    return [...groupBy(own, ({ remedy }) => remedy)].flatMap(([remedy, alike]) =>
      remedy ? toNote(recorder, remedy, alike) : [],
    );
  });
}

/** A value that was replaced, and what is known of the values that it lay in. */
export interface Replaced {
  finding: Finding;
  text: string;
  standIn: string;
  above: Facts[];
}

/** Advice is pasted into code, so a name must be harmless in any language's quotes. A masked name fails this too. */
const PLAIN_NAME = /^[\w.[\]-]{1,80}$/;

function partOf({ finding, above }: Replaced): RequestPart {
  const [, side, field, below] = finding.pointer.split('/');
  if (side !== 'request') return 'outside';
  if (field === 'query' || field === 'headers' || field === 'body') return field;
  // A socket's frames are its body, and PHP-VCR keeps a form that was given as an array in `post_fields` alone.
  if (field === 'events' || field === 'post_fields') return 'body';
  if (field === 'method') return 'path';
  if (field !== 'url') return 'other';
  if (below === 'fragment') return 'fragment';
  return above.some(({ role }) => role === 'userinfo') ? 'userinfo' : 'path';
}

function nameOf({ finding, above }: Replaced, part: RequestPart): string | undefined {
  const step = finding.pointer.split('/')[3] ?? '';
  if ((part !== 'query' && part !== 'headers') || !PLAIN_NAME.test(step)) return undefined;
  if (part === 'query') return step;
  // Pointers lower-case a header's name, but Go looks it up as it is spelt.
  return above.find(({ name }) => name?.toLowerCase() === step)?.name ?? step;
}

const LINES = 2 ** 32;

/** Orders findings in time. A socket is one interaction, whose frames go both ways in the order of their lines. */
function momentOf({ interaction, pointer, line }: Finding, turns: number[]): number {
  const within = /^\/\w+\/events\//.test(pointer) ? line : pointer.startsWith('/request') ? 0 : LINES - 1;
  return (turns[interaction ?? -1] ?? interaction ?? Infinity) * LINES + within;
}

/** Returns a function that says when something with the same key first occurs on one side. */
function firstOn(
  side: string,
  all: Replaced[],
  turns: number[],
  keyOf: (each: Replaced) => string,
): (each: Replaced) => number {
  const first = new Map<string, number>();
  const lookUp = (each: Replaced): number => first.get(keyOf(each)) ?? Infinity;
  for (const each of all) {
    if (each.finding.pointer.startsWith(side))
      first.set(keyOf(each), Math.min(lookUp(each), momentOf(each.finding, turns)));
  }
  return lookUp;
}

/** Says where in a request each replacement falls, and where the client gets the value from. */
export function placeEdits({ recorder, document }: Cassette, replaced: Replaced[]): (Edit & Finding)[] {
  const turns: number[] = [];
  const inTime = [...(recorder.matcher?.times?.(document) ?? []).entries()].sort(([, a], [, b]) => a - b);
  for (const [turn, [position]] of inTime.entries()) turns[position] = turn;
  const received = firstOn('/response', replaced, turns, ({ text }) => text);
  const sent = firstOn('/request', replaced, turns, ({ text }) => text);
  const sentHere = firstOn('/request', replaced, turns, ({ text, finding }) => `${finding.pointer}\0${text}`);
  return replaced.map((each) => {
    const part = partOf(each);
    return {
      ...each.finding,
      part,
      name: nameOf(each, part),
      standIn: each.standIn,
      supplied: sent(each) <= received(each),
      returned: part !== 'outside' && received(each) < sentHere(each),
    };
  });
}

/** An edit that bears on replay. */
export interface RequestEdit extends Edit, Finding {
  recorder: string;
  remedy: Remedy | undefined;
  /** It is a secret that a response issues to the other files of its recording, which then need no remedy. */
  isIssued: boolean;
  /** The test still sends the original, in a part that the recorder compares only if it is told to. */
  isUncompared: boolean;
}

/** Which of one cassette's replacements need a change in the test. */
export function requestEdits(
  cassette: Cassette,
  replaced: Replaced[],
  hashes: ReplayHashes = new Map(),
  rehash = false,
): RequestEdit[] {
  const { recorder, document, preamble = [] } = cassette;
  const { matcher } = recorder;
  if (!matcher) return [];
  // The recorder gives these headers of a live request the same stand-in, whatever the test sends.
  const isSanitised = ({ part, name }: Edit): boolean =>
    part === 'headers' && Boolean(recorder.convention?.wholeHeaders.includes(name?.toLowerCase() ?? ''));
  const stillMatches = ({ interaction }: Edit): boolean => {
    const hash = hashes.get(interaction ?? -1);
    return hash !== undefined && (rehash || hash.stored === hash.replayed);
  };
  const edits = placeEdits(cassette, replaced)
    .filter((edit) => !isSanitised(edit))
    .map((edit) => (stillMatches(edit) ? { ...edit, returned: false } : edit));
  const remedyOf = matcher.advise({ ...document, roots: [...preamble, ...document.roots] }, edits);
  const found = edits.flatMap((edit) => {
    const remedy = remedyOf(edit);
    // Without an order, personal data in a response may as well be an echo of what the test sent.
    const isIssued = !remedy && Boolean(matcher.spansFiles) && !edit.supplied && edit.class === 'secret';
    const isUncompared =
      !remedy &&
      edit.supplied &&
      !edit.returned &&
      !matcher.ignoresStoredRequest &&
      (edit.part === 'body' || edit.part === 'headers');
    return remedy || isIssued || isUncompared
      ? [{ ...edit, recorder: matcher.recorder, remedy, isIssued, isUncompared }]
      : [];
  });
  const missed = found.filter(({ returned, remedy }) => returned && remedy);
  const wouldRehashHelp = missed.every(({ interaction }) => hashes.has(interaction ?? -1));
  return wouldRehashHelp ? [...found, ...missed.map((edit) => ({ ...edit, remedy: REHASH }))] : found;
}

/** Projects often match on more than their recorder's default. One line for each recorder. */
export function uncomparedNotes(all: RequestEdit[]): Omit<ReplayNote, 'fix'>[] {
  const byRecorder = groupBy(
    all.filter(({ isUncompared }) => isUncompared),
    ({ recorder }) => recorder,
  );
  return Array.from(byRecorder, ([recorder, edits]) => ({
    recorder,
    message: `${partsInWords(edits)} of a request changed. ${recorder} ignores that by default; if you match on it, send the stand-ins.`,
  }));
}
