import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../document/group.js';
import { type Loss, needsConsent, OWN_FIELD } from '../recorders/writing/losses.js';
import { counted, countFiles } from '../run/log.js';
import { allNotes, type FileLoss, type Migrated, type MigrateReport, totalOf } from './migrate-report.js';
import { neutralise } from './wording.js';

const MOST_POSITIONS = 5;

export function lossSentence({ message, interactions }: Loss): string {
  if (interactions.length === 0) return message;
  const more = interactions.length - MOST_POSITIONS;
  const positions = interactions.slice(0, MOST_POSITIONS).map((position) => `#${position}`);
  return `${message} (${positions.join(', ')}${more > 0 ? ` and ${more} more` : ''})`;
}

function outputLine({ file, output, from, to, interactions }: Migrated, colors: Colors): string {
  const place = output === null || output === file || output === '-' ? '' : ` -> ${neutralise(output)}`;
  return `${colors.bold(neutralise(file))}${place}: ${counted(interactions, 'interaction')}${from === to ? '' : `, ${from} to ${to}`}`;
}

function verdict({ outputs, files, errors, dryRun }: MigrateReport): string[] {
  const failed =
    errors.length > 0
      ? [`${counted(countFiles(errors), 'cassette')} could not be migrated: see the errors above.`]
      : [];
  if (outputs.length === 0)
    return errors.length > 0
      ? files > 1
        ? failed
        : []
      : [files === 0 ? 'No cassettes to migrate.' : `Nothing to change in ${counted(files, 'cassette')}.`];
  const redacted = totalOf(outputs, 'redacted');
  const total = `${counted(outputs.length, 'cassette')}${redacted > 0 ? `, with ${counted(redacted, 'value')} redacted` : ''}`;
  return [dryRun ? `Would migrate ${total}. Nothing was written.` : `Migrated ${total}.`, ...failed];
}

/** One line for each kind of note, however many files it applies to. */
function noteLine(message: string, alike: FileLoss[], isOneFile: boolean): string {
  const count = new Set(
    alike.flatMap(({ file, interactions }) => interactions.map((position) => `${position} ${file}`)),
  ).size;
  const scope = [
    ...(count > 0 ? [counted(count, 'interaction')] : []),
    ...(isOneFile ? [] : [counted(countFiles(alike), 'cassette')]),
  ];
  return scope.length > 0 ? `${message} (${scope.join(' in ')})` : message;
}

function secretsLines({ outputs }: MigrateReport, colors: Colors): string[] {
  const holders = outputs.filter(({ secrets }) => secrets > 0);
  const where = outputs.length > 1 ? ` in ${counted(holders.length, 'cassette')}` : '';
  const secrets = counted(totalOf(holders, 'secrets'), 'secret');
  return holders.length > 0
    ? [`${colors.red('Secrets:')} the output holds ${secrets}${where}. Add --redact, or run \`cassette redact\` on it.`]
    : [];
}

export function migrateText(report: MigrateReport, colors: Colors): string {
  const { outputs, errors, files } = report;
  const failed = new Set(errors.map(({ file }) => file));
  const losses = report.losses.filter(({ file }) => !failed.has(file));
  const ownFields = new Set(losses.flatMap(({ message }) => message.split(OWN_FIELD).slice(1)));
  const notes = groupBy(
    losses.filter((loss) => !needsConsent(loss)),
    ({ message }) => (message.startsWith(OWN_FIELD) ? OWN_FIELD + [...ownFields].join(', ') : message),
  );
  const lines = [
    ...outputs.map((output) => outputLine(output, colors)),
    ...verdict(report),
    ...losses
      .filter(needsConsent)
      .map((loss) => `${colors.red('Lost:')} ${neutralise(loss.file)}: ${lossSentence(loss)}`),
    ...Array.from(
      notes,
      ([message, alike]) => `${colors.dim('Note:')} ${noteLine(message, alike, files === 1 || outputs.length === 1)}`,
    ),
    ...allNotes(report).flatMap(({ message, fix }) => [
      `${colors.yellow('Replay:')} ${message}`,
      ...fix.split('\n').flatMap((line) => (line ? `    ${neutralise(line)}` : [])),
    ]),
    ...secretsLines(report, colors),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
