import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { isInside } from '../input.js';

export interface GitOptions {
  cwd?: string;
  input?: string | Buffer;
  env?: NodeJS.ProcessEnv;
  /** Of both input and output. Latin-1 keeps every byte of a file name that is not UTF-8. */
  encoding?: 'latin1';
}

function spawnGit(args: string[], options: GitOptions): { output: string | undefined; cause: string } {
  const result = spawnSync('git', args, { ...options, maxBuffer: 2 ** 30 });
  if (result.error) return { output: undefined, cause: 'git could not be run' };
  const cause =
    result.stderr
      .toString()
      .trim()
      .split('\n')[0]
      ?.replace(/^(?:fatal|error): /, '') ?? '';
  return { output: result.status === 0 ? result.stdout.toString() : undefined, cause: `git: ${cause}` };
}

/** Git's output, or nothing if it fails. */
export const tryGit = (args: string[], options: GitOptions = {}): string | undefined => spawnGit(args, options).output;

export function git(args: string[], options: GitOptions = {}): string {
  const { output, cause } = spawnGit(args, options);
  if (output === undefined) throw new CassetteError(cause);
  return output;
}

export const withoutNewline = (output: string): string => output.replace(/\r?\n$/, '');

export function findTopLevel(options: GitOptions = {}): string | undefined {
  const output = tryGit(['rev-parse', '--show-toplevel'], options);
  return output && withoutNewline(output);
}

export const topLevel = (): string => withoutNewline(git(['rev-parse', '--show-toplevel']));

/** A hook's environment points git at one repository, with relative paths, whatever folder it runs in. */
const neutralEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^GIT_(?:DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name)),
  );

/**
 * The files below a folder that git tracks or would add. Nested repositories appear as one entry.
 * Returns nothing outside a repository, and for an ignored folder, which the user must have asked for by name.
 */
export function unignoredFiles(folder: string): string[] | undefined {
  const options = { cwd: folder, env: neutralEnvironment() };
  const listed = tryGit(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], options);
  if (listed === undefined || (listed === '' && tryGit(['check-ignore', '-q', '.'], options) !== undefined))
    return undefined;
  // Inside a submodule that is not checked out, git lists the folder itself.
  return [...new Set(listed.split('\0'))].filter((name) => name !== '' && name !== './');
}

/** Something in git's own folder, such as `index` or `hooks`, wherever settings or a linked worktree have put it. */
export const gitPath = (top: string, name: string): string =>
  resolve(top, withoutNewline(git(['rev-parse', '--git-path', name], { cwd: top })));

/** A function that names a file from the top of its repository, as code hosts do. Outside one, the name stays. */
export function repositoryPaths(): (file: string) => string {
  const home = findTopLevel();
  const tops = new Map<string, string | undefined>();
  function topAbove(path: string): string | undefined {
    if (home && isInside(home, path)) return home;
    const cwd = dirname(path);
    if (!tops.has(cwd)) tops.set(cwd, findTopLevel({ cwd, env: neutralEnvironment() }));
    return tops.get(cwd);
  }
  return (file) => {
    if (file === '' || file === '-') return file;
    // A host cannot show a line of a symbolic link, so its target comes first.
    for (const path of [...(existsSync(file) ? [realpathSync(file)] : []), resolve(file)]) {
      const top = topAbove(path);
      if (top && isInside(top, path)) return relative(top, path).split(sep).join('/');
    }
    return file;
  };
}
