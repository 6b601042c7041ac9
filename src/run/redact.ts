import { lstatSync, statSync } from 'node:fs';
import { CassetteError, safeMessage } from '../document/errors.js';
import { fileInput } from '../io/disk.js';
import { stagedChanges } from '../io/git/changes.js';
import { withGitInputs } from '../io/git/store.js';
import type { FileEdit, Input } from '../io/input.js';
import { writeAtomically } from '../io/replacement.js';
import type { Patch, Plan, Usage } from '../jobs/patch/patch.js';
import type { Replacement } from '../jobs/redact/redact.js';
import { type Redaction, type RedactSettings, redact, settingsForRecording } from '../jobs/redact/redact.js';
import type { RequestEdit } from '../jobs/redact/replay-notes.js';
import { discover, STDIN } from '../project/discover.js';
import type { Patching } from '../project/project.js';
import { openProject, type Project, type ProjectOptions, patchingFor } from '../project/project.js';
import type { Loaded } from '../project/recordings.js';
import { processInputs } from './inputs.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import { processLongFiles } from './long-files.js';
import { redactLong } from './redact-long.js';

export interface RedactFilesOptions extends ProjectOptions {
  dryRun?: boolean;
  /** A file, or `-` to have the result in the report. */
  output?: string | undefined;
  keepPii?: boolean;
  cassettesOnly?: boolean;
  staged?: boolean;
  /** These come after the config's. */
  patches?: Patch[];
  /** The run sees only a few of the project's cassettes, so most selectors have nothing to match. */
  isPartial?: boolean;
}

export interface FileReplacement extends Replacement {
  file: string;
}

export interface RedactReport extends RunLog {
  dryRun: boolean;
  replacements: FileReplacement[];
  requestEdits: RequestEdit[];
  /** The redacted file, if the output is `-`. */
  content?: Buffer | undefined;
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

/** A selector that matched nothing may be a typo, and so a leak. */
function unusedWarnings({ patches }: Plan, { matched }: Usage): string[] {
  return patches.flatMap((patch) => [
    ...patch.fields.flatMap((rule) =>
      matched.has(rule)
        ? []
        : `${rule.selector.text} matched nothing (${patch.origin})${rule.value ? '' : '; it may have been removed already'}`,
    ),
    ...(patch.operations.length > 0 && !matched.has(patch)
      ? [`the operations of ${patch.origin} applied to no interaction`]
      : []),
  ]);
}

/** Returns a function that patches one cassette, if there are patches, and redacts it. */
export const redactorFor = ({ plan }: Project, patching: Patching | undefined, usage: Usage): typeof redact =>
  plan && patching ? (cassette, settings) => patching.redactWithPlan(cassette, plan, usage, settings) : redact;

export async function redactFiles(paths: string[], options: RedactFilesOptions): Promise<RedactReport> {
  const { dryRun = false, keepPii = false, cassettesOnly = false, output } = options;
  const report = emptyReport(dryRun);
  const project = await openProject(options, options.patches);
  const { known, policy, plan, scope, warnings } = project;
  const usage: Usage = { matched: new Set(), notes: new Set() };
  const apply = redactorFor(project, await patchingFor(project), usage);
  const run: Run = { report, settings: { keepPii, known, policy }, scope, apply, hasPlan: plan !== undefined };

  if (options.staged) await redactStaged(run, paths);
  else if (output !== undefined) report.content = await redactToOutput(run, paths, output);
  else await redactInPlace(run, discover(paths, cassettesOnly));

  const unused = plan && report.errors.length === 0 && !options.isPartial ? unusedWarnings(plan, usage) : [];
  const notes = [...usage.notes, ...unused].map((message) => ({ file: '', message }));
  if (report.files > 0) report.warnings.push(...warnings, ...notes);
  return report;
}
