import { readPackageFile } from '../../io/package.js';

const BLOCK = /^# >>> cassette >>>.*\r?\n[\s\S]*?^# <<< cassette <<<.*(?:\r?\n|$)/m;

/** A word as a POSIX shell must be given it. */
export const shellQuote = (word: string): string =>
  /^[\p{L}\p{N}_./:@%+=,-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export const template = (name: string): string => readPackageFile(`hooks/${name}`).replaceAll('\r\n', '\n');

/** The lines that run cassette. `local` is where a project's own copy is, from the top of the repository. */
export function renderBlock(args: string[], local: string): string {
  return template('pre-commit.sh')
    .replace('@LOCAL@', () => shellQuote(`./${local}`))
    .replace('@ARGS@', () => args.map(shellQuote).join(' '));
}

/** The arguments that a hook runs cassette with, if it has our block. */
export const installedArguments = (script: string): string | undefined =>
  BLOCK.test(script) ? (/^\s*set -- (.*?)\r?$/m.exec(BLOCK.exec(script)?.[0] ?? '')?.[1] ?? '') : undefined;

export const withoutBlock = (script: string): string => script.replace(BLOCK, '');

/** The block goes first, since the rest may end in `exit` or `exec`. Only the shebang and husky's loader precede it. */
export function withBlock(script: string, block: string): string {
  if (BLOCK.test(script)) return script.replace(BLOCK, () => block);
  const preamble = /^(?:#!.*(?:\n|$))?(?:\s*\. .*husky\.sh.*(?:\n|$))?/.exec(script)?.[0] ?? '';
  return preamble + (preamble === '' || preamble.endsWith('\n') ? '' : '\n') + block + script.slice(preamble.length);
}

/** Git gives a text file without a shebang to the shell. */
export const isShellScript = (script: string): boolean =>
  !script.includes('\0') && (!script.startsWith('#!') || /^#!.*[/ ](?:ba|da|k|z|a)?sh(?:\s|$)/.test(script));
