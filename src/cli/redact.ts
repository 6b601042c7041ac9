import { lstatSync, statSync } from 'node:fs';
import { CassetteError, safeMessage } from '../document/errors.js';
import { fileInput } from '../io/disk.js';
import { stagedChanges } from '../io/git/changes.js';
import { withGitInputs } from '../io/git/store.js';
import type { FileEdit, Input } from '../io/input.js';
import { writeAtomically } from '../io/replacement.js';
import type { Usage } from '../jobs/patch/patch.js';
import { type Redaction, type RedactSettings, redact, settingsForRecording } from '../jobs/redact/redact.js';
import { discover, STDIN } from '../project/discover.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import type { Loaded } from '../project/recordings.js';
import { redactJson } from '../report/json.js';
import type { RedactReport } from '../report/report.js';
import { logText, redactText } from '../report/text.js';
import { processInputs } from '../run/inputs.js';
import { emptyLog } from '../run/log.js';
import { processLongFiles } from '../run/long-files.js';
import { isInHook } from './advice.js';
import { colorsFor, EXIT, type Outcome } from './command.js';
import { type PatchOptions, patchesFrom, unusedWarnings } from './patch-options.js';
import { redactLong } from './redact-long.js';

export interface RedactOptions extends ProjectOptions, PatchOptions {
  format: 'text' | 'json';
  dryRun?: boolean;
  output?: string;
  keepPii?: boolean;
  cassettesOnly?: boolean;
  staged?: boolean;
}

interface Run {
  report: RedactReport;
  settings: RedactSettings;
  scope: Project['scope'];
  /** Patches one cassette, if there are patches, and redacts it. */
  apply: typeof redact;
  hasPlan: boolean;
}

type Save = (redaction: Redaction, loaded: Loaded) => void;

const emptyReport = (dryRun: boolean): RedactReport => ({ ...emptyLog(), dryRun, replacements: [], requestEdits: [] });

/** Redacts each cassette among the inputs and hands the result to `save`. */
function redactInputs({ report, settings, apply }: Run, inputs: Input[], save: Save): Promise<void> {
  return processInputs(inputs, report, (cassettes) => {
    const shared = settingsForRecording(cassettes, settings);
    // A body file that cassettes share is edited alike for each, and is stored and reported for the first.
    const done = new Set<string>();
    return (loaded) => {
      const { file } = loaded.input;
      const redaction = apply(loaded.cassette, { ...shared, fileName: file });
      const bodies = new Map([...redaction.bodies].filter(([path]) => !done.has(path)));
      save({ ...redaction, bodies }, loaded);
      for (const each of redaction.replacements.map((replacement) => ({ file, ...replacement })))
        if (!done.has(each.file)) report.replacements.push(each);
      for (const path of bodies.keys()) done.add(path);
      for (const edit of redaction.requestEdits) report.requestEdits.push(edit);
      for (const message of redaction.skipped) report.skipped.push({ file, message });
      return redaction.errors;
    };
  });
}

/** Redacts the long JSONL files among the inputs, in place or to `destination`, and returns the other inputs. */
function redactLongFiles({ report, scope, ...run }: Run, inputs: Input[], destination?: string): Promise<Input[]> {
  return processLongFiles(scope(inputs), report, async (long) => {
    const { file } = long.input;
    const { replacements, requestEdits, skipped, errors } = await redactLong(long, {
      ...run,
      destination: report.dryRun ? undefined : (destination ?? file),
    });
    for (const replacement of replacements) report.replacements.push({ file, ...replacement });
    for (const edit of requestEdits) report.requestEdits.push(edit);
    for (const message of skipped) report.skipped.push({ file, message });
    return errors;
  });
}

/** Returns the files that were cassettes. */
async function redactInPlace(run: Run, inputs: Input[]): Promise<string[]> {
  const files: string[] = [];
  await redactInputs(run, await redactLongFiles(run, inputs), ({ output, bodies }, { input, stored, bodyInputs }) => {
    const edits = [...bodyInputs.keys()].flatMap(({ file, stored: expected }): FileEdit | [] => {
      const content = bodies.get(file);
      return content ? { file, content, expected } : [];
    });
    if (output) edits.push({ file: input.file, content: output, expected: stored });
    if (!run.report.dryRun) input.store?.save(edits);
    files.push(input.file);
  });
  return files;
}

/** Returns what goes to standard output. Nothing is passed on unless all of the input could be read. */
async function redactToOutput(run: Run, paths: string[], destination: string): Promise<Buffer | undefined> {
  const [path, extra] = paths;
  const [input] = path === undefined || extra !== undefined ? [] : discover([path], false);
  if (!input?.named || (input.file !== STDIN && statSync(input.file, { throwIfNoEntry: false })?.isDirectory())) {
    throw new CassetteError('-o and - take exactly one input file');
  }
  const isToFile = destination !== STDIN && (statSync(destination, { throwIfNoEntry: false })?.isFile() ?? true);
  if (isToFile && (await redactLongFiles(run, [input], destination)).length === 0) return undefined;
  let original: Buffer | undefined;
  let edited: Buffer | undefined;
  const read = async (): Promise<Buffer | undefined> => {
    original ??= await input.read();
    return original;
  };
  // The input stands alone: a cassette that owns it is not looked for, since that could not be written.
  const store = input.store && { ...input.store, list: (): string[] => [] };
  await redactInputs(run, [{ ...input, store, read }], ({ output, bodies }) => {
    if (bodies.size > 0) throw new CassetteError('its body files need redacting too; redact it in place');
    edited = output;
  });
  const result = edited ?? original;
  const { report } = run;
  if (result && report.errors.length === 0 && !report.dryRun) {
    if (destination === STDIN) return result;
    try {
      writeAtomically(destination, result);
    } catch (error) {
      report.errors.push({ file: destination, message: safeMessage(error) });
    }
  }
  if (report.errors.length > 0) Object.assign(report, { replacements: [], requestEdits: [] });
  return undefined;
}

/** The index and the work tree are redacted each on its own, so unstaged edits are neither lost nor committed. */
async function redactStaged(run: Run, paths: string[]): Promise<void> {
  const { report } = run;
  let files: string[] = [];
  await withGitInputs(
    () => stagedChanges(paths),
    async (inputs) => {
      files = await redactInPlace(run, inputs);
    },
  );
  const copies = emptyReport(report.dryRun);
  const present = files.filter((file) => lstatSync(file, { throwIfNoEntry: false })?.isFile());
  await redactInPlace(
    { ...run, report: copies },
    present.map((file) => fileInput(file, false)),
  );
  const reported = new Set(report.replacements.map(({ file }) => file));
  const onlyInCopies = copies.replacements.filter(({ file }) => !reported.has(file));
  report.replacements = report.replacements.concat(onlyInCopies);
  if (onlyInCopies.length > 0) report.requestEdits = report.requestEdits.concat(copies.requestEdits);
  // The commit is safe either way, so a half-edited copy does not hold it up.
  for (const { file, message } of copies.errors)
    report.skipped.push({ file, message: `its work-tree copy: ${message}` });
}

export async function runRedact(paths: string[], options: RedactOptions): Promise<Outcome> {
  const keepPii = Boolean(options.keepPii) || /^(?:0|false|no|off)$/i.test(process.env.REEL_REDACT_PII?.trim() ?? '');
  const report = emptyReport(Boolean(options.dryRun));
  const { known, policy, plan, scope, warnings } = await openProject(options, await patchesFrom(options));
  const usage: Usage = { matched: new Set(), notes: new Set() };
  const patching = plan && (await import('../jobs/patch/jobs.js'));
  const apply: Run['apply'] =
    plan && patching ? (cassette, settings) => patching.redactWithPlan(cassette, plan, usage, settings) : redact;
  const run: Run = { report, settings: { keepPii, known, policy }, scope, apply, hasPlan: plan !== undefined };
  const destination = options.output ?? (paths.includes(STDIN) ? STDIN : undefined);

  let piped: Buffer | undefined;
  if (options.staged) await redactStaged(run, paths);
  else if (destination !== undefined) piped = await redactToOutput(run, paths, destination);
  else await redactInPlace(run, discover(paths, Boolean(options.cassettesOnly)));

  // A hook sees only the few cassettes of one commit, so most selectors have nothing to match there.
  const notes = [
    ...usage.notes,
    ...(plan && report.errors.length === 0 && !isInHook() && !options.cassettesOnly ? unusedWarnings(plan, usage) : []),
  ];
  if (report.files > 0) report.warnings.push(...warnings, ...notes.map((message) => ({ file: '', message })));

  const status = report.errors.length > 0 ? EXIT.failed : EXIT.done;
  const isPiping = destination === STDIN && !report.dryRun;
  const isQuiet = isInHook() && report.replacements.length + report.errors.length === 0;
  const text = isQuiet ? '' : redactText(report, colorsFor(isPiping ? process.stderr : process.stdout));
  const summary = options.format === 'json' ? redactJson(report) : text;
  if (!isPiping) return { status, stdout: summary, stderr: logText(report) };
  return { status, stdout: piped, stderr: options.format === 'json' ? summary : logText(report) + summary };
}
