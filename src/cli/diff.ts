import { existsSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { CassetteError, safeMessage } from '../document/errors.js';
import { changedPaths, isRevision, resolveTree, splitRange } from '../io/git/revisions.js';
import { type DiffSettings, diffCassettes } from '../jobs/diff/diff.js';
import { type Member, pairFiles } from '../jobs/diff/files.js';
import { type MatchMode, parseMatchers } from '../jobs/diff/match-settings.js';
import { diffTally } from '../jobs/diff/summary.js';
import { countingLabeller } from '../jobs/mask/labels.js';
import type { Selector } from '../model/selector.js';
import { STDIN } from '../project/discover.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import { diffHtml } from '../report/diff-html.js';
import { diffMarkdown } from '../report/diff-markdown.js';
import { type DiffReport, diffJson } from '../report/diff-report.js';
import { diffText } from '../report/diff-text.js';
import { logText } from '../report/text.js';
import { colorsFor, EXIT, type Outcome } from './command.js';
import { changedSide, type Side, sideOf } from './diff-sides.js';
import { todaysPricing } from './review.js';
import { selectorFrom } from './selector-option.js';

export interface DiffOptions extends ProjectOptions {
  format: 'text' | 'json' | 'markdown' | 'html';
  git?: string | true;
  matchOn?: string;
  match?: MatchMode;
  ignore?: string[];
  all?: boolean;
  shape?: boolean;
  reveal?: boolean;
}

const RENDERERS: Record<DiffOptions['format'], (report: DiffReport) => string> = {
  text: (report) => diffText(report, colorsFor(process.stdout)),
  json: diffJson,
  markdown: diffMarkdown,
  html: diffHtml,
};

/** Every selector whose changes count as noise. */
function ignoredSelectors({ ignore = [] }: DiffOptions, { config }: Project): Selector[] {
  return [...(config?.diffIgnore ?? []), ...ignore.map((text) => selectorFrom('--ignore', text))];
}

async function gitSides(range: string, paths: string[], project: Project): Promise<[Side, Side]> {
  const [from, to] = splitRange(range);
  const before = { name: from.replace(/^([0-9a-f]{10})[0-9a-f]{30,}$/, '$1'), tree: resolveTree(from) };
  const after = to === undefined ? undefined : { name: to, tree: resolveTree(to) };
  const read = async (changed: string[]): Promise<[Side, Side]> => [
    await changedSide(changed, before, project),
    await changedSide(changed, after, project),
  ];
  const changed = changedPaths(before.tree, after?.tree, paths);
  const sides = await read(changed);
  // A body file that came or went brings in its cassette, which git does not list, on one side only.
  const names = sides.flatMap(({ members }) => members.map(({ name }) => name.replaceAll(sep, '/')));
  const all = new Set([...changed, ...names]);
  return all.size > changed.length ? read([...all]) : sides;
}

async function readSides(paths: string[], { git }: DiffOptions, project: Project): Promise<[Side, Side]> {
  if (git === true) return gitSides('HEAD', paths, project);
  if (git !== undefined)
    return existsSync(git) && !isRevision(git)
      ? gitSides('HEAD', [git, ...paths], project)
      : gitSides(git, paths, project);
  const [before, after, extra] = paths;
  if (before === undefined || after === undefined || extra !== undefined)
    throw new CassetteError('diff takes two files or folders, or --git');
  if (before === STDIN && after === STDIN) throw new CassetteError('only one side can be standard input');
  return [await sideOf(before, project), await sideOf(after, project)];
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

export async function runDiff(paths: string[], options: DiffOptions): Promise<Outcome> {
  const { all = false, shape = false } = options;
  const project = await openProject(options);
  const settings: DiffSettings = {
    all,
    shape,
    ignore: ignoredSelectors(options, project),
    matchOn: options.matchOn === undefined ? undefined : parseMatchers(options.matchOn),
    mode: options.match,
    label: options.reveal ? undefined : countingLabeller(),
    pricing: await todaysPricing(),
  };
  const [before, after] = await readSides(paths, options, project);
  const errors = [...before.errors, ...after.errors];
  const tally = diffTally(settings);
  for (const [from, to] of comparisons(before, after)) {
    try {
      tally.add(from.title, to.title, diffCassettes(from.members, to.members, settings));
    } catch (error) {
      errors.push({ file: [from.title, to.title].filter(Boolean).join(' or '), message: safeMessage(error) });
    }
  }
  const result = tally.result();
  const report = {
    ...result,
    equal: result.equal && errors.length === 0,
    errors,
    skipped: [...before.skipped, ...after.skipped],
    warnings: [...project.warnings, ...before.warnings, ...after.warnings],
    all,
    shape,
  };
  const status = errors.length > 0 ? EXIT.failed : report.equal ? EXIT.done : EXIT.no;
  return {
    status,
    stdout: RENDERERS[options.format](report),
    stderr: logText({ ...report, files: result.summary.files }),
  };
}
