import { CassetteError } from './document/errors.js';
import { type CheckResult, check } from './jobs/check/check.js';
import { type Replacement, redact } from './jobs/redact/redact.js';
import { replayNotes } from './jobs/redact/replay-notes.js';
import type { Cassette } from './model/cassette.js';
import type { ReplayNote } from './model/replay.js';
import { readCassette } from './recorders/recognise.js';
import { whySealed } from './recorders/registry.js';
import type { Finding } from './scan/findings.js';
import { givenSecrets } from './scan/known.js';

export type { CheckResult, Finding, Replacement, ReplayNote };
export { CassetteError };

export interface CheckOptions {
  /** Only needed for files that are known by name, such as a filmReel `.cut.json`. */
  fileName?: string;
  /** Values that are secrets wherever they occur. Each needs at least four characters. */
  secrets?: readonly string[];
}

export interface RedactOptions extends CheckOptions {
  /** Leave personal and account data in place. */
  keepPii?: boolean;
}

export interface RedactResult {
  /** The redacted file, or the same bytes if there was nothing to replace. */
  output: Uint8Array;
  replacements: Replacement[];
  /** What a test must change so that its recorder still matches. */
  notes: ReplayNote[];
}

function read(content: Uint8Array | string, fileName: string): Cassette {
  const stored = Buffer.from(content);
  if (whySealed(stored)) throw new CassetteError('the cassette is encrypted');
  return readCassette(stored, fileName);
}

/** Finds secrets and personal data in the content of one cassette file. */
export function checkCassette(
  content: Uint8Array | string,
  { fileName = '', secrets }: CheckOptions = {},
): CheckResult {
  const { findings, errors, skipped } = check(read(content, fileName), givenSecrets(secrets));
  return { findings, errors: [...errors, ...skipped] };
}

/** Replaces what `checkCassette` finds. Throws a `CassetteError` unless all of the content could be read. */
export function redactCassette(content: Uint8Array | string, options: RedactOptions = {}): RedactResult {
  const { fileName = '', keepPii = false, secrets } = options;
  const { output, replacements, requestEdits, errors } = redact(read(content, fileName), {
    fileName,
    keepPii,
    known: givenSecrets(secrets),
  });
  if (errors.length > 0) throw new CassetteError(errors.join('; '));
  return { output: output ?? Buffer.from(content), replacements, notes: replayNotes(requestEdits) };
}
