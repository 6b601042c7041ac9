import { cassetteName, finish, migrateSource, requireTraffic } from '../../jobs/migrate/migrate.js';
import type { Source } from '../../jobs/migrate/result.js';
import { replayNotes } from '../../jobs/redact/replay-notes.js';
import type { ReplayNote } from '../../model/replay.js';
import type { Loss } from '../../recorders/writing/call.js';
import type { Content, ContentOptions } from '../content.js';
import { openContent, projectFor } from '../content.js';
import type { Choices } from './migrate.js';
import { migrationFor } from './migrate.js';

export interface MigrateOptions extends ContentOptions, Choices {
  /** The name that the output will have. Its ending picks the syntax and compression, where the recorder allows a choice. */
  outputName?: string;
}

export interface MigrateResult {
  /** The recorder that the content came from, and the one that the outputs are for. */
  from: string;
  to: string;
  /** One file. Where a recorder keeps each interaction in a file, several, each with the name that it needs. */
  outputs: { name?: string | undefined; content: Uint8Array }[];
  /** How many interactions the outputs hold. */
  interactions: number;
  /** All that the outputs do not hold as the content did. */
  losses: Loss[];
  /** What a test must set so that its recorder matches. */
  notes: ReplayNote[];
  /** How many secrets the outputs hold, and how many values `redact` replaced. */
  secrets: number;
  redacted: number;
}

/** Converts the content of one cassette file. Throws a `CassetteError` if an interaction or a body would be lost, unless `allowLoss` is set. */
export function migrateCassette(content: Content, options: MigrateOptions): MigrateResult {
  const { fileName: file = '', outputName = '' } = options;
  const migration = migrationFor(options, projectFor(options), outputName);
  const cassette = openContent(content, options);
  requireTraffic(cassette);
  const name = cassetteName(outputName || file) || 'cassette';
  const source: Source = { file, name, members: [{ cassette, stored: Buffer.from(content) }] };
  const { to, outputs, interactions, losses, notes, requestEdits, secrets, redacted } = finish(
    source,
    migrateSource(source, migration),
    migration,
  );
  const from = cassette.recorder.id;
  return {
    from,
    to,
    outputs,
    interactions,
    losses,
    notes: [...notes, ...replayNotes(requestEdits)],
    secrets,
    redacted,
  };
}
