import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { runWarm } from './warm-cli.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(PROJECT, 'dist/cli/main.js');

/** Without what npm, a git hook or the user's git settings would otherwise pass down. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:GIT_|REEL_|HUSKY|npm_(?!config_(?:registry|cache)))/.test(name),
    ),
  ),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
  GIT_EDITOR: 'true',
};

export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'cassette-')));

function outcomeOf(result) {
  if (result.error) throw result.error;
  const [stdout, stderr] = [result.stdout.toString(), result.stderr.toString()];
  return { status: result.status, stdout, stderr, output: stdout + stderr, bytes: result.stdout };
}

export function folderAt(root) {
  const path = (name = '') => join(root, name);
  const run = (program, args, { cwd = '', env = {}, input = undefined } = {}) =>
    outcomeOf(spawnSync(program, args, { cwd: path(cwd), env: { ...ENVIRONMENT, ...env }, input, maxBuffer: 2 ** 30 }));
  const must = (program, args, options = {}) => {
    const result = run(program, args, options);
    if (result.status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${result.output}`);
    return result.stdout;
  };
  /** The built CLI in a process of its own. */
  const binary = (args, options = {}) => run(process.execPath, [MAIN, ...args], options);
  /** The built CLI, in a shared process unless the run needs its own standard input or environment. */
  const cassette = (args, options = {}) =>
    process.env.CASSETTE_TEST_PROCESS === 'shared' && options.input === undefined && !options.env
      ? outcomeOf(runWarm(args, path(options.cwd), ENVIRONMENT))
      : binary(args, options);
  return {
    path,
    run,
    must,
    binary,
    cassette,
    json(args, options = {}) {
      const { status, stdout } = cassette([...args, '--format', 'json'], options);
      return { status, ...JSON.parse(stdout) };
    },
    git: (...args) => must('git', args),
    commit: (...args) => run('git', ['commit', '-q', '-m', 'change', ...args]),
    exists: (name) => existsSync(path(name)),
    bytes: (name) => readFileSync(path(name)),
    read: (name) => readFileSync(path(name), 'utf8'),
    write(files, mode = undefined) {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(path(name)), { recursive: true });
        writeFileSync(path(name), content, { mode });
      }
    },
  };
}

/** A temporary folder that lasts for one test. */
export function sandbox(files = {}) {
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const folder = folderAt(root);
  folder.write(files);
  return folder;
}

export function repository(files = {}) {
  const folder = sandbox(files);
  folder.git('init', '-q', '-b', 'main');
  return folder;
}

/** A repository holding the project's files as they are now, committed or not. */
export function projectSnapshot() {
  const listed = folderAt(PROJECT).git('ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  const present = listed.filter((name) => name && existsSync(join(PROJECT, name)));
  const snapshot = repository(Object.fromEntries(present.map((name) => [name, readFileSync(join(PROJECT, name))])));
  snapshot.git('add', '-A');
  snapshot.git('commit', '-q', '-m', 'snapshot');
  return snapshot;
}
