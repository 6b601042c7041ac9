import { dirname } from 'node:path';
import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../document/group.js';
import { CHANGE_RULES, isChange } from '../jobs/patch/patch.js';
import { replayNotes } from '../jobs/redact/replay-notes.js';
import type { ReplayNote } from '../model/replay.js';
import type { CheckReport, FileFinding } from '../run/check.js';
import type { InitReport } from '../run/config.js';
import { counted, countFiles, type RunLog } from '../run/log.js';
import type { RedactReport } from '../run/redact.js';
import type { Rule } from '../scan/rules.js';
import { neutralise, whereabouts } from './wording.js';

const lines = (all: string[]): string => all.map((line) => `${line}\n`).join('');

function findingLines(finding: FileFinding, colors: Colors, outcome = ''): string[] {
  const rule = finding.class === 'secret' ? colors.red(finding.rule) : colors.yellow(`${finding.rule} (pii)`);
  const commit = finding.commit ? `  commit ${finding.commit.slice(0, 10)}` : '';
  const headline = `${colors.bold(`${neutralise(finding.file)}:${finding.line}`)}  ${`${rule}  ${finding.preview}`.trimEnd()}${outcome}${commit}`;
  const place = whereabouts(finding);
  return place ? [headline, colors.dim(`    ${place}`)] : [headline];
}

const unreadNote = ({ errors }: RunLog): string[] =>
  errors.length > 0
    ? [
        `${counted(countFiles(errors), 'file')} could not be fully processed. Repair what the errors above name, then run again.`,
      ]
    : [];

function verdict({ failing, files, errors }: CheckReport, colors: Colors): string[] {
  const unpatched = failing.filter(isChange).length;
  const personal = failing.filter((finding) => finding.class === 'pii').length;
  const secrets = failing.length - unpatched - personal;
  const counts = [
    secrets && counted(secrets, 'secret'),
    personal && counted(personal, 'personal value'),
    unpatched && `${counted(unpatched, 'place')} that the config changes`,
  ];
  if (failing.length > 0)
    return [
      '',
      colors.red(`Found ${counts.filter(Boolean).join(' and ')} in ${counted(countFiles(failing), 'file')}.`),
    ];
  if (errors.length > 0) return [];
  return [files === 0 ? 'No cassettes to check.' : colors.green(`No secrets in ${counted(files, 'cassette')}.`)];
}

export function checkText(report: CheckReport, advice: string[], colors: Colors): string {
  const { findings, failing, baselined } = report;
  const passing = findings.length - failing.length;
  return lines([
    ...failing.flatMap((finding) => findingLines(finding, colors)),
    ...verdict(report, colors),
    ...unreadNote(report),
    ...(baselined > 0 ? [`Not counted: ${counted(baselined, 'finding')} in the baseline.`] : []),
    ...(passing > 0 ? [`Not counted: ${counted(passing, 'personal or account value')}, which --pii lists.`] : []),
    ...(failing.length > 0 ? advice.map(neutralise) : []),
  ]);
}

/** No setting is this long, so only a list of values is ever cut short. */
const MOST_FIX_LINES = 8;

function noteLines({ message, fix }: ReplayNote, colors: Colors): string[] {
  const all = fix.split('\n');
  const more = `and ${all.length - MOST_FIX_LINES + 1} more, which the cassettes show`;
  const shown = all.length > MOST_FIX_LINES ? [...all.slice(0, MOST_FIX_LINES - 1), more] : all;
  return [`${colors.yellow('Replay:')} ${message}`, ...shown.map((line) => `    ${neutralise(line)}`)];
}

export function redactText(report: RedactReport, colors: Colors): string {
  const { dryRun, replacements, files, errors } = report;
  const details = dryRun
    ? replacements.flatMap((each) =>
        findingLines(
          each,
          colors,
          each.standIn && ` -> ${neutralise(each.standIn.replace(/(?<=^.{60}).{4,}/, '...'))}`,
        ),
      )
    : Array.from(
        groupBy(replacements, ({ file }) => file),
        ([file, inFile]) => {
          const byRule = Array.from(
            groupBy(inFile, ({ rule }) => rule),
            ([rule, each]) => `${each.length} ${rule}`,
          );
          return `${colors.bold(neutralise(file))}: ${byRule.join(', ')}`;
        },
      );
  const dropped = replacements.filter(({ rule }) => rule === CHANGE_RULES.drop.id).length;
  const drops = dropped > 0 ? ` and ${dryRun ? 'drop' : 'dropped'} ${counted(dropped, 'interaction')}` : '';
  const total = `${counted(replacements.length - dropped, 'value')}${drops} in ${countFiles(replacements)} of ${counted(files, 'cassette')}`;
  const nothing = files === 0 ? 'No cassettes to redact.' : `Nothing to redact in ${counted(files, 'cassette')}.`;
  const done = dryRun ? `Would replace ${total}. Nothing was written.` : `Replaced ${total}.`;
  return lines([
    ...details,
    ...(replacements.length > 0 ? [done] : errors.length > 0 ? [] : [nothing]),
    ...replayNotes(report.requestEdits).flatMap((note) => noteLines(note, colors)),
    ...unreadNote(report),
  ]);
}

export function logText({ skipped, warnings, errors }: RunLog): string {
  return lines([
    ...skipped.map(({ file, message }) => neutralise(`skipped: ${file}: ${message}`)),
    ...warnings.map(({ file, message }) => neutralise(`warning: ${file ? `${file}: ` : ''}${message}`)),
    ...errors.map(({ file, message }) => neutralise(`error: ${file ? `${file}: ` : ''}${message}`)),
  ]);
}

export function rulesText(rules: Rule[]): string {
  const width = Math.max(...rules.map(({ id }) => id.length));
  return lines(rules.map((rule) => `${rule.id.padEnd(width)}  ${rule.class.padEnd(6)}  ${rule.description}`));
}

export function initText({ file, cassettes }: InitReport): string {
  const folders = Array.from(
    groupBy(cassettes, (each) => dirname(each.file)),
    ([folder, inFolder]) => {
      const formats = Array.from(
        groupBy(inFolder, ({ format }) => format),
        ([format, all]) => `${all.length} ${format}`,
      );
      return `  ${inFolder.length === 1 ? inFolder[0]?.file : `${folder}/`}: ${formats.join(', ')}`;
    },
  );
  const found =
    cassettes.length === 0
      ? ['Found no cassettes below this folder.']
      : [`Found ${counted(cassettes.length, 'cassette')}:`, ...folders, 'Next, run: cassette check'];
  return lines([`Wrote ${file}.`, ...found].map(neutralise));
}
