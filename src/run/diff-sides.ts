import { existsSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import picomatch from 'picomatch';
import { CassetteError } from '../document/errors.js';
import { DISK } from '../io/disk.js';
import { listFiles } from '../io/git/changes.js';
import { topLevel } from '../io/git/git.js';
import { changedPaths, findStored, isRevision, resolveTree, splitRange } from '../io/git/revisions.js';
import { withGitInputs } from '../io/git/store.js';
import type { FileMessage, Input } from '../io/input.js';
import { isInSkippedFolder } from '../io/input.js';
import type { Member } from '../jobs/diff/files.js';
import { discover, STDIN } from '../project/discover.js';
import type { Project } from '../project/project.js';
import { inPlayOrder } from '../recorders/registry.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import { readRecorded } from './review.js';

/** What one argument of `diff` stands for. */
export interface Side extends RunLog {
  title: string;
  isFolder: boolean;
  members: Member[];
  /** The names of the files that could not be read. They are not reported as missing too. */
  unread: Set<string>;
}

interface Origin {
  project: Project;
  /** The folder that names count from. */
  root: string;
  /** What goes before a file's path when it is shown, such as `HEAD:`. */
  prefix: string;
  /** The one file that was asked for. Others are read only for the secrets that they share with it. */
  only?: string | undefined;
}

async function readSide(inputs: Input[], { project, root, prefix, only }: Origin): Promise<Side> {
  const log = emptyLog();
  const members: Member[] = [];
  await readRecorded(inputs, project, log, (recorded) => {
    const { file } = recorded;
    if (only === undefined || file === only)
      members.push({ ...recorded, file: prefix + file, name: relative(root, file) });
  });
  const read = new Set(members.map(({ name }) => name));
  const troubled = [...log.errors, ...log.skipped].map(({ file }) => relative(root, file));
  const shown = ({ file, message }: FileMessage): FileMessage => ({ file: prefix + file, message });
  // Two files cannot be called equal if one was passed over.
  const [errors, skipped] =
    only !== undefined && members.length === 0 ? [[...log.errors, ...log.skipped], []] : [log.errors, log.skipped];
  return {
    title: prefix + (only ?? root),
    isFolder: only === undefined,
    files: members.length,
    members: inPlayOrder(members.sort((a, b) => (a.name < b.name ? -1 : 1))),
    errors: errors.map(shown),
    skipped: skipped.map(shown),
    warnings: log.warnings.map(shown),
    unread: new Set(troubled.filter((name) => !read.has(name))),
  };
}

async function fromGit(list: Parameters<typeof withGitInputs>[0], origin: Origin): Promise<Side> {
  let side = await readSide([], origin);
  await withGitInputs(list, async (inputs) => {
    side = await readSide(
      inputs.map((input) => ({ ...input, named: input.file === origin.only, commit: undefined })),
      origin,
    );
  });
  return side;
}

/** A file, a folder, a glob, `-` or `REV:path`. A file that exists wins over a revision. */
function sideOf(argument: string, project: Project): Promise<Side> {
  const [, revision, path = ''] = /^((?:[^:{]|\{[^}]*\})*):(.*)$/s.exec(argument) ?? [];
  if (revision !== undefined && !existsSync(argument) && !/^[A-Z]:[\\/]/i.test(argument)) {
    const stored = findStored(revision, path);
    const only = stored.isFolder ? undefined : stored.path;
    return fromGit(() => stored.files, {
      project,
      root: only ? join(only, '..') : stored.path || '.',
      prefix: `${revision}:`,
      only,
    });
  }
  const { isGlob, base } = picomatch.scan(argument);
  const isFolder = existsSync(argument) ? statSync(argument).isDirectory() : isGlob;
  const origin = isFolder
    ? { root: existsSync(argument) ? argument : base || '.' }
    : { root: join(argument, '..'), only: argument };
  return readSide(discover([argument], false), { ...origin, project, prefix: '' });
}

/** The given paths, counted from the top of the repository, in a tree or else in the work tree. */
function changedSide(
  paths: string[],
  stored: { tree: string; name: string } | undefined,
  project: Project,
): Promise<Side> {
  const top = topLevel();
  const wanted = new Set(paths.filter((path) => !isInSkippedFolder(path)));
  if (stored)
    return fromGit(() => listFiles(top, stored.tree).filter(({ path }) => wanted.has(path)), {
      project,
      root: top,
      prefix: `${stored.name}:`,
    });
  const inputs = [...wanted].flatMap((path) => DISK.find(relative('.', join(top, path)), false) ?? []);
  return readSide(inputs, { project, root: top, prefix: '' });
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

/** The two sides that the arguments of `diff` stand for. */
export async function readSides(
  paths: string[],
  git: string | true | undefined,
  project: Project,
): Promise<[Side, Side]> {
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
