import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CassetteError, errorCode, safeMessage } from '../../document/errors.js';
import { DISK } from '../../io/disk.js';
import type { FileEdit } from '../../io/input.js';
import { writeAllAtomically, writeAtomically } from '../../io/replacement.js';
import type { Output } from '../../jobs/migrate/result.js';

/** Files to write, and files of an earlier output that would otherwise be read as part of this one. */
export interface Plan {
  edits: FileEdit[];
  stale: string[];
}

/** darkroom runs every frame of a reel's name, and wants a cut file even if it is empty. */
export function reelPlan(folder: string, frames: Output[]): Plan {
  const [reel] = frames[0]?.name?.split('.') ?? [];
  if (reel === undefined) return { edits: [], stale: [] };
  const present = existsSync(folder) ? readdirSync(folder) : [];
  const names = new Set(frames.map(({ name }) => name));
  const edits: FileEdit[] = frames.map(({ name = '', content }) => ({ file: join(folder, name), content }));
  if (!present.includes(`${reel}.cut.json`)) edits.push({ file: join(folder, `${reel}.cut.json`), content: '{}\n' });
  const stale = present.filter((name) => name.startsWith(`${reel}.`) && name.endsWith('.fr.json') && !names.has(name));
  return { edits, stale: stale.map((name) => join(folder, name)) };
}

const isDevice = (file: string): boolean =>
  existsSync(file) && !statSync(file).isFile() && !statSync(file).isDirectory();

/** Not even `force` replaces a file that the run has still to read, or has read for another output. */
export function checkPlan({ edits, stale }: Plan, force: boolean, isProtected: (identity: string) => boolean): void {
  for (const file of [...edits.map((edit) => edit.file), ...stale]) {
    if (!existsSync(file) || isDevice(file)) continue;
    if (statSync(file).isDirectory()) throw new CassetteError(`${file} is a folder`);
    if (isProtected(DISK.identify(file)))
      throw new CassetteError(`${file} is another of the inputs, so it is not replaced`);
    if (!force) throw new CassetteError(`${file} exists; --force ${stale.includes(file) ? 'removes' : 'replaces'} it`);
  }
}

export function carryOut({ edits, stale }: Plan): void {
  const [first, second] = edits;
  try {
    for (const { file } of edits) mkdirSync(dirname(file), { recursive: true });
    if (first && !second && isDevice(first.file)) writeAtomically(first.file, first.content);
    else writeAllAtomically(edits);
    for (const file of stale) rmSync(file);
  } catch (error) {
    const cause = errorCode(error) === 'EEXIST' ? 'a part of the path is not a folder' : safeMessage(error);
    throw new CassetteError(`cannot write ${first?.file}: ${cause}`);
  }
}
