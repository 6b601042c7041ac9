import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../document/group.js';
import { replayNotes } from '../jobs/redact/replay-notes.js';
import type { ReplayNote } from '../model/replay.js';
import { lossSentence, needsConsent, OWN_FIELD, UNKNOWN_FIELD } from '../recorders/writing/call.js';
import { counted, countFiles } from '../run/log.js';
import type { FileLoss, Migrated, MigrateReport } from '../run/migrate/migrate.js';
import { envelope } from './json.js';
import { neutralise } from './wording.js';

/** Each once, however many files need it. */
const allNotes = ({ notes, requestEdits }: MigrateReport): ReplayNote[] => [
  ...new Map(notes.map((note) => [note.message + note.fix, note])).values(),
  ...replayNotes(requestEdits),
];

const totalOf = (outputs: Migrated[], key: 'interactions' | 'secrets' | 'redacted'): number =>
  outputs.reduce((sum, output) => sum + output[key], 0);

export function migrateJson(report: MigrateReport): string {
  const { errors, skipped, warnings, dryRun, outputs, losses, files } = report;
  const [interactions, secrets, redacted] = (['interactions', 'secrets', 'redacted'] as const).map((key) =>
    totalOf(outputs, key),
  );
  const summary = { files, migrated: outputs.length, interactions, secrets, redacted };
  return envelope({ errors, skipped, warnings, dryRun, outputs, losses, notes: allNotes(report), summary });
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
function noteLine(start: string, alike: FileLoss[], isOneFile: boolean): string {
  const message = start + [...new Set(alike.map((loss) => loss.message.slice(start.length)))].join(', ');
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
  const notes = groupBy(
    losses.filter((loss) => !needsConsent(loss)),
    ({ message }) => [OWN_FIELD, UNKNOWN_FIELD].find((start) => message.startsWith(start)) ?? message,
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
