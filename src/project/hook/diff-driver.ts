import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { git, tryGit, withoutNewline } from '../../io/git/git.js';
import { writeAtomically } from '../../io/replacement.js';
import { withoutBlock } from './script.js';
import { shellQuote } from './shell.js';

const COMMAND_SETTING = 'diff.cassette.textconv';
const KEY_SETTING = 'cassette.maskKey';

/** This clone's own attributes, which win over a `-diff` that the project has put on its cassettes. */
const attributesFile = (top: string): string =>
  resolve(top, withoutNewline(git(['rev-parse', '--git-path', 'info/attributes'], { cwd: top })));

const readAttributes = (file: string): string => (existsSync(file) ? readFileSync(file, 'latin1') : '');

export const hasDiffDriver = (): boolean => tryGit(['config', COMMAND_SETTING]) !== undefined;

/** The key under which `--textconv` digests a secret for its label. */
export const maskKey = (): string => withoutNewline(tryGit(['config', KEY_SETTING]) ?? '');

/** Has git show the files that match the patterns through `inspect --textconv`. */
export function installDiffDriver(top: string, entryPoint: string, patterns: string[]): void {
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
