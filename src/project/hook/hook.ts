import { chmodSync, existsSync, lstatSync, mkdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { git, tryGit } from '../../io/git/git.js';
import { writeAtomically } from '../../io/replacement.js';
import { type HookLocation, isExecutable, movedAside, projectCopy, readScript } from './location.js';
import { installedArguments, isShellScript, renderBlock, template, withBlock, withoutBlock } from './script.js';

const SHEBANG = '#!/bin/sh\n';

const aliasFolder = (file: string): string => join(dirname(file), 'before-cassette');

const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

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
  const local = projectCopy(top, entryPoint) ?? 'node_modules/.bin/cassette';
  const isNew = !existsSync(file);
  const script = withBlock(scriptToExtend(location), asBytes(renderBlock(args, local)));
  writeAtomically(file, Buffer.from(script, 'latin1'));
  if (isNew || !location.husky || file === location.first) chmodSync(file, statSync(file).mode | 0o111);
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
