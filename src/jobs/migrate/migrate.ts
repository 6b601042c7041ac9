import { basename } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import type { Cassette } from '../../model/cassette.js';
import { RECORDERS, TARGETS, withoutEnding } from '../../recorders/registry.js';
import { lossSentence, needsConsent } from '../../recorders/writing/call.js';
import type { ConvertSettings, FileType, Target } from '../../recorders/writing/writer.js';
import { knownAcross } from '../../scan/scan.js';
import { check } from '../check/check.js';
import { redactWithPlan } from '../patch/jobs.js';
import type { Condition, Plan, Usage } from '../patch/patch.js';
import type { RedactSettings } from '../redact/redact.js';
import { redact, settingsForRecording } from '../redact/redact.js';
import type { RequestEdit } from '../redact/replay-notes.js';
import { convert, upgrade } from './convert.js';
import { decompress } from './decompress.js';
import type { Result, Source } from './result.js';
import { readOutput } from './result.js';

/** With no target, a cassette stays in its own format. */
export interface Migration extends ConvertSettings {
  target: Target | undefined;
  type: FileType;
  upgrade?: boolean | undefined;
  allowLoss?: boolean | undefined;
  redact?: boolean | undefined;
  /** For redacting, and for counting the secrets that are left. */
  scanning: RedactSettings;
  plan: Plan | undefined;
}

/** A result that has been redacted or checked. */
export interface Finished extends Result {
  /** How many the outputs hold. */
  secrets: number;
  /** How many values were replaced. */
  redacted: number;
  requestEdits: RequestEdit[];
}

/** The name of the cassette at this path, where its recorder gives it a folder of its own. */
export const nameOfFolder = (file: string): string | undefined =>
  Object.values(TARGETS)
    .map(({ nameAt }) => nameAt?.(file))
    .find(Boolean);

export const cassetteName = (file: string): string =>
  nameOfFolder(file) ?? (withoutEnding(basename(file)) || basename(file));

/** Recorders write such a file for a test that makes no request, and nothing in it tells which recorder. */
const isEmpty = ({ document: { roots, text } }: Cassette): boolean =>
  text.trim() === '' || roots.every((root) => RECORDERS.some((recorder) => recorder.isEmpty?.(root)));

/** Throws unless all of the file's traffic can be read. */
export function requireTraffic(cassette: Cassette, errors: string[] = []): void {
  const { failure, recorder, document, recognised } = cassette;
  if (isEmpty(cassette) && !document.damage && (!failure || document.text.trim() === '')) return;
  if (failure) throw failure;
  if (errors.length > 0) throw new CassetteError(errors.join('; '));
  if (recorder.kind !== 'guessed' || (recognised && recorder.interactions(document).length > 0)) return;
  throw new CassetteError(
    recognised
      ? 'its recorder is not known, and no request and response pairs were found'
      : 'not a cassette in any known format',
  );
}

export function migrateSource(source: Source, migration: Migration): Result {
  const { target, type } = migration;
  if (target) return convert(source, target, { ...migration, ...type, name: source.name });
  const upgraded = migration.upgrade ? upgrade(source, migration) : undefined;
  return upgraded && !(upgraded.isUnchanged && migration.decompress) ? upgraded : decompress(source);
}

/** A condition on the file is about the source, which is where the config's globs point. */
function planForSource({ patches, drops }: Plan, file: string): Plan {
  const aboutSource =
    (condition: Condition): Condition =>
    (facts) =>
      condition({ ...facts, file });
  return {
    patches: patches.map((patch) => ({ ...patch, when: patch.when && aboutSource(patch.when) })),
    drops: drops.map(aboutSource),
  };
}

/** Redacting comes after converting, so that a request's hash is that of the request which the test still sends. */
function redacted(result: Result, settings: RedactSettings, plan: Plan | undefined): Finished {
  const shared = settingsForRecording(result.outputs.map(readOutput), settings);
  const done = result.outputs.map((original) => {
    const cassette = readOutput(original);
    const own = { ...shared, fileName: original.name ?? '' };
    const usage: Usage = { matched: new Set(), notes: new Set() };
    return { original, ...(plan ? redactWithPlan(cassette, plan, usage, own) : redact(cassette, own)) };
  });
  const [error] = done.flatMap(({ errors }) => errors);
  if (error) throw new CassetteError(`the result could not be redacted, so it was not written: ${error}`);
  return {
    ...result,
    outputs: done.map(({ original, output }) => ({ ...original, content: output ?? original.content })),
    secrets: 0,
    redacted: done.flatMap(({ replacements }) => replacements).length,
    requestEdits: done.flatMap(({ requestEdits }) => requestEdits),
  };
}

/** Refuses a result that loses too much, and redacts it or counts its secrets. */
export function finish(source: Source, result: Result, migration: Migration): Finished {
  const { allowLoss, scanning, plan } = migration;
  const refused = allowLoss ? [] : result.losses.filter(needsConsent);
  if (refused.length > 0)
    throw new CassetteError(`${refused.map(lossSentence).join('; ')}; --allow-loss writes the rest`);
  // A target may leave out the header that shows a value in a body to be a secret.
  const cassettes = source.members.map(({ cassette }) => cassette);
  const known = knownAcross(cassettes, scanning.known, scanning.policy);
  if (migration.redact) return redacted(result, { ...scanning, known }, plan && planForSource(plan, source.file));
  const findings = result.outputs.flatMap((output) => check(readOutput(output), known, scanning.policy).findings);
  return {
    ...result,
    secrets: findings.filter((finding) => finding.class === 'secret').length,
    redacted: 0,
    requestEdits: [],
  };
}
