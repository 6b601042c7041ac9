import type { Stats } from 'node:fs';
import {
  appendFileSync,
  chmodSync,
  closeSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  linkSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { CassetteError } from '../document/errors.js';
import type { NewEnd } from '../jobs/record/growing-text.js';
import { temporaryBeside, writeAtomically } from './replacement.js';

/** Below this size, writing all of a file again costs no more than keeping a second copy. */
const SMALL_BYTES = 256 * 1024;

/**
 * A file that is saved again and again, and is whole at every moment. Adding to it in place could be cut short by a
 * kill, and copying it each time would be quadratic. So a large one has a spare copy: that is added to, the two change
 * places, and the former file catches up as the next spare.
 */
export interface GrowingFile {
  /** `ends` lead from the content last saved to `whole`. `erases` says that the old content must not outlive the call. */
  save(whole: () => Buffer, ends: NewEnd[] | undefined, erases: boolean): void;
  close(): void;
}

function withDescriptor(file: string, flags: string, action: (descriptor: number) => void): void {
  const descriptor = openSync(file, flags);
  try {
    action(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

const changeEnd = (file: string, ends: NewEnd[]): void =>
  withDescriptor(file, 'r+', (descriptor) => {
    for (const { cut, text } of ends) {
      ftruncateSync(descriptor, fstatSync(descriptor).size - cut);
      appendFileSync(file, text);
    }
  });

const stateOf = (file: string): Stats | undefined => statSync(file, { throwIfNoEntry: false });

const isSame = (a: Stats | undefined, b: Stats | undefined): boolean =>
  a?.ino === b?.ino && a?.size === b?.size && a?.mtimeMs === b?.mtimeMs;

/** Not every file system has hard links. Without them, each save writes the whole file. */
function secondName(file: string): string | undefined {
  try {
    const name = temporaryBeside(file);
    linkSync(file, name);
    return name;
  } catch {
    return undefined;
  }
}

/** Nothing is written until the first save. Any other program's change to the file from now on stops the saves. */
export function growingFile(path: string): GrowingFile {
  let saved = stateOf(path);
  let realPath: string | undefined;
  let spare: { file: string; behind: NewEnd[] } | undefined;
  let hasFailed = false;

  function dropSpare(): void {
    if (spare) rmSync(spare.file, { force: true });
    spare = undefined;
  }

  function swap(file: string, { mode, size }: Stats, whole: () => Buffer, ends: NewEnd[] | undefined): void {
    if (spare && ends) changeEnd(spare.file, [...spare.behind, ...ends]);
    else {
      dropSpare();
      spare = { file: temporaryBeside(file), behind: [] };
      writeFileSync(spare.file, whole(), { flag: 'wx', mode: 0o600 });
      chmodSync(spare.file, mode);
    }
    const ready = spare.file;
    const former = ends && size >= SMALL_BYTES ? secondName(file) : undefined;
    spare = former && ends ? { file: former, behind: ends } : undefined;
    try {
      renameSync(ready, file);
    } finally {
      rmSync(ready, { force: true });
    }
  }

  function save(whole: () => Buffer, ends: NewEnd[] | undefined, erases: boolean): void {
    if (!isSame(saved, stateOf(path))) throw new CassetteError('another program changed it, so it was left as it is');
    if (realPath && saved) swap(realPath, saved, whole, hasFailed ? undefined : ends);
    else {
      mkdirSync(dirname(path), { recursive: true });
      writeAtomically(path, whole());
      realPath = realpathSync(path);
    }
    saved = stateOf(path);
    // Otherwise the spare catches up at the next save, which gives a program that is still reading it time to finish.
    if (erases && spare) changeEnd(spare.file, spare.behind.splice(0));
  }

  return {
    save(whole, ends, erases) {
      try {
        save(whole, ends && [...ends], erases);
        hasFailed = false;
      } catch (error) {
        hasFailed = true;
        dropSpare();
        throw error;
      }
    },
    close() {
      dropSpare();
      if (realPath && isSame(saved, stateOf(path))) withDescriptor(realPath, 'r+', fsyncSync);
    },
  };
}
