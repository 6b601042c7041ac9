import { lstatSync, statSync } from 'node:fs';
import { CassetteError, safeMessage } from '../document/errors.js';
import { groupBy } from '../document/group.js';
import { fileInput } from '../io/disk.js';
import { stagedChanges } from '../io/git/changes.js';
import { withGitInputs } from '../io/git/store.js';
import type { FileEdit } from '../io/input.js';
import { asLongFile } from '../io/long-file.js';
import { writeAtomically } from '../io/replacement.js';
import type { Patch, Plan, Usage } from '../jobs/patch/patch.js';
import type { Replacement } from '../jobs/redact/redact.js';
import { type Redaction, type RedactSettings, redact } from '../jobs/redact/redact.js';
import type { RequestEdit } from '../jobs/redact/replay-notes.js';
import { shareStandIns } from '../jobs/redact/shared-stand-ins.js';
import type { SourceLine } from '../project/committed.js';
import { discover, STDIN } from '../project/discover.js';
import type { Patching } from '../project/project.js';
import { openProject, type Project, type ProjectOptions, patchingFor } from '../project/project.js';
import type { Loaded } from '../project/recordings.js';
import { fingerprintOf } from '../scan/fingerprint.js';
import { standInBook } from '../scan/stand-ins/stand-ins.js';
import type { Examined } from './examine.js';
import { processUnit } from './examine.js';
import type { Job } from './inputs.js';
import type { RunLog } from './log.js';
import { addToLog, counted, emptyLog, showProgress } from './log.js';
import type { LongCassette, LongRedaction } from './long-files.js';
import { redactLong } from './long-files.js';
import type { InRepository, ProjectNotes } from './surroundings.js';
import {
  exposedNeighbours,
  inScope,
  keptValues,
  lookUpFindings,
  maskFileNames,
  NOT_IN_REPOSITORY,
  neighbourWarning,
  passedOver,
  withAlsoIn,
} from './surroundings.js';
import type { Survey } from './survey.js';
import { folderOf, startSurvey } from './survey.js';

export interface RedactFilesOptions extends ProjectOptions {
  dryRun?: boolean;
  /** A file, or `-` to have the result in the report. */
  output?: string | undefined;
  keepPii?: boolean;
  rehash?: boolean;
  cassettesOnly?: boolean;
  staged?: boolean;
  /** These come after the config's. */
  patches?: Patch[];
  /** The run sees only a few of the project's cassettes, so most selectors have nothing to match. */
  isPartial?: boolean;
}

export interface FileReplacement extends Replacement {
  file: string;
  /** Where files that are not cassettes still hold the value. */
  alsoIn?: SourceLine[];
}

export interface RedactReport extends RunLog, ProjectNotes {
  dryRun: boolean;
  replacements: FileReplacement[];
  requestEdits: RequestEdit[];
  /** The fingerprints of the secrets that cannot be replaced. */
  stuck: string[];
  /** The redacted file, if the output is `-`. */
  content?: Buffer | undefined;
}

interface Run {
  project: Project;
  options: RedactFilesOptions;
  survey: Survey;
  /** Patches one cassette, if there are patches, and redacts it. */
  apply: typeof redact;
  /** Every unit of the run, once all are known. */
  units: Examined[];
  inRepository: Map<Examined, InRepository>;
  /** The last encrypted result for each file. */
  sealed: Map<string, { content: Buffer; stored: Buffer }>;
}

/** Where a unit's result goes. */
interface Destination {
  save(redaction: Redaction, loaded: Loaded): void;
  /** For a long file, which is written as it is read. The default is the file itself. */
  file?: string;
}

const emptyReport = (dryRun = false): RedactReport => ({
  ...emptyLog(),
  dryRun,
  replacements: [],
  requestEdits: [],
  stuck: [],
  kept: [],
  passedOver: [],
});

/** Encrypting gives other bytes each time, so the index and the work tree share one result if they agree. */
function asStored({ sealed }: Run, { input, sealing }: Loaded, content: Buffer): Buffer {
  if (!sealing) return content;
  const earlier = sealed.get(input.file);
  const stored = earlier?.content.equals(content) ? earlier.stored : sealing.seal(content);
  sealed.set(input.file, { content, stored });
  return stored;
}

/** Decides what stays, and the stand-ins of the values that files share, before anything is written. */
function prepare(run: Run, units: Examined[]): void {
  run.units = units;
  run.inRepository = lookUpFindings(units, Boolean(run.options.staged));
  for (const unit of units) {
    const kept = run.inRepository.get(unit)?.kept;
    for (const [text, { rule }] of unit.needs)
      if (kept?.has(text) || (run.options.keepPii && rule.class === 'pii')) unit.needs.delete(text);
  }
  for (const inFolder of groupBy(units, folderOf).values()) {
    const holders = groupBy(
      inFolder.flatMap(({ needs }) => [...needs.keys()]),
      (text) => text,
    );
    const isSharing = ({ needs, inputs }: Examined): boolean =>
      inputs.length > 1 || [...needs.keys()].some((text) => holders.get(text)?.length !== 1);
    shareStandIns(inFolder.filter(isSharing));
  }
}

async function redactUnit(run: Run, unit: Examined, report: RedactReport, destination: Destination): Promise<void> {
  const { project, options, apply } = run;
  const inRepository = run.inRepository.get(unit) ?? NOT_IN_REPOSITORY;
  const { kept } = inRepository;
  const stuck = [...unit.found].filter(
    ([text, { rule, isStuck }]) => isStuck && rule.class === 'secret' && !kept.has(text),
  );
  const hasWork = unit.needs.size + stuck.length > 0 || project.plan !== undefined || options.output !== undefined;
  if (!hasWork || (unit.isLong && unit.isBroken)) return addToLog(report, unit.log);
  if (!unit.isBroken) for (const [text, { rule }] of stuck) report.stuck.push(fingerprintOf(rule.id, text));

  const { keepPii = false, dryRun } = options;
  const settings: RedactSettings = {
    keepPii,
    rehash: options.rehash,
    kept,
    known: new Map(unit.known),
    policy: project.policy,
    book: standInBook(unit.ledger),
  };
  // A body file that cassettes share is edited alike for each, and is stored and reported for the first.
  const done = new Set<string>();
  function record(file: string, { replacements, requestEdits, skipped, errors }: LongRedaction): string[] {
    for (const each of replacements.map((replacement) => ({ file, ...replacement })))
      if (!done.has(each.file)) report.replacements.push(withAlsoIn(each, inRepository));
    for (const edit of requestEdits) report.requestEdits.push(edit);
    for (const message of skipped) report.skipped.push({ file, message });
    return errors;
  }
  const job: Job = (loaded) => {
    const { file } = loaded.input;
    const redaction = apply(loaded.cassette, { ...settings, fileName: file });
    const bodies = new Map([...redaction.bodies].filter(([path]) => !done.has(path)));
    const output = redaction.output && asStored(run, loaded, redaction.output);
    destination.save({ ...redaction, output, bodies }, loaded);
    const errors = record(file, redaction);
    for (const path of bodies.keys()) done.add(path);
    return errors;
  };
  const longJob = async (long: LongCassette): Promise<string[]> => {
    const { file } = long.input;
    return record(file, await redactLong(long, settings, apply, dryRun ? undefined : (destination.file ?? file)));
  };
  await processUnit(unit, report, { jobFor: () => job, longJob });
}

async function redactInPlace(run: Run, units: Examined[], report: RedactReport): Promise<void> {
  function save({ output, bodies }: Redaction, { input, stored, bodyInputs }: Loaded): void {
    const edits = [...bodyInputs.keys()].flatMap(({ file, stored: expected }): FileEdit | [] => {
      const content = bodies.get(file);
      return content ? { file, content, expected } : [];
    });
    if (output) edits.push({ file: input.file, content: output, expected: stored });
    if (!report.dryRun) input.store?.save(edits);
  }
  for (const unit of units) {
    showProgress(() => `${counted(report.files, 'file')} redacted`);
    await redactUnit(run, unit, report, { save });
  }
}

async function redactPaths(run: Run, paths: string[], report: RedactReport): Promise<void> {
  const { project, survey, options } = run;
  const inputs = inScope(discover(paths, Boolean(options.cassettesOnly)), project);
  const units = await survey.add(inputs);
  await survey.settle();
  if (paths.length > 0)
    report.warnings.push(...(await exposedNeighbours(survey, units, project)).map(neighbourWarning));
  report.passedOver = passedOver(inputs, units);
  prepare(run, units);
  await redactInPlace(run, units, report);
}

/** Nothing is passed on unless all of the input could be read. */
async function redactToOutput(run: Run, paths: string[], destination: string, report: RedactReport): Promise<void> {
  const [path, extra] = paths;
  const [input] = path === undefined || extra !== undefined ? [] : run.project.scope(discover([path], false));
  if (!input?.named || (input.file !== STDIN && statSync(input.file, { throwIfNoEntry: false })?.isDirectory())) {
    throw new CassetteError('-o and - take exactly one input file');
  }
  const isToFile = destination !== STDIN && (statSync(destination, { throwIfNoEntry: false })?.isFile() ?? true);
  let result: Buffer | undefined;
  const read = async (): Promise<Buffer | undefined> => {
    result ??= await input.read();
    return result;
  };
  // The input stands alone: a cassette that owns it is not looked for, since that could not be written.
  const store = input.store && { ...input.store, list: (): string[] => [] };
  const units = await run.survey.add([isToFile && asLongFile(input) ? input : { ...input, store, read }]);
  let edited: Buffer | undefined;
  function save({ output, bodies }: Redaction): void {
    if (bodies.size > 0) throw new CassetteError('its body files need redacting too; redact it in place');
    edited = output;
  }
  prepare(run, units);
  for (const unit of units) await redactUnit(run, unit, report, { save, file: destination });

  const content = edited ?? result;
  try {
    if (content && report.errors.length === 0 && !report.dryRun) {
      if (destination === STDIN) report.content = content;
      else writeAtomically(destination, content, input.store && input.file);
    }
  } catch (error) {
    report.errors.push({ file: destination, message: safeMessage(error) });
  }
  if (report.errors.length > 0) Object.assign(report, { replacements: [], requestEdits: [] });
}

/** The index and the work tree are edited each on its own, so unstaged edits are neither lost nor committed. */
async function redactStaged(run: Run, paths: string[], report: RedactReport): Promise<void> {
  const { project, survey } = run;
  let inWorkTree: Examined[] = [];
  await withGitInputs(
    () => stagedChanges(paths),
    async (all) => {
      const inputs = inScope(all, project);
      const staged = await survey.add(inputs);
      const files = staged.flatMap((unit) => (unit.files.length > 0 ? unit.inputs.map(({ file }) => file) : []));
      const present = files.filter((file) => lstatSync(file, { throwIfNoEntry: false })?.isFile());
      inWorkTree = await survey.add(
        inScope(
          present.map((file) => fileInput(file, false)),
          project,
        ),
      );
      await survey.settle();
      inWorkTree = inWorkTree.concat(await exposedNeighbours(survey, [...staged, ...inWorkTree], project));
      report.passedOver = passedOver(inputs, staged);
      prepare(run, [...staged, ...inWorkTree]);
      await redactInPlace(run, staged, report);
    },
  );
  const copies = emptyReport(report.dryRun);
  await redactInPlace(run, inWorkTree, copies);
  const reported = new Set(report.replacements.map(({ file }) => file));
  const onlyInCopies = copies.replacements.filter(({ file }) => !reported.has(file));
  report.replacements = report.replacements.concat(onlyInCopies);
  report.files = Math.max(report.files, copies.files);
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
  const report = emptyReport(options.dryRun);
  const project = await openProject(options, options.patches);
  const { known, policy, plan, warnings } = project;
  const usage: Usage = { matched: new Set(), notes: new Set() };
  const apply = redactorFor(project, await patchingFor(project), usage);
  const run: Run = {
    project,
    options,
    survey: startSurvey(known, { policy }),
    apply,
    units: [],
    inRepository: new Map(),
    sealed: new Map(),
  };

  if (options.staged) await redactStaged(run, paths, report);
  else if (options.output !== undefined) await redactToOutput(run, paths, options.output, report);
  else await redactPaths(run, paths, report);

  const unused = plan && report.errors.length === 0 && !options.isPartial ? unusedWarnings(plan, usage) : [];
  const notes = [...usage.notes, ...unused].map((message) => ({ file: '', message }));
  if (report.files > 0) report.warnings.push(...warnings, ...notes);
  report.kept = keptValues(run.inRepository);
  maskFileNames(run.units, report, report.replacements);
  return report;
}
