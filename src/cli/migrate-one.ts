import { dirname } from 'node:path';
import { CassetteError } from '../document/errors.js';
import { DISK } from '../io/disk.js';
import { type Job, migrateSource } from '../jobs/migrate/job.js';
import type { Output } from '../jobs/migrate/result.js';
import { countSecrets, planForSource, redactOutputs } from '../jobs/migrate/secrets.js';
import type { Plan as PatchPlan } from '../jobs/patch/patch.js';
import type { RedactSettings } from '../jobs/redact/redact.js';
import { type Loss, needsConsent } from '../recorders/writing/losses.js';
import type { FileType } from '../recorders/writing/target.js';
import type { MigrateReport } from '../report/migrate-report.js';
import { lossSentence } from '../report/migrate-text.js';
import { counted } from '../run/log.js';
import { checkEnding } from '../run/migrate/destination.js';
import type { Source } from '../run/migrate/sources.js';
import { carryOut, checkPlan, type Plan, reelPlan } from '../run/migrate/store.js';
import { knownAcross } from '../scan/scan.js';

export interface Destination {
  /** For `folder`, the path is that of a file inside it once a source has its place. */
  kind: 'in place' | 'stdout' | 'file' | 'folder' | 'nowhere';
  path: string;
}

export interface Run {
  report: MigrateReport;
  allowLoss: boolean;
  force: boolean;
  redaction: RedactSettings;
  patches: PatchPlan | undefined;
  /** The identity of every file that the run may read. */
  inputs: Set<string>;
}

function refuseLosses(losses: Loss[]): void {
  const serious = losses.filter(needsConsent);
  if (serious.length > 0)
    throw new CassetteError(`${serious.map(lossSentence).join('; ')}; --allow-loss writes the rest`);
}

function planFor(
  { members: [{ input, stored }] }: Source,
  outputs: Output[],
  { kind, path }: Destination,
  isReel: boolean,
): Plan {
  if (kind === 'folder' && isReel) return reelPlan(dirname(path), outputs);
  if (kind === 'nowhere') return { edits: [], stale: [] };
  const [only, extra] = outputs;
  if (!only || extra)
    throw new CassetteError(
      `it makes ${outputs.length} filmReel frames, which need a folder; name one with -o FOLDER/`,
    );
  if (kind === 'stdout') return { edits: [], stale: [] };
  const { content } = only;
  return {
    edits: [kind === 'in place' ? { file: input.file, content, expected: stored } : { file: path, content }],
    stale: [],
  };
}

function checkDestination(
  { members: [{ cassette, input }] }: Source,
  job: Job,
  { kind, path }: Destination,
  { stale }: Plan,
): void {
  if (!job.target && kind === 'file') checkEnding(path, cassette.document);
  const isBesideSource = (frame: string): boolean =>
    DISK.identify(dirname(frame)) === DISK.identify(dirname(input.file));
  if (cassette.recorder.id === 'filmreel' && stale.some(isBesideSource))
    throw new CassetteError("the output would take the place of the source's own reel; name another folder");
}

/** A target may leave out the header that shows a value in a body to be a secret. */
function redactionFor({ members }: Source, { redaction }: Run): RedactSettings {
  const cassettes = members.map(({ cassette }) => cassette);
  return { ...redaction, known: knownAcross(cassettes, redaction.known, redaction.policy) };
}

/** Migrates one source and enters it in the report. Returns what goes to standard output. */
export function migrateOne(
  source: Source,
  job: Job,
  type: FileType,
  destination: Destination,
  run: Run,
): Buffer | undefined {
  const { report } = run;
  const { file, members } = source;
  const result = migrateSource(source, job, type);
  report.losses.push(...result.losses.map((loss) => ({ file, ...loss })));
  if (!run.allowLoss) refuseLosses(result.losses);

  const redacted = job.redact
    ? redactOutputs(result.outputs, redactionFor(source, run), run.patches && planForSource(run.patches, file))
    : undefined;
  const outputs = redacted?.outputs ?? result.outputs;
  if (job.isInPlace && result.isUnchanged && !redacted?.replacements) return undefined;
  const isReel = job.target?.id === 'filmreel';
  const plan = planFor(source, outputs, destination, isReel);
  checkDestination(source, job, destination, plan);
  const own = new Set(members.map(({ input }) => DISK.identify(input.file)));
  if (!job.isInPlace) checkPlan(plan, run.force, (identity) => run.inputs.has(identity) && !own.has(identity));
  const secrets = redacted ? 0 : countSecrets(outputs, redactionFor(source, run));
  if (!report.dryRun) carryOut(plan);
  if (plan.stale.length > 0) {
    const message = `--force also removes ${counted(plan.stale.length, 'earlier frame')} of the reel`;
    report.losses.push({ file, class: 'metadata', pointer: '', message, interactions: [] });
  }

  const { kind, path } = destination;
  const places = { 'in place': file, nowhere: null, stdout: path, file: path, folder: isReel ? dirname(path) : path };
  report.outputs.push({
    file,
    output: places[kind],
    from: members[0].cassette.recorder.id,
    to: result.to,
    interactions: result.interactions,
    secrets,
    redacted: redacted?.replacements ?? 0,
  });
  report.notes.push(...result.notes);
  report.requestEdits = report.requestEdits.concat(redacted?.requestEdits ?? []);
  return kind === 'stdout' ? outputs[0]?.content : undefined;
}
