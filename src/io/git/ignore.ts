import { tryGit } from './git.js';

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
