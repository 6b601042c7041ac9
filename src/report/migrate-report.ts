import type { RequestEdit } from '../jobs/redact/replay-notes.js';
import { replayNotes } from '../jobs/redact/replay-notes.js';
import type { ReplayNote } from '../model/replay.js';
import type { Loss } from '../recorders/writing/losses.js';
import type { RunLog } from '../run/log.js';
import { envelope } from './json.js';

/** One cassette that was written, or with `--dry-run` would be. */
export interface Migrated {
  file: string;
  /** A file, the folder of a reel's frames, `-` for standard output, or null in a dry run that names none. */
  output: string | null;
  from: string;
  to: string;
  interactions: number;
  /** How many the output holds. */
  secrets: number;
  /** How many values `--redact` replaced. */
  redacted: number;
}

export interface FileLoss extends Loss {
  file: string;
}

export interface MigrateReport extends RunLog {
  dryRun: boolean;
  outputs: Migrated[];
  losses: FileLoss[];
  notes: ReplayNote[];
  requestEdits: RequestEdit[];
}

export const emptyMigrateReport = (dryRun: boolean): MigrateReport => ({
  files: 0,
  skipped: [],
  warnings: [],
  errors: [],
  dryRun,
  outputs: [],
  losses: [],
  notes: [],
  requestEdits: [],
});

/** Each once, however many files need it. */
export const allNotes = ({ notes, requestEdits }: MigrateReport): ReplayNote[] => [
  ...new Map(notes.map((note) => [note.message + note.fix, note])).values(),
  ...replayNotes(requestEdits),
];

export const totalOf = (outputs: Migrated[], key: 'interactions' | 'secrets' | 'redacted'): number =>
  outputs.reduce((sum, output) => sum + output[key], 0);

export function migrateJson(report: MigrateReport): string {
  const { errors, skipped, warnings, dryRun, outputs, losses, files } = report;
  const [interactions, secrets, redacted] = (['interactions', 'secrets', 'redacted'] as const).map((key) =>
    totalOf(outputs, key),
  );
  const summary = { files, migrated: outputs.length, interactions, secrets, redacted };
  return envelope({ errors, skipped, warnings, dryRun, outputs, losses, notes: allNotes(report), summary });
}
