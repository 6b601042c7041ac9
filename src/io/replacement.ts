import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { CassetteError, errorCode } from '../document/errors.js';
import type { FileEdit } from './input.js';

const TEMPORARY = /(?:^|[\\/])\.cassette-(\d+)-[\da-f]{12}\.tmp$/;

export const temporaryBeside = (file: string): string =>
  join(dirname(file), `.cassette-${process.pid}-${randomBytes(6).toString('hex')}.tmp`);

export const isTemporary = (file: string): boolean => TEMPORARY.test(file);

export const CHANGED = 'changed while it was being redacted, so it was left as it is; run again';

/** A file's next content, which takes its place in one step or not at all. */
interface Replacement {
  write(content: Buffer | string): void;
  /** Makes sure that all of it is on the disk. */
  finish(): void;
  /** `readBytes` is how much of the old file the new content stands for. */
  commit(readBytes?: number): void;
  discard(): void;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

const swept = new Set<string>();

/** A run that was killed leaves its temporary file, which holds only redacted content. */
function sweep(folder: string): void {
  for (const name of swept.has(folder) ? [] : readdirSync(folder)) {
    const pid = TEMPORARY.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
  swept.add(folder);
}

function copyAccess(descriptor: number, { uid, gid, mode }: Stats): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch (error) {
    // Only root may give a file away.
    if (errorCode(error) !== 'EPERM') throw error;
  }
  fchmodSync(descriptor, mode);
}

/** A recorder can append between the last look at the old file and the rename. That goes on the end of the new one. */
function renameKeepingAppended(temporary: string, file: string, readBytes: number): void {
  if (isOpenForWriting(file))
    throw new CassetteError('another program is still writing to it, so it was left as it is');
  const old = openSync(file, 'r');
  try {
    if (fstatSync(old).size !== readBytes) throw new CassetteError(CHANGED);
    renameSync(temporary, file);
    const isFresh = Date.now() - fstatSync(old).mtimeMs < 2000;
    // A writer that opened the old file a moment ago may not have written yet.
    if (isFresh && /\.(?:jsonl|ndjson)$/i.test(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    const appended = Buffer.alloc(Math.max(0, fstatSync(old).size - readBytes));
    if (appended.length === 0) return;
    appendFileSync(file, appended.subarray(0, readSync(old, appended, 0, appended.length, readBytes)));
    throw new CassetteError('it grew while it was being redacted, and the new lines were kept as they are; run again');
  } finally {
    closeSync(old);
  }
}

/** Creates a file that nobody may read who may not read `source`. */
function create(file: string, source: string | undefined): number {
  const stats = source === undefined ? undefined : statSync(source, { throwIfNoEntry: false });
  if (!stats?.isFile()) return openSync(file, 'wx');
  const descriptor = openSync(file, 'wx', 0o600 | (stats.mode & 0o066));
  const { gid, mode } = fstatSync(descriptor);
  // To the source, the members of another group are strangers like everyone else.
  if (gid !== stats.gid) fchmodSync(descriptor, mode & (0o707 | ((stats.mode & 0o007) << 3)));
  return descriptor;
}

/** Starts a temporary file beside the one that a path leads to. A new file is no more readable than `source`. */
export function startReplacement(path: string, source?: string): Replacement {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new CassetteError('is not a regular file, so it cannot be rewritten; use -o');
  const file = stats ? realpathSync(path) : path;
  sweep(dirname(file));
  const temporary = temporaryBeside(file);
  const descriptor = stats ? openSync(temporary, 'wx', 0o600) : create(temporary, source);
  let isOpen = true;
  const close = (): void => {
    if (isOpen) closeSync(descriptor);
    isOpen = false;
  };
  return {
    write: (content) => writeFileSync(descriptor, content),
    finish() {
      if (stats) copyAccess(descriptor, stats);
      fsyncSync(descriptor);
      close();
    },
    // Windows cannot replace a file that is open, which rules that race out there.
    commit: (readBytes) =>
      readBytes === undefined || process.platform === 'win32'
        ? renameSync(temporary, file)
        : renameKeepingAppended(temporary, file, readBytes),
    discard() {
      close();
      rmSync(temporary, { force: true });
    },
  };
}

/** Whether the edit is still to be made. Another run may just have made the same one. */
function isStillDue({ file, content, expected }: FileEdit): boolean {
  const current = expected && readFileSync(file);
  if (!expected || current?.equals(expected)) return true;
  if (current?.equals(Buffer.from(content))) return false;
  throw new CassetteError(CHANGED);
}

/** Replaces each file in one step, through any symbolic link. None is replaced until all are ready. */
export function writeAllAtomically(edits: FileEdit[]): void {
  const ready: [FileEdit, Replacement][] = [];
  try {
    for (const edit of edits) {
      const replacement = startReplacement(edit.file, edit.source);
      ready.push([edit, replacement]);
      replacement.write(edit.content);
      replacement.finish();
    }
    for (const [{ expected }, replacement] of ready.filter(([edit]) => isStillDue(edit)))
      replacement.commit(expected?.length);
  } finally {
    for (const [, replacement] of ready) replacement.discard();
  }
}

/** Writes one file in one step. A device or a pipe is simply written to. */
export function writeAtomically(file: string, content: Buffer | string, source?: string): void {
  if (existsSync(file) && !statSync(file).isFile()) writeFileSync(file, content);
  else writeAllAtomically([{ file, content, source }]);
}

const FRESH_MILLISECONDS = 500;

let snapshot: { takenAt: number; descriptors: Map<string, string[]> } | undefined;

/** Processes come and go, and those of other users are closed to us. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function openDescriptors(): Map<string, string[]> {
  const descriptors = new Map<string, string[]>();
  const processes = attempt(() => readdirSync('/proc')) ?? [];
  for (const id of processes.filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid)) {
    for (const number of attempt(() => readdirSync(`/proc/${id}/fd`)) ?? []) {
      const file = attempt(() => readlinkSync(`/proc/${id}/fd/${number}`));
      if (file?.startsWith('/'))
        descriptors.set(file, [...(descriptors.get(file) ?? []), `/proc/${id}/fdinfo/${number}`]);
    }
  }
  return descriptors;
}

/** Whether another program has the file open for writing, and so would go on writing to the old one. Only Linux tells. */
function isOpenForWriting(realPath: string): boolean {
  if (process.platform !== 'linux') return false;
  if (!snapshot || performance.now() - snapshot.takenAt > FRESH_MILLISECONDS)
    snapshot = { descriptors: openDescriptors(), takenAt: performance.now() };
  const isWritable = (info: string): boolean =>
    /^flags:\s*\d*[12]$/m.test(attempt(() => readFileSync(info, 'latin1')) ?? '');
  return snapshot.descriptors.get(realPath)?.some(isWritable) ?? false;
}
