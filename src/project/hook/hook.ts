import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { git, tryGit } from '../../io/git/git.js';
import { writeAtomically } from '../../io/replacement.js';
import { type HookLocation, projectCopy } from './location.js';
import { installedArguments, isShellScript, renderBlock, template, withBlock, withoutBlock } from './script.js';

export interface HookStatus {
  file: string;
  installed: boolean;
  /** Whether git will run it. */
  active: boolean;
  mode: 'check' | 'fix' | null;
  /** What the hook runs. */
  command: string | null;
}

const SHEBANG = '#!/bin/sh\n';

const movedAside = (file: string): string => `${file}.before-cassette`;
const aliasFolder = (file: string): string => join(dirname(file), 'before-cassette');

// Latin-1 keeps every byte of someone else's script.
const readScript = (file: string): string | undefined => (existsSync(file) ? readFileSync(file, 'latin1') : undefined);
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
const isExecutable = (file: string): boolean => process.platform === 'win32' || (statSync(file).mode & 0o111) !== 0;

export function hookStatus({ file, husky, active }: HookLocation): HookStatus {
  const args = installedArguments(readScript(file) ?? '');
  if (args === undefined) return { file, installed: false, active: false, mode: null, command: null };
  const command = `cassette ${Buffer.from(args, 'latin1').toString()}`;
  return {
    file,
    installed: true,
    active: active && (husky || isExecutable(file)),
    mode: args.startsWith('redact') ? 'fix' : 'check',
    command,
  };
}

/** A hook that cannot take our lines keeps its bytes under another name, and a new script runs it. */
function moveAside(file: string, script: string): string {
  if (existsSync(movedAside(file))) throw new CassetteError(`${movedAside(file)} is in the way; move or remove it`);
  renameSync(file, movedAside(file));
  // Hook managers such as overcommit learn which hook they are from their own file name.
  if (/basename|\$\{0##|argv\[0\]\)\.name/.test(script) && process.platform !== 'win32') {
    mkdirSync(aliasFolder(file), { recursive: true });
    symlinkSync('../pre-commit.before-cassette', join(aliasFolder(file), 'pre-commit'));
  }
  return template('chain.sh');
}

function scriptToExtend({ file, husky }: HookLocation): string {
  const script = readScript(file);
  if (script === undefined) return SHEBANG;
  if (husky || installedArguments(script) !== undefined) return script;
  // A link's target may serve other hooks, and a hook that is switched off must stay off.
  const isEditable = isShellScript(script) && !lstatSync(file).isSymbolicLink() && isExecutable(file);
  return isEditable ? script : moveAside(file, script);
}

export function installHook(location: HookLocation, args: string[], entryPoint: string): void {
  const { top, file, configScope } = location;
  mkdirSync(dirname(file), { recursive: true });
  // Paths of this machine go in git's config, so that the script can be shared.
  git(['config', configScope, 'cassette.program', entryPoint]);
  git(['config', configScope, 'cassette.node', process.execPath]);
  const isNew = !existsSync(file);
  const script = withBlock(scriptToExtend(location), asBytes(renderBlock(args, projectCopy(top, entryPoint))));
  writeAtomically(file, Buffer.from(script, 'latin1'));
  if (isNew || !location.husky) chmodSync(file, statSync(file).mode | 0o111);
}

/** Puts back what was there before. Returns whether there was anything to remove. */
export function uninstallHook({ file, configScope }: HookLocation): boolean {
  const script = readScript(file);
  if (script === undefined || installedArguments(script) === undefined) return false;
  const rest = withoutBlock(script);
  if (rest === template('chain.sh') && existsSync(movedAside(file))) {
    renameSync(movedAside(file), file);
    rmSync(aliasFolder(file), { recursive: true, force: true });
  } else if (rest === SHEBANG) rmSync(file);
  else writeAtomically(file, Buffer.from(rest, 'latin1'));
  for (const key of ['cassette.program', 'cassette.node']) tryGit(['config', configScope, '--unset', key]);
  return true;
}
