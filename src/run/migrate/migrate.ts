import { dirname, resolve } from 'node:path';
import { checkBaseUrl } from '../../codecs/url-text.js';
import { CassetteError, safeMessage } from '../../document/errors.js';
import { DISK } from '../../io/disk.js';
import { isInside } from '../../io/input.js';
import { packageVersion } from '../../io/package.js';
import type { Migration } from '../../jobs/migrate/migrate.js';
import { finish, migrateSource } from '../../jobs/migrate/migrate.js';
import type { Output, Result, Source } from '../../jobs/migrate/result.js';
import type { RequestEdit } from '../../jobs/redact/replay-notes.js';
import type { ReplayNote } from '../../model/replay.js';
import { discover, STDIN } from '../../project/discover.js';
import type { Project, ProjectOptions } from '../../project/project.js';
import { openProject } from '../../project/project.js';
import { TARGETS } from '../../recorders/registry.js';
import type { Loss } from '../../recorders/writing/call.js';
import type { HashablePart, Target } from '../../recorders/writing/writer.js';
import { JSON_FILE } from '../../recorders/writing/writer.js';
import type { RunLog } from '../log.js';
import { counted, emptyLog } from '../log.js';
import { commonRoot, fileTypeFor, namesFolder, placesIn } from './destination.js';
import type { LoadedSource } from './sources.js';
import { asOneSource, gatherSources } from './sources.js';
import type { Destination } from './store.js';
import { carryOut, checkWrites, writesFor } from './store.js';

/** What to make of a cassette. Give `to`, `upgrade` or `decompress`. */
export interface Choices {
  /** The recorder to write for, as `cassette migrate --to` names it. */
  to?: string;
  /** Bring an old file to its own recorder's current format. */
  upgrade?: boolean;
  /** Store compressed responses as text. */
  decompress?: boolean;
  /** The scheme and host for URLs that have none. */
  baseUrl?: string;
  /** What Polly's `_id` is a hash of. */
  pollyMatch?: HashablePart[];
  /** Go on even if an interaction or a body is lost. */
  allowLoss?: boolean;
  /** Replace secrets and personal data in the output. */
  redact?: boolean;
  /** With `redact`, leave personal and account data in place. */
  keepPii?: boolean;
}

export interface MigrateRunOptions extends ProjectOptions, Choices {
  output?: string;
  dryRun?: boolean;
  force?: boolean;
}

/** One cassette that was written, or with `--dry-run` would be. */
export interface Migrated {
  file: string;
  /** A file, the folder of a series of files, `-` for standard output, or null in a dry run that names none. */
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
  /** Set when the cassette goes to standard output. It has no content if that failed. */
  piped?: { content?: Buffer | undefined };
}

interface Run {
  migration: Migration;
  report: MigrateReport;
  force: boolean;
  /** The identity of every file that the run may read. */
  inputs: Set<string>;
}

/** Throws unless the choices fit together. */
function chosenTarget({ to, upgrade, decompress, baseUrl, pollyMatch, keepPii, redact }: Choices): Target | undefined {
  const target = to !== undefined && Object.hasOwn(TARGETS, to) ? TARGETS[to] : undefined;
  if (to !== undefined && !target) throw new CassetteError(`--to takes one of ${Object.keys(TARGETS).join(', ')}`);
  if (!to && !upgrade && !decompress) throw new CassetteError('say what to do: --to FORMAT, --upgrade or --decompress');
  if (pollyMatch && !target?.takesHashedParts) throw new CassetteError('--polly-match goes with --to polly');
  if (keepPii && !redact) throw new CassetteError('--keep-pii goes with --redact');
  if (baseUrl !== undefined && !to) throw new CassetteError('--base-url goes with --to');
  if (baseUrl !== undefined) checkBaseUrl(baseUrl);
  return target;
}

/** The ending of `outputName` picks the syntax, where the target allows a choice. */
export function migrationFor(choices: Choices, { known, policy, plan }: Project, outputName: string): Migration {
  const target = chosenTarget(choices);
  return {
    ...choices,
    target,
    type: target ? fileTypeFor(outputName, target) : JSON_FILE,
    hashedParts: choices.pollyMatch,
    toolVersion: packageVersion(),
    scanning: { keepPii: choices.keepPii ?? false, known, policy },
    plan,
  };
}

function destinationOf(
  paths: string[],
  { output, dryRun }: MigrateRunOptions,
  target: Target | undefined,
): Destination {
  if (output === '') throw new CassetteError('-o takes a file or a folder');
  if (output !== undefined && output !== STDIN)
    return { kind: namesFolder(output, paths, target) ? 'folder' : 'file', path: output };
  if (output === undefined && !target && !paths.includes(STDIN)) return { kind: 'in place', path: '' };
  return { kind: dryRun ? 'nowhere' : 'stdout', path: STDIN };
}

/** Where in an output folder the source goes. No two sources of a run get the same place. */
function claimPlace(source: LoadedSource, places: string[], taken: Set<string>, { inputs }: Run): string {
  // Another input there is likely an earlier output. A second name would leave it stale, so it is refused later.
  const isOtherInput = (path: string): boolean =>
    inputs.has(DISK.identify(path)) && DISK.identify(path) !== DISK.identify(source.file);
  const place = places.find((each) => !taken.has(each.toLowerCase()) || isOtherInput(each));
  if (place === undefined) throw new CassetteError('its output would have the same name as that of another cassette');
  taken.add(place.toLowerCase());
  return place;
}

/** A cassette that stays in its own format still names its body files. */
function checkBodyFiles({ members }: LoadedSource, { target, redact }: Migration, isInPlace: boolean): void {
  if (target || members.every(({ bodyInputs }) => bodyInputs.size === 0)) return;
  if (!isInPlace) throw new CassetteError('its body files would be left behind; run without -o, or use --to');
  if (redact) throw new CassetteError('its body files need redacting too; run `cassette redact` on it');
}

function decrypted({ members: [first, ...rest], ...source }: LoadedSource): Source {
  return { ...source, members: [{ ...first, stored: first.sealing?.content ?? first.stored }, ...rest] };
}

/** What was encrypted stays so, unless it goes to another recorder, which could not read that. */
function sealedAgain(
  { file, members: [{ sealing, cassette }] }: LoadedSource,
  { to, outputs }: Result,
  losses: FileLoss[],
): Output[] {
  if (!sealing) return outputs;
  if (to === cassette.recorder.id) return outputs.map(({ content }) => ({ content: sealing.seal(content) }));
  losses.push({
    file,
    class: 'metadata',
    pointer: '',
    message: 'the source is encrypted, and the output is not',
    interactions: [],
  });
  return outputs;
}

/** Migrates one source and enters it in the report. */
function migrateOne(source: LoadedSource, destination: Destination, { migration, report, force, inputs }: Run): void {
  const { file, members } = source;
  const { kind, path } = destination;
  const isInPlace = kind === 'in place';
  checkBodyFiles(source, migration, isInPlace);
  const result = migrateSource(decrypted(source), migration);
  report.losses.push(...result.losses.map((loss) => ({ file, ...loss })));
  const mayStay = isInPlace && result.isUnchanged;
  if (mayStay && !migration.redact) return;
  const finished = finish(source, result, migration);
  const { to, interactions, secrets, redacted, notes, requestEdits } = finished;
  if (mayStay && redacted === 0) return;

  const outputs = sealedAgain(source, finished, report.losses);
  const writes = writesFor(source, outputs, destination, migration.target);
  const own = new Set(members.map(({ input }) => DISK.identify(input.file)));
  if (!isInPlace) checkWrites(writes, force, (identity) => inputs.has(identity) && !own.has(identity));
  if (!report.dryRun) carryOut(writes, members);
  const series = migration.target?.series;
  if (series && writes.stale.length > 0) {
    const message = `--force also removes ${counted(writes.stale.length, `earlier ${series.partNoun}`)} of the ${series.noun}`;
    report.losses.push({ file, class: 'metadata', pointer: '', message, interactions: [] });
  }

  const places = { 'in place': file, nowhere: null, stdout: path, file: path, folder: series ? dirname(path) : path };
  const from = members[0].cassette.recorder.id;
  report.outputs.push({ file, output: places[kind], from, to, interactions, secrets, redacted });
  report.notes.push(...notes);
  report.requestEdits = report.requestEdits.concat(requestEdits);
  if (kind === 'stdout') report.piped = { content: outputs[0]?.content };
}

export async function runMigrate(paths: string[], options: MigrateRunOptions): Promise<MigrateReport> {
  const target = chosenTarget(options);
  const destination = destinationOf(paths, options, target);
  const { kind, path } = destination;
  const project = await openProject(options);
  const migration = migrationFor(options, project, kind === 'file' ? path : '');
  const { dryRun = false, force = false } = options;
  const report: MigrateReport = {
    ...emptyLog(),
    warnings: project.warnings,
    dryRun,
    outputs: [],
    losses: [],
    notes: [],
    requestEdits: [],
  };
  if (kind === 'stdout') report.piped = {};

  const root = commonRoot(paths);
  // An earlier run's outputs may lie inside the folder that is read.
  const isOutput = (file: string): boolean =>
    (kind === 'file' || kind === 'folder') && isInside(resolve(path), resolve(file)) && !isInside(resolve(path), root);
  const inputs = project.scope(discover(paths, false)).filter(({ file, named }) => named || !isOutput(file));
  const run: Run = { migration, report, force, inputs: new Set(inputs.map(({ file }) => DISK.identify(file))) };
  const taken = new Set<string>();
  function attempt(source: LoadedSource): void {
    report.files += source.members.length;
    try {
      const place = kind === 'folder' ? claimPlace(source, placesIn(path, root, source, target), taken, run) : path;
      migrateOne(source, { kind, path: place }, run);
    } catch (error) {
      report.errors.push({ file: source.file, message: safeMessage(error) });
    }
  }

  const waiting: LoadedSource[] = [];
  for await (const source of gatherSources(inputs, target !== undefined)) {
    if ('message' in source) {
      // Nothing can be made of a file that was asked for and cannot be read.
      const isFailure = !source.isSkipped || (source.input.named && kind !== 'in place' && inputs.length === 1);
      report[isFailure ? 'errors' : 'skipped'].push({ file: source.input.file, message: source.message });
    } else if (kind === 'file' || kind === 'stdout') waiting.push(source);
    else attempt(source);
  }
  const one = asOneSource(waiting, target !== undefined);
  if (waiting.length > 0 && !one)
    throw new CassetteError(`${waiting.length} cassettes need a folder to go in; name one with -o FOLDER/`);
  if (report.files + report.errors.length + waiting.length === 0 && kind !== 'in place')
    throw new CassetteError('no cassettes were found');
  if (one && report.errors.length === 0) attempt(one);
  return report;
}
