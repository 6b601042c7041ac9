import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, posix, relative, sep } from 'node:path';
import { groupBy } from '../../document/group.js';
import { git, gitPath, tryGit, withoutNewline } from '../../io/git/git.js';
import { type Input, load } from '../../io/input.js';
import { writeAtomically } from '../../io/replacement.js';
import { discover } from '../discover.js';
import { shellQuote, withoutBlock } from './script.js';

const COMMAND_SETTING = 'diff.cassette.textconv';
const KEY_SETTING = 'cassette.maskKey';

/** This clone's own attributes, which win over a `-diff` that the project has put on its cassettes. */
const attributesFile = (top: string): string => gitPath(top, 'info/attributes');

const readAttributes = (file: string): string => (existsSync(file) ? readFileSync(file, 'latin1') : '');

export const hasDiffDriver = (): boolean => tryGit(['config', COMMAND_SETTING]) !== undefined;

/** The key under which `--textconv` digests a secret for its label. */
export const maskKey = (): string => withoutNewline(tryGit(['config', KEY_SETTING]) ?? '');

/** Where recorders put their files by default, so that cassettes recorded later are covered too. */
const USUAL_PATTERNS = [
  '*.har',
  '*.cassette',
  '*.httprr',
  '*.httprr.gz',
  '*.fr.json',
  '**/cassettes/**',
  '**/vcr_cassettes/**',
];

const IN_USUAL_PLACE = /\.(?:har|cassette|httprr|httprr\.gz|fr\.json)$|(?:^|\/)(?:vcr_)?cassettes\//;

/** A pattern cannot hold white space as it is, but `?` matches it. */
const literal = (path: string): string => path.replace(/[\\*?[]/g, '\\$&').replace(/[ \t\r\n]/g, '?');

/** A file that cannot be read does not count, and so is left to git's own diff. */
export const isCassette = (input: Input): Promise<boolean> => load(input).then(Boolean, () => false);

/** Attribute patterns for a repository's cassettes: a whole folder's files of one type, unless others are among them. */
async function cassettePatterns(top: string): Promise<string[]> {
  const files: { path: string; isCassette: boolean }[] = [];
  for (const input of discover([top], true)) {
    const path = relative(top, input.file).split(sep).join('/');
    if (!IN_USUAL_PLACE.test(path)) files.push({ path: `/${path}`, isCassette: await isCassette(input) });
  }
  const byKind = groupBy(files, ({ path }) =>
    posix.join(literal(posix.dirname(path)), `*${literal(posix.extname(path))}`),
  );
  const found = [...byKind].flatMap(([pattern, group]) => {
    const cassettes = group.filter((file) => file.isCassette);
    const isUniform = cassettes.length === group.length && !pattern.endsWith('*');
    return isUniform ? [pattern] : cassettes.map(({ path }) => literal(path));
  });
  return [...USUAL_PATTERNS, ...found];
}

/** Has git show the repository's cassettes through `inspect --textconv`. */
export async function installDiffDriver(top: string, entryPoint: string): Promise<void> {
  const patterns = await cassettePatterns(top);
  const command = [process.execPath, entryPoint, 'inspect', '--textconv', '--'].map(shellQuote).join(' ');
  git(['config', '--local', COMMAND_SETTING, command]);
  if (maskKey() === '') git(['config', '--local', KEY_SETTING, randomBytes(16).toString('hex')]);
  const file = attributesFile(top);
  const block = [
    '# >>> cassette >>> Written by `cassette hook install --diff-driver`.',
    ...patterns.map((pattern) => `${pattern} diff=cassette`),
    '# <<< cassette <<<\n',
  ].join('\n');
  mkdirSync(dirname(file), { recursive: true });
  // Later lines win, so the user's own come after ours.
  writeAtomically(file, Buffer.concat([Buffer.from(block), Buffer.from(withoutBlock(readAttributes(file)), 'latin1')]));
}

/** Returns whether there was anything to remove. */
export function uninstallDiffDriver(top: string): boolean {
  const file = attributesFile(top);
  const attributes = readAttributes(file);
  const rest = withoutBlock(attributes);
  if (rest === attributes) return false;
  if (rest === '') rmSync(file);
  else writeAtomically(file, Buffer.from(rest, 'latin1'));
  for (const setting of [COMMAND_SETTING, KEY_SETTING]) tryGit(['config', '--local', '--unset', setting]);
  return true;
}
