import { CassetteError } from '../../document/errors.js';
import { git } from './git.js';

/** A regular file's new content, in the index or in a commit. */
export interface Change {
  /** From the top of the repository. */
  path: string;
  mode: string;
  blob: string;
  commit?: string | undefined;
}

// With renames off, a moved file counts as added. The rest keeps the user's diff settings from hiding a file.
const RAW_DIFF = ['--raw', '-z', '--no-abbrev', '--no-renames', '--no-ext-diff', '--no-relative', '--no-color'];

function parseRaw(output: string): Change[] {
  const changes: Change[] = [];
  const fields = output.split('\0').values();
  let commit: string | undefined;
  for (const field of fields) {
    if (!field.startsWith(':')) {
      commit = field.trim();
      continue;
    }
    // One colon, old mode and old id for each parent; the new mode and id follow the old ones.
    const parents = field.lastIndexOf(':') + 1;
    const words = field.slice(parents).split(' ');
    const [mode = '', blob = ''] = [words[parents], words[2 * parents + 1]];
    const path: string = fields.next().value ?? '';
    if (words.at(-1) === 'U')
      throw new CassetteError('the index has unresolved conflicts; resolve and stage them first');
    // Deletions, symbolic links and submodules have other modes, and no content of their own.
    if (mode.startsWith('100')) changes.push({ path, mode, blob, commit });
  }
  return changes;
}

/** What the next commit would change. Git points GIT_INDEX_FILE at the right index for `commit -a` and `commit PATH`. */
export const stagedChanges = (paths: string[]): Change[] =>
  parseRaw(git(['diff', '--cached', ...RAW_DIFF, '--', ...paths]));

/** Each version that the commits introduce, oldest first. A merge adds only what differs from all its parents. */
export function rangeChanges(range: string, paths: string[]): Change[] {
  const commits = git(['rev-list', '--reverse', '--topo-order', '--end-of-options', range, '--']);
  const changes = parseRaw(
    git(['diff-tree', '--stdin', '-r', '-c', '--root', ...RAW_DIFF, '--', ...paths], { input: commits }),
  );
  const seen = new Set<string>();
  return changes.filter(({ path, blob }) => !seen.has(blob + path) && seen.add(blob + path));
}

/** Every regular file of the index, or of a commit. */
export function listFiles(top: string, commit: string | undefined): Change[] {
  const options = commit ? ['ls-tree', '-r', '-z', '--full-tree', commit] : ['ls-files', '-z', '--stage'];
  return git(options, { cwd: top })
    .split('\0')
    .flatMap((line) => {
      const [, mode = '', blob = '', path] = /^(100\d+) (?:blob )?(\w+)(?: 0)?\t(.+)$/s.exec(line) ?? [];
      return path === undefined ? [] : { path, mode, blob, commit };
    });
}
