import { resolve } from 'node:path';
import { checkBaseUrl } from '../codecs/url-text.js';
import { CassetteError, safeMessage } from '../document/errors.js';
import { DISK } from '../io/disk.js';
import { isInside } from '../io/input.js';
import { packageVersion } from '../io/package.js';
import type { Job } from '../jobs/migrate/job.js';
import { TARGETS } from '../jobs/migrate/targets.js';
import { discover, STDIN } from '../project/discover.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import type { PollyPart, TargetId } from '../recorders/writing/choices.js';
import { JSON_FILE } from '../recorders/writing/target.js';
import { emptyMigrateReport, migrateJson } from '../report/migrate-report.js';
import { migrateText } from '../report/migrate-text.js';
import { logText } from '../report/text.js';
import { commonRoot, defaultType, fileTypeFor, namesFolder, placesIn } from '../run/migrate/destination.js';
import { gatherSources } from '../run/migrate/gather.js';
import { asOneSource, type Source } from '../run/migrate/sources.js';
import { colorsFor, EXIT, type Outcome } from './command.js';
import { type Destination, migrateOne, type Run } from './migrate-one.js';

export interface MigrateOptions extends ProjectOptions {
  format: 'text' | 'json';
  to?: TargetId;
  output?: string;
  upgrade?: boolean;
  decompress?: boolean;
  baseUrl?: string;
  pollyMatch?: PollyPart[];
  allowLoss?: boolean;
  redact?: boolean;
  keepPii?: boolean;
  dryRun?: boolean;
  force?: boolean;
}

function checkOptions({ to, upgrade, decompress, baseUrl, pollyMatch, keepPii, redact, output }: MigrateOptions): void {
  if (!to && !upgrade && !decompress) throw new CassetteError('say what to do: --to FORMAT, --upgrade or --decompress');
  if (pollyMatch && to !== 'polly') throw new CassetteError('--polly-match goes with --to polly');
  if (keepPii && !redact) throw new CassetteError('--keep-pii goes with --redact');
  if (baseUrl !== undefined && !to) throw new CassetteError('--base-url goes with --to');
  if (baseUrl !== undefined) checkBaseUrl(baseUrl);
  if (output === '') throw new CassetteError('-o takes a file or a folder');
}

function destinationOf(paths: string[], { to, output, dryRun }: MigrateOptions): Destination {
  if (output !== undefined && output !== STDIN)
    return { kind: namesFolder(output, paths, to && TARGETS[to]) ? 'folder' : 'file', path: output };
  if (output === undefined && !to && !paths.includes(STDIN)) return { kind: 'in place', path: '' };
  return { kind: dryRun ? 'nowhere' : 'stdout', path: STDIN };
}

/** Where in an output folder the source goes. No two sources of a run get the same place. */
function claimPlace(
  source: Source,
  folder: string,
  root: string,
  { target }: Job,
  taken: Set<string>,
  { inputs }: Run,
): string {
  // Another input there is likely an earlier output. A second name would leave it stale, so it is refused later.
  const isOtherInput = (path: string): boolean =>
    inputs.has(DISK.identify(path)) && DISK.identify(path) !== DISK.identify(source.file);
  const place = placesIn(folder, root, source, target).find(
    (each) => !taken.has(each.toLowerCase()) || isOtherInput(each),
  );
  if (place === undefined) throw new CassetteError('its output would have the same name as that of another cassette');
  taken.add(place.toLowerCase());
  return place;
}

async function migrateAll(
  paths: string[],
  destination: Destination,
  job: Job,
  run: Omit<Run, 'inputs'>,
  scope: Project['scope'],
): Promise<Buffer | undefined> {
  const { kind, path } = destination;
  const { report } = run;
  const { target } = job;
  const type = !target ? JSON_FILE : kind === 'file' ? fileTypeFor(path, target) : defaultType(target)[1];
  const root = commonRoot(paths);
  // An earlier run's outputs may lie inside the folder that is read.
  const isOutput = (file: string): boolean =>
    (kind === 'file' || kind === 'folder') && isInside(resolve(path), resolve(file)) && !isInside(resolve(path), root);
  const inputs = scope(discover(paths, false)).filter(({ file, named }) => named || !isOutput(file));
  const whole: Run = { ...run, inputs: new Set(inputs.map(({ file }) => DISK.identify(file))) };
  const attempt = (source: Source, place: () => Destination): Buffer | undefined => {
    report.files += source.members.length;
    try {
      return migrateOne(source, job, type, place(), whole);
    } catch (error) {
      report.errors.push({ file: source.file, message: safeMessage(error) });
      return undefined;
    }
  };

  const taken = new Set<string>();
  const waiting: Source[] = [];
  for await (const source of gatherSources(inputs, target !== undefined)) {
    if ('message' in source) {
      // Nothing can be made of a file that was asked for and cannot be read.
      const isFailure = !source.isSkipped || (source.input.named && kind !== 'in place' && inputs.length === 1);
      report[isFailure ? 'errors' : 'skipped'].push({ file: source.input.file, message: source.message });
    } else if (kind === 'file' || kind === 'stdout') waiting.push(source);
    else
      attempt(source, () =>
        kind === 'folder' ? { kind, path: claimPlace(source, path, root, job, taken, whole) } : destination,
      );
  }
  const one = waiting.length > 0 ? asOneSource(waiting, target !== undefined) : undefined;
  if (waiting.length > 0 && !one)
    throw new CassetteError(`${waiting.length} cassettes need a folder to go in; name one with -o FOLDER/`);
  if (report.files + report.errors.length + waiting.length === 0 && kind !== 'in place')
    throw new CassetteError('no cassettes were found');
  return one && report.errors.length === 0 ? attempt(one, () => destination) : undefined;
}

export async function runMigrate(paths: string[], options: MigrateOptions): Promise<Outcome> {
  checkOptions(options);
  const { to, allowLoss = false, force = false, dryRun = false, keepPii = false } = options;
  const destination = destinationOf(paths, options);
  const job: Job = {
    ...options,
    target: to && TARGETS[to],
    toolVersion: packageVersion(),
    isInPlace: destination.kind === 'in place',
  };
  const { known, policy, plan: patches, scope, warnings } = await openProject(options);
  const report = { ...emptyMigrateReport(dryRun), warnings };
  const run = { report, allowLoss, force, redaction: { keepPii, known, policy }, patches };
  const piped = await migrateAll(paths, destination, job, run, scope);

  const status = report.errors.length > 0 ? EXIT.failed : EXIT.done;
  const isPiping = destination.kind === 'stdout';
  const isJson = options.format === 'json';
  const summary = isJson
    ? migrateJson(report)
    : migrateText(report, colorsFor(isPiping ? process.stderr : process.stdout));
  if (!isPiping) return { status, stdout: summary, stderr: logText(report) };
  return { status, stdout: piped, stderr: isJson ? summary : logText(report) + summary };
}
