import { createHash } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { groupBy } from '../document/group.js';
import { once } from '../document/memo.js';
import { lineFinder } from '../document/splice.js';
import { listFiles } from '../io/git/changes.js';
import { tryGit } from '../io/git/git.js';
import { isInSkippedFolder } from '../io/input.js';
import { readIfCassette } from '../recorders/recognise.js';
import { isServedBody } from '../recorders/registry.js';
import { copyLocator, isDistinctive } from '../scan/copies.js';
import { CONFIG_NAMES } from './config/locate.js';
import { isMedia, isTestFile } from './file-kinds.js';

/** Larger files are data or build output. */
const LARGEST_SOURCE = 1024 * 1024;
const MOST_PLACES = 5;
const PROBE_LENGTH = 16;

export interface SourceLine {
  file: string;
  line: number;
}

/** Where a repository holds a value outside its cassettes. */
export interface Sighting {
  /** The first few files. */
  places: SourceLine[];
  /** A test holds it in the last commit. */
  isInCommittedTest: boolean;
}

/** One value, and how to find it in source code. */
interface Sought {
  value: string;
  probes: string[];
  /** Whether a probe at this place is the value. */
  isAt(text: string, start: number, end: number): boolean;
}

/** What is left of a key however a language quotes, wraps, indents and joins its lines. */
const keyLetters = (text: string): string =>
  text.replace(/\\+[rnt]|(?<=^[\s(+]*)[bru]{1,2}(?=["'])/gm, '').replace(/[^A-Za-z0-9/]/g, '');

function soughtKey(value: string, body: string): Sought {
  const letters = keyLetters(body);
  const lines = body.replace(/\\+[rn]/g, '\n').match(/[A-Za-z0-9+/]{16,}/g) ?? [];
  const probes = lines.slice(0, 3).map((line) => line.slice(0, PROBE_LENGTH));
  return { value, probes, isAt: (text) => keyLetters(text).includes(letters) };
}

function soughtFor(value: string): Sought {
  const body = /-----BEGIN [^-]+-----(.+?)(?:-----|$)/s.exec(value)?.[1];
  if (body) return soughtKey(value, body);
  const probes = [value, JSON.stringify(value).slice(1, -1), new URLSearchParams({ '': value }).toString().slice(1)];
  // A PIN or a short password turns up anywhere by chance, so it has to be all of a literal.
  const [before, after] = isDistinctive(value)
    ? [/[^A-Za-z0-9]$|\\[nrt]$|^$/, /^(?![A-Za-z0-9])/]
    : [/["'`]$|[=:] ?$/, /^(?![\w.-])/];
  return {
    value,
    probes,
    isAt: (text, start, end) =>
      before.test(text.slice(Math.max(0, start - 2), start)) && after.test(text.slice(end, end + 1)),
  };
}

/** Returns a function that gives the line where a text first holds each of the values. */
function lineSeeker(values: Iterable<string>): (text: string) => Map<string, number> {
  const uses = Array.from(values, soughtFor).flatMap((sought) => sought.probes.map((probe) => ({ probe, sought })));
  const byProbe = groupBy(uses, ({ probe }) => probe);
  const locate = copyLocator(new Set(byProbe.keys()));
  return (text) => {
    const lines = new Map<string, number>();
    const lineAt = once(() => lineFinder(text));
    for (const { start, end } of locate(text)) {
      for (const { sought } of byProbe.get(text.slice(start, end)) ?? [])
        if (!lines.has(sought.value) && sought.isAt(text, start, end)) lines.set(sought.value, lineAt()(start));
    }
    return lines;
  };
}

function readText(file: string): Buffer | undefined {
  try {
    const stats = lstatSync(file);
    const content = stats.isFile() && stats.size <= LARGEST_SOURCE ? readFileSync(file) : undefined;
    return content?.subarray(0, 8000).includes(0) ? undefined : content;
  } catch {
    // A file that is deleted, outside a sparse checkout or closed to us shows nothing.
    return undefined;
  }
}

function isCassette(content: Buffer, file: string): boolean {
  try {
    return isServedBody(file) || readIfCassette(content, file) !== undefined;
  } catch {
    return true;
  }
}

const blobId = (content: Buffer, like: string): string =>
  createHash(like.length > 40 ? 'sha256' : 'sha1')
    .update(`blob ${content.length}\0`)
    .update(content)
    .digest('hex');

const blobsOf = (top: string, commit: string | undefined): Map<string, string> =>
  new Map(listFiles(top, commit).map(({ path, blob }) => [path, blob]));

export interface LookUp {
  /** The top of the repository. */
  top: string;
  /** What is staged counts too, since it is about to be committed. */
  staged: boolean;
  /** Files that are known to be cassettes or their bodies, and so need not be read. */
  isRecording(file: string): boolean;
}

/**
 * Looks values up in the committed files that are not cassettes. It searches their work-tree copies, which is quick and
 * gives the lines that the user sees, and asks git only to confirm a hit. No value leaves this process.
 */
export function lookUpCommitted(values: Iterable<string>, { top, staged, isRecording }: LookUp): Map<string, Sighting> {
  const hasCommit = tryGit(['rev-parse', '--verify', '--quiet', 'HEAD'], { cwd: top }) !== undefined;
  const committed = hasCommit ? blobsOf(top, 'HEAD') : new Map<string, string>();
  const linesIn = lineSeeker(values);
  const sightings = new Map<string, Sighting>();
  const env = { ...process.env, GIT_NO_LAZY_FETCH: '1' };

  for (const [path, blob] of staged ? blobsOf(top, undefined) : committed) {
    const file = relative('.', join(top, path));
    const isConfig = CONFIG_NAMES.some((name) => name === basename(path));
    const content =
      isConfig || isMedia(path) || isInSkippedFolder(path) || isRecording(file) ? undefined : readText(file);
    const lines = content && linesIn(content.toString());
    if (!content || !lines?.size || isCassette(content, file)) continue;
    const inBlob = (id: string | undefined): Map<string, number> =>
      id && id === blobId(content, id)
        ? lines
        : linesIn((id && tryGit(['cat-file', 'blob', id], { cwd: top, env })) ?? '');
    const confirmed = inBlob(blob);
    const inLastCommit = committed.get(path) === blob ? confirmed : inBlob(committed.get(path));
    for (const [value, line] of lines) {
      if (!confirmed.has(value) || !(isDistinctive(value) || isTestFile(path))) continue;
      const sighting = sightings.get(value) ?? { places: [], isInCommittedTest: false };
      if (sighting.places.length < MOST_PLACES) sighting.places.push({ file, line });
      sighting.isInCommittedTest ||= isTestFile(path) && inLastCommit.has(value);
      sightings.set(value, sighting);
    }
  }
  return sightings;
}

/** The files of a repository that are new or changed in the work tree. */
export function uncommittedFiles(top: string): string[] {
  const listed = tryGit(['ls-files', '-z', '--modified', '--others', '--exclude-standard'], { cwd: top }) ?? '';
  return [...new Set(listed.split('\0'))].flatMap((path) =>
    path && !isInSkippedFolder(path) ? relative('.', join(top, path)) : [],
  );
}
