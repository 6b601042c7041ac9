import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { gitPath, topLevel, tryGit } from '../../io/git/git.js';

export interface HookLocation {
  top: string;
  /** The pre-commit script that we edit. */
  file: string;
  husky: boolean;
  /** False in a husky project where husky has not been run, so git does not call the script yet. */
  active: boolean;
  /** Where git is told about this machine's cassette: as widely as the hooks folder applies. */
  configScope: '--local' | '--global';
}

export function locateHook(): HookLocation {
  const top = topLevel();
  const folder = gitPath(top, 'hooks');
  const setting = tryGit(['config', '--show-scope', 'core.hooksPath']);
  const configScope = /^(?:global|system)\s/.test(setting ?? '') ? '--global' : '--local';
  // Husky 9 points git at generated scripts in .husky/_, and earlier versions at .husky itself.
  const huskyFolder = /^(.*[\\/]\.husky)(?:[\\/]_)?$/.exec(folder)?.[1];
  if (huskyFolder)
    return { top, file: join(huskyFolder, 'pre-commit'), husky: true, active: existsSync(folder), configScope };
  if (setting === undefined && existsSync(join(top, '.husky'))) {
    return { top, file: join(top, '.husky', 'pre-commit'), husky: true, active: false, configScope };
  }
  return { top, file: join(folder, 'pre-commit'), husky: false, active: true, configScope };
}

/** Where teammates will have cassette, from the top of the repository, judging by where this copy is. */
export function projectCopy(top: string, entryPoint: string): string {
  const inside = relative(realpathSync(top), entryPoint).split(sep).join('/');
  const isInside = !inside.startsWith('../') && !isAbsolute(inside);
  if (isInside && !inside.includes('node_modules/')) return inside;
  return `${isInside ? inside.slice(0, inside.indexOf('node_modules/')) : ''}node_modules/.bin/cassette`;
}
