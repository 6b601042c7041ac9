import { constants, copyFileSync, existsSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CassetteError, errorCode } from '../../document/errors.js';
import { groupBy } from '../../document/group.js';
import type { Change } from './changes.js';
import { git, gitPath } from './git.js';

/** A staged file, and the blob that is to take the place of its content. */
export interface Restaging extends Change {
  newBlob: string;
}

interface IndexEntry {
  /** `S` for skip-worktree, and lower case for assume-unchanged. */
  tag: string;
  mode: string;
  blob: string;
  stage: string;
  /** A character for each byte. */
  rawPath: string;
}

/** Stores new content for a staged file, without looking at the work tree or touching the index. */
export function writeBlob(top: string, change: Change, isLfs: boolean, content: Buffer): Restaging {
  // Staged content has been through git's filters already, but LFS has to turn it into a pointer again.
  const filters = isLfs ? `--path=${change.path}` : '--no-filters';
  const newBlob = git(['hash-object', '-w', '--stdin', filters], { cwd: top, input: content }).trim();
  return { ...change, newBlob };
}

type IndexCommand = (args: string[], records?: string[]) => string;

/**
 * A sparse index has one entry for a whole folder. Given a path in the last such folder, `update-index` appends
 * a second entry and keeps the old content too, so git is always made to expand the index first.
 */
const commandsOn =
  (top: string, index: string): IndexCommand =>
  (args, records = []) =>
    git(['-c', 'index.sparse=false', ...args], {
      cwd: top,
      env: { ...process.env, GIT_INDEX_FILE: index },
      input: records.map((record) => `${record}\0`).join(''),
      encoding: 'latin1',
    });

function listEntries(run: IndexCommand): IndexEntry[] {
  const listing = run(['ls-files', '-z', '--stage', '-v']).matchAll(/(\S) (\d+) (\w+) (\d)\t([^\0]+)\0/g);
  return Array.from(listing, ([, tag = '', mode = '', blob = '', stage = '', rawPath = '']) => ({
    tag,
    mode,
    blob,
    stage,
    rawPath,
  }));
}

/** The entries to change, each with its new blob. */
function planEntries(entries: IndexEntry[], restagings: Restaging[], mayDiffer: boolean): Map<IndexEntry, IndexEntry> {
  const byPath = groupBy(entries, ({ rawPath }) => Buffer.from(rawPath, 'latin1').toString());
  const plan = new Map<IndexEntry, IndexEntry>();
  for (const { path, blob, newBlob } of restagings) {
    const [entry, second] = byPath.get(path) ?? [];
    if (second) throw new CassetteError(`${path}: git's index lists it twice; run \`git reset\` and stage it again`);
    if (entry?.blob === blob) plan.set(entry, { ...entry, blob: newBlob });
    else if (!mayDiffer && entry?.blob !== newBlob)
      throw new CassetteError(`${path}: its staged content changed while it was being redacted; run again`);
  }
  return plan;
}

function writeEntries(run: IndexCommand, entries: IndexEntry[]): void {
  run(
    ['update-index', '-z', '--index-info'],
    entries.map(({ mode, blob, rawPath }) => `${mode} ${blob}\t${rawPath}`),
  );
  // A new entry has no flags. Without skip-worktree, a file outside a sparse checkout would count as deleted.
  for (const [flag, tags] of Object.entries({ '--skip-worktree': /[Ss]/, '--assume-unchanged': /[a-z]/ })) {
    const paths = entries.filter(({ tag }) => tags.test(tag)).map(({ rawPath }) => rawPath);
    if (paths.length > 0) run(['update-index', flag, '-z', '--stdin'], paths);
  }
}

/** Takes git's own lock on an index, with a copy of the index in it. */
function lockIndex(index: string): string {
  const lock = `${index}.lock`;
  try {
    copyFileSync(index, lock, constants.COPYFILE_EXCL);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    throw new CassetteError(`${lock} exists: another git is running, or one that crashed left it; nothing was staged`);
  }
  return lock;
}

/** Edits a copy, which replaces the index only if it reads back as the old one with just these changes. */
function updateIndex(top: string, index: string, restagings: Restaging[], mayDiffer: boolean): void {
  const copy = lockIndex(index);
  try {
    // Git distrusts what it remembers of files that are as new as the index, so the copy must not look newer.
    const written = Math.floor(statSync(index).mtimeMs / 1000);
    utimesSync(copy, written, written);
    const run = commandsOn(top, copy);
    const before = listEntries(run);
    const plan = planEntries(before, restagings, mayDiffer);
    writeEntries(run, [...plan.values()]);
    const meant = before.map((entry) => plan.get(entry) ?? entry);
    if (JSON.stringify(listEntries(run)) !== JSON.stringify(meant))
      throw new CassetteError(
        'git did not stage the redacted content as asked, so the index was left as it was; run `cassette redact` on the files and `git add` them',
      );
    renameSync(copy, index);
  } catch (error) {
    rmSync(copy, { force: true });
    throw error;
  }
}

/** Puts the new blobs in the index: all of them, or none and an error. */
export function restage(top: string, restagings: Restaging[]): void {
  if (restagings.length === 0) return;
  const index = gitPath(top, 'index');
  updateIndex(top, index, restagings, false);
  // `git commit PATH` commits a temporary index, and has already written the one that follows it to index.lock.
  // Left alone, that would have the secret staged again. What it holds for a later commit stays.
  const following = join(dirname(index), 'index.lock');
  if (/^next-index-\d+\.lock$/.test(basename(index)) && existsSync(following))
    updateIndex(top, following, restagings, true);
}
