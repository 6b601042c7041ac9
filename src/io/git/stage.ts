import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Change } from './changes.js';
import { git } from './git.js';

/**
 * `git commit PATH` commits a temporary index, and has already written the index that follows it to index.lock.
 * Left alone, that one would have the secret staged again after the commit.
 */
function indexesToUpdate(): (string | undefined)[] {
  const current = process.env.GIT_INDEX_FILE && resolve(process.env.GIT_INDEX_FILE);
  if (!current || !/^next-index-\d+\.lock$/.test(basename(current))) return [current];
  return [current, ...[join(dirname(current), 'index.lock')].filter((file) => existsSync(file))];
}

/** Puts new content for a file in the index, without looking at the work tree. */
export function stage(top: string, change: Change, isLfs: boolean, content: Buffer): void {
  // Staged content has been through git's filters already, but LFS has to turn it into a pointer again.
  const filters = isLfs ? `--path=${change.path}` : '--no-filters';
  const blob = git(['hash-object', '-w', '--stdin', filters], { cwd: top, input: content }).trim();
  for (const index of indexesToUpdate()) {
    const env = { ...process.env, GIT_INDEX_FILE: index };
    git(['update-index', '-z', '--index-info'], { cwd: top, env, input: `${change.mode} ${blob}\t${change.path}\0` });
  }
}
