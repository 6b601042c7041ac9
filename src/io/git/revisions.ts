import { join, relative, resolve, sep } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { type Change, listFiles } from './changes.js';
import { git, topLevel, tryGit, withoutNewline } from './git.js';

const findTree = (revision: string): string | undefined =>
  tryGit(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{tree}`], { cwd: topLevel() });

export const isRevision = (text: string): boolean => findTree(text) !== undefined;

/** The id of the tree that a revision names. Before the first commit, HEAD is an empty tree. */
export function resolveTree(revision: string): string {
  const found = findTree(revision);
  if (found !== undefined) return withoutNewline(found);
  if (revision === 'HEAD') return withoutNewline(git(['hash-object', '-t', 'tree', '--stdin'], { input: '' }));
  throw new CassetteError(`${revision}: git knows no such revision`);
}

/** The two revisions of `A..B` or `A...B`. A lone revision has no second: it is compared with the work tree. */
export function splitRange(range: string): [string, string | undefined] {
  const [, from, dots, to] = /^(.*?)(\.\.\.?)(.*)$/.exec(range) ?? [];
  if (!dots) return [range, undefined];
  const [start, end] = [from || 'HEAD', to || 'HEAD'];
  return [dots === '..' ? start : withoutNewline(git(['merge-base', '--end-of-options', start, end])), end];
}

const names = (output: string): string[] => output.split('\0').filter(Boolean);

/** Paths from the top of the repository that differ between two trees, or between one and the work tree. */
export function changedPaths(from: string, to: string | undefined, paths: string[]): string[] {
  const options = ['--name-only', '-z', '--no-renames', '--no-relative', '--no-ext-diff', '--no-textconv'];
  const changed = names(git(['diff', ...options, from, ...(to ? [to] : []), '--', ...paths]));
  if (to) return changed;
  const where = paths.length > 0 ? paths : [':/'];
  const untracked = names(git(['ls-files', '-z', '--others', '--exclude-standard', '--full-name', '--', ...where]));
  return [...new Set([...changed, ...untracked])];
}

export interface StoredPath {
  /** From the current folder. */
  path: string;
  isFolder: boolean;
  files: Change[];
}

/**
 * What `REV:path` names; with no revision, in the index. As in git, the path counts from the top of the repository
 * unless it starts with a dot. Where nothing is there, the current folder is tried too.
 */
export function findStored(revision: string, path: string): StoredPath {
  const top = topLevel();
  const all = listFiles(top, revision === '' ? undefined : resolveTree(revision));
  for (const base of /^\.\.?(?:[\\/]|$)/.test(path) ? ['.'] : [top, '.']) {
    const wanted = relative(top, resolve(base, path)).split(sep).join('/');
    const files = all.filter((file) => wanted === '' || file.path === wanted || file.path.startsWith(`${wanted}/`));
    if (files.length > 0) return { path: relative('.', join(top, wanted)), isFolder: files[0]?.path !== wanted, files };
  }
  throw new CassetteError(`${revision}:${path}: no such file or folder in ${revision || 'the index'}`);
}
