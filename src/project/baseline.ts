import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { decodeText } from '../document/charset.js';
import { CassetteError } from '../document/errors.js';
import { once } from '../document/memo.js';
import { findTopLevel, tryGit } from '../io/git/git.js';
import { writeAtomically } from '../io/replacement.js';
import { valueHalf } from '../scan/fingerprint.js';

const VERSION = 1;
const HEADER = `# cassette baseline v${VERSION}: findings that are known and do not fail \`cassette check\``;

export interface Located {
  file: string;
  fingerprint: string;
}

export interface Baseline {
  file: string;
  /** What the entries' paths are relative to: the repository, or else the baseline's own folder. */
  root: string;
  entries: Located[];
}

function parseLine(line: string, number: number): Located {
  const [, path, fingerprint] = /^(.+?)\s+([0-9a-f]{20})$/.exec(line) ?? [];
  if (!path || !fingerprint) throw new CassetteError('not a baseline entry: expected a path and a fingerprint', number);
  return { file: path.replace(/%(?:25|0A|0D|23|20)/g, decodeURIComponent), fingerprint };
}

const formatLine = ({ file, fingerprint }: Located): string =>
  `${file.replace(/[%\n\r]|^[# ]| $/g, encodeURIComponent)} ${fingerprint}`;

function readEntries(file: string): Located[] {
  const { text } = decodeText(readFileSync(file));
  const version = Number(/^# cassette baseline v(\d+)/m.exec(text)?.[1] ?? VERSION);
  if (version > VERSION) throw new CassetteError(`baseline version ${version} needs a newer cassette`);
  return text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim();
    return line === '' || line.startsWith('#') ? [] : [parseLine(line, index + 1)];
  });
}

export function readBaseline(file: string, mayBeNew: boolean): Baseline {
  if (!existsSync(file) && !mayBeNew) throw new CassetteError('no such baseline; create it with --update-baseline');
  return {
    file,
    root: findTopLevel() ?? realpathSync(dirname(file)),
    entries: existsSync(file) ? readEntries(file) : [],
  };
}

function pathIn({ root }: Baseline, file: string): string {
  const real = existsSync(dirname(file)) ? join(realpathSync(dirname(file)), basename(file)) : resolve(file);
  return relative(root, real).split(sep).join('/');
}

const keyOf = ({ file, fingerprint }: Located): string => `${valueHalf(fingerprint)} ${file}`;

export function baselineFilter(baseline: Baseline): (finding: Located) => boolean {
  const keys = new Set(baseline.entries.map(keyOf));
  return ({ file, fingerprint }) => keys.has(keyOf({ file: pathIn(baseline, file), fingerprint }));
}

/** Replaces the entries of the `refreshed` files with `findings`, and forgets files that are gone. */
export function updateBaseline(baseline: Baseline, findings: Located[], refreshed: string[]): Baseline {
  const stale = new Set(refreshed.map((file) => pathIn(baseline, file)));
  // A sparse checkout lacks files that the repository still has.
  const absent = once(() => new Set(tryGit(['ls-files', '-z', '-t'], { cwd: baseline.root })?.split('\0')));
  const isThere = (file: string): boolean => existsSync(join(baseline.root, file)) || absent().has(`S ${file}`);
  const kept = baseline.entries.filter(({ file }) => !stale.has(file) && isThere(file));
  const entries = [
    ...kept,
    ...findings.map(({ file, fingerprint }) => ({ file: pathIn(baseline, file), fingerprint })),
  ];
  const lines = [...new Set(entries.map(formatLine))].sort();
  writeAtomically(baseline.file, `${[HEADER, ...lines].join('\n')}\n`);
  return { ...baseline, entries };
}
