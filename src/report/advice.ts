import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { STDIN } from '../project/discover.js';
import { shellQuote } from '../project/hook/script.js';
import type { CheckOptions, FileFinding } from '../run/check.js';

const MOST_FILES_NAMED = 8;

/** A hook may have found a copy that is not on the user's PATH. Husky adds node_modules/.bin for hooks only. */
function programName(): string {
  const program = process.env.CASSETTE_HOOK_PROGRAM;
  if (!program || !existsSync(program)) return 'cassette';
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => !folder.includes('node_modules'));
  const onPath = folders.map((folder) => join(folder, 'cassette')).find((file) => existsSync(file));
  if (onPath && realpathSync(onPath) === realpathSync(program)) return 'cassette';
  // Hooks run at the top of the repository, but the user may be in a subfolder.
  const path = shellQuote(process.env.GIT_PREFIX ? resolve(program) : program);
  return program.endsWith('.js') ? `node ${path}` : path;
}

/** What to do about failing findings, with a command that can be pasted. */
export function fixAdvice(failing: FileFinding[], paths: string[], options: CheckOptions): string[] {
  const command = (args: string[]): string => {
    // Hooks run at the top of the repository, but the user may be in a subfolder.
    const config =
      options.config === undefined
        ? []
        : ['--config', process.env.GIT_PREFIX ? resolve(options.config) : options.config];
    const secrets = (options.secretEnv ?? []).flatMap((name) => ['--secret-env', name]);
    return `  ${programName()} ${['redact', ...config, ...secrets, ...args].map(shellQuote).join(' ')}`;
  };
  if (options.staged)
    return [
      process.env.CASSETTE_HOOK_PROGRAM ? 'Commit refused. To fix, run this and commit again:' : 'To fix, run:',
      command(['--staged']),
    ];
  const files = [...new Set(failing.map(({ file }) => (file !== STDIN && file.startsWith('-') ? `./${file}` : file)))];
  const asGiven = [...(options.cassettesOnly ? ['--cassettes-only'] : []), ...paths];
  const targets = command(files.length <= MOST_FILES_NAMED ? files : asGiven);
  if (options.range === undefined) return ['To fix, run:', targets];
  return [
    'These values are in the history: revoke them, and rewrite those commits. To clean the current files, run:',
    command(paths),
  ];
}
