import { basename } from 'node:path';
import { safeMessage } from '../document/errors.js';
import { type DiffSettings, diffRecordings } from '../jobs/diff/diff.js';
import { type Member, pairFiles } from '../jobs/diff/files.js';
import { type MatchMode, parseMatchers } from '../jobs/diff/match-settings.js';
import type { DiffResult } from '../jobs/diff/summary.js';
import { diffTally } from '../jobs/diff/summary.js';
import { countingLabeller } from '../jobs/mask/mask.js';
import { selectorFrom } from '../model/selector.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import { readSides, type Side } from './diff-sides.js';
import type { RunLog } from './log.js';
import { todaysPricing } from './review.js';

/** What to count as a difference. */
export interface ComparisonOptions {
  /** Pair only requests that agree in these, written with commas: `method,path,body`. */
  matchOn?: string;
  /** Pair only requests whose bodies match in this way. */
  match?: MatchMode;
  /** JSON Pointers or JSONPaths at which a change is noise. */
  ignore?: readonly string[];
  /** List the noise too. */
  all?: boolean;
  /** Compare only statuses, and the names and types of fields. */
  shape?: boolean;
  /** Do not mask secrets. */
  reveal?: boolean;
}

export interface DiffOptions extends ComparisonOptions, ProjectOptions {
  git?: string | true;
  namesRequests?: boolean;
}

export interface DiffReport extends DiffResult, Omit<RunLog, 'files'> {
  all: boolean;
  shape: boolean;
}

export async function diffSettings(options: ComparisonOptions, { config }: Project): Promise<DiffSettings> {
  const { all = false, shape = false, ignore = [], matchOn } = options;
  return {
    all,
    shape,
    ignore: [...(config?.diffIgnore ?? []), ...ignore.map((text) => selectorFrom('--ignore', text))],
    matchOn: matchOn === undefined ? undefined : parseMatchers(matchOn),
    mode: options.match,
    label: options.reveal ? undefined : countingLabeller(),
    pricing: await todaysPricing(),
  };
}

/** The cassettes to read as one run of traffic, and what to call them. */
interface Run {
  title: string | null;
  members: Member[];
}

const runOf = (member: Member | undefined): Run => ({ title: member?.file ?? null, members: member ? [member] : [] });

/** Beside a file, a folder stands for its file of that name, or else is one recording, as WireMock's and filmReel's are. */
function runBeside(side: Side, other: Side): Run {
  const namesake = side.isFolder ? side.members.find(({ name }) => name === basename(other.title)) : undefined;
  return namesake ? runOf(namesake) : side;
}

function comparisons(before: Side, after: Side): [Run, Run][] {
  if (!before.isFolder || !after.isFolder)
    return [before, after].some(({ unread, errors }) => unread.size > 0 && errors.length > 0)
      ? []
      : [[runBeside(before, after), runBeside(after, before)]];
  const isRead = ({ name }: Member): boolean => !before.unread.has(name) && !after.unread.has(name);
  return pairFiles(before.members.filter(isRead), after.members.filter(isRead)).map(([a, b]) => [runOf(a), runOf(b)]);
}

export async function runDiff(paths: string[], options: DiffOptions): Promise<DiffReport> {
  const project = await openProject(options);
  const settings = { ...(await diffSettings(options, project)), namesRequests: options.namesRequests };
  const [before, after] = await readSides(paths, options.git, project);
  const errors = [...before.errors, ...after.errors];
  const tally = diffTally(settings);
  for (const [from, to] of comparisons(before, after)) {
    try {
      tally.add(from.title, to.title, diffRecordings(from.members, to.members, settings));
    } catch (error) {
      errors.push({ file: [from.title, to.title].filter(Boolean).join(' or '), message: safeMessage(error) });
    }
  }
  const result = tally.result();
  return {
    ...result,
    equal: result.equal && errors.length === 0,
    errors,
    skipped: [...before.skipped, ...after.skipped],
    warnings: [...project.warnings, ...before.warnings, ...after.warnings],
    all: settings.all,
    shape: settings.shape,
  };
}
