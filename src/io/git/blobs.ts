import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { LIMITS } from '../../document/limits.js';
import { readFile } from '../disk.js';
import { git, tryGit, withoutNewline } from './git.js';

/** Reads a stream in pieces of a known size. */
function byteReader(stream: AsyncIterable<Buffer>): (count: number, keep?: number) => Promise<Buffer> {
  const chunks = stream[Symbol.asyncIterator]();
  let pending: Buffer = Buffer.alloc(0);
  return async (count, keep = count) => {
    const pieces: Buffer[] = [];
    for (let taken = 0; taken < count; ) {
      if (pending.length === 0) {
        const next = await chunks.next();
        if (next.done) throw new CassetteError('git stopped before all files were read');
        pending = next.value;
      }
      const piece = pending.subarray(0, count - taken);
      pending = pending.subarray(piece.length);
      if (taken < keep) pieces.push(piece);
      taken += piece.length;
    }
    return Buffer.concat(pieces);
  };
}

const NEWLINE = 10;

export interface BlobReader {
  /** Gives nothing if git lacks the object, and stops just past the document size limit. One call at a time. */
  read(blob: string): Promise<Buffer | undefined>;
  close(): void;
}

function startReader(): BlobReader {
  const child = spawn('git', ['cat-file', '--batch'], { stdio: ['pipe', 'pipe', 'ignore'] });
  // Any failure also ends the output early, and is reported there.
  child.on('error', () => child.stdout.destroy());
  child.stdin.on('error', () => child.stdout.destroy());
  const take = byteReader(child.stdout);
  return {
    async read(blob) {
      child.stdin.write(`${blob}\n`);
      let header = '';
      for (let byte = await take(1); byte[0] !== NEWLINE; byte = await take(1)) header += byte.toString();
      const size = /^\w+ blob (\d+)$/.exec(header)?.[1];
      const content = size === undefined ? undefined : await take(Number(size), LIMITS.documentBytes + 1);
      if (content) await take(1);
      return content;
    },
    close: () => child.kill(),
  };
}

/** Reads blobs through one git process, which starts when the first is wanted. */
export function blobReader(): BlobReader {
  let reader: BlobReader | undefined;
  return {
    read(blob) {
      reader ??= startReader();
      return reader.read(blob);
    },
    close: () => reader?.close(),
  };
}

let lfsStore: string | undefined;

function findLfsStore(): string {
  const configured = withoutNewline(tryGit(['config', '--type=path', 'lfs.storage']) ?? 'lfs');
  return resolve(withoutNewline(git(['rev-parse', '--git-common-dir'])), configured, 'objects');
}

/**
 * What an LFS pointer stands for, without the network: the local object, or the work-tree file if it has that hash.
 * Gives back the pointer if neither is here, and nothing if the content is not of interest.
 */
export function lfsContent(pointer: Buffer, id: string, workTreeFile: string, named: boolean): Buffer | undefined {
  lfsStore ??= findLfsStore();
  const object = join(lfsStore, id.slice(0, 2), id.slice(2, 4), id);
  if (existsSync(object)) return readFile(object, named);
  const copy = existsSync(workTreeFile) ? readFileSync(workTreeFile) : undefined;
  return copy && createHash('sha256').update(copy).digest('hex') === id ? copy : pointer;
}
