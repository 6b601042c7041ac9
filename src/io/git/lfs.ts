import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readFile } from '../disk.js';
import { git, tryGit, withoutNewline } from './git.js';

let store: string | undefined;

function objectStore(): string {
  const configured = withoutNewline(tryGit(['config', '--type=path', 'lfs.storage']) ?? 'lfs');
  return resolve(withoutNewline(git(['rev-parse', '--git-common-dir'])), configured, 'objects');
}

/**
 * What an LFS pointer stands for, without the network: the local object, or the work-tree file if it has that hash.
 * Gives back the pointer if neither is here, and nothing if the content is not of interest.
 */
export function lfsContent(pointer: Buffer, id: string, workTreeFile: string, named: boolean): Buffer | undefined {
  store ??= objectStore();
  const object = join(store, id.slice(0, 2), id.slice(2, 4), id);
  if (existsSync(object)) return readFile(object, named);
  const copy = existsSync(workTreeFile) ? readFileSync(workTreeFile) : undefined;
  return copy && createHash('sha256').update(copy).digest('hex') === id ? copy : pointer;
}
