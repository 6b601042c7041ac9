import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CassetteError, errorCode, safeMessage } from '../../document/errors.js';
import { DISK } from '../../io/disk.js';
import type { FileEdit } from '../../io/input.js';
import { writeAllAtomically, writeAtomically } from '../../io/replacement.js';
import type { Output } from '../../jobs/migrate/result.js';
import { STDIN } from '../../project/discover.js';
import type { Loaded } from '../../project/recordings.js';
import { filesOf } from '../../project/recordings.js';
import type { Series, Target } from '../../recorders/writing/writer.js';
import { checkEnding } from './destination.js';
import type { LoadedSource } from './sources.js';
import { seriesOf } from './sources.js';

export interface Destination {
  /** For `folder`, the path is that of a file inside it once a source has its place. */
  kind: 'in place' | 'stdout' | 'file' | 'folder' | 'nowhere';
  path: string;
}

/** Files to write, and files of an earlier output that would otherwise be read as part of this one. */
export interface Writes {
  edits: FileEdit[];
  stale: string[];
}

/** The recorder plays every file of a series' name, so those that an earlier output left must go. */
function seriesWrites(folder: string, parts: Output[], series: Series): Writes {
  const own = series.nameOf(parts[0]?.name ?? '');
  if (own === undefined) return { edits: [], stale: [] };
  const present = existsSync(folder) ? readdirSync(folder) : [];
  const names = new Set(parts.map(({ name }) => name));
  const edits: FileEdit[] = parts.map(({ name = '', content }) => ({ file: join(folder, name), content }));
  const companion = series.companion(own);
  if (!present.includes(companion.name)) edits.push({ file: join(folder, companion.name), content: companion.text });
  const stale = present.filter((name) => series.nameOf(name) === own && series.parts.test(name) && !names.has(name));
  return { edits, stale: stale.map((name) => join(folder, name)) };
}

export function writesFor(
  source: LoadedSource,
  outputs: Output[],
  { kind, path }: Destination,
  target: Target | undefined,
): Writes {
  const [first] = source.members;
  const series = target?.series;
  if (kind === 'nowhere') return { edits: [], stale: [] };
  if (kind === 'folder' && series) {
    const writes = seriesWrites(dirname(path), outputs, series);
    const isBesideSource = DISK.identify(dirname(path)) === DISK.identify(dirname(first.input.file));
    if (writes.stale.length > 0 && seriesOf(first) && isBesideSource)
      throw new CassetteError(
        `the output would take the place of the source's own ${series.noun}; name another folder`,
      );
    return writes;
  }
  const [only, extra] = outputs;
  if (!only || extra)
    throw new CassetteError(
      `it makes ${outputs.length} ${target?.recorder} ${series?.partNoun}s, which need a folder; name one with -o FOLDER/`,
    );
  if (kind === 'stdout') return { edits: [], stale: [] };
  if (kind === 'file' && !target) checkEnding(path, first.cassette.document);
  const { content } = only;
  const edit =
    kind === 'in place' ? { file: first.input.file, content, expected: first.stored } : { file: path, content };
  return { edits: [edit], stale: [] };
}

const isDevice = (file: string): boolean =>
  existsSync(file) && !statSync(file).isFile() && !statSync(file).isDirectory();

/** Not even `force` replaces a file that the run has still to read, or has read for another output. */
export function checkWrites(
  { edits, stale }: Writes,
  force: boolean,
  isProtected: (identity: string) => boolean,
): void {
  for (const file of [...edits.map((edit) => edit.file), ...stale]) {
    if (!existsSync(file) || isDevice(file)) continue;
    if (statSync(file).isDirectory()) throw new CassetteError(`${file} is a folder`);
    if (isProtected(DISK.identify(file)))
      throw new CassetteError(`${file} is another of the inputs, so it is not replaced`);
    if (!force) throw new CassetteError(`${file} exists; --force ${stale.includes(file) ? 'removes' : 'replaces'} it`);
  }
}

/** The file that the fewest may read, among those that a cassette is made from. */
function mostPrivate(members: Loaded[]): string | undefined {
  const readers = (file: string): number => statSync(file).mode & 0o044;
  const files = members.flatMap(filesOf).filter((file) => file !== STDIN && existsSync(file));
  return files.sort((a, b) => readers(a) - readers(b))[0];
}

export function carryOut({ edits, stale }: Writes, members: Loaded[]): void {
  const source = mostPrivate(members);
  const [first, second] = edits;
  try {
    for (const { file } of edits) mkdirSync(dirname(file), { recursive: true });
    if (first && !second && isDevice(first.file)) writeAtomically(first.file, first.content);
    else writeAllAtomically(edits.map((edit) => ({ ...edit, source })));
    for (const file of stale) rmSync(file);
  } catch (error) {
    const cause = errorCode(error) === 'EEXIST' ? 'a part of the path is not a folder' : safeMessage(error);
    throw new CassetteError(`cannot write ${first?.file}: ${cause}`);
  }
}
