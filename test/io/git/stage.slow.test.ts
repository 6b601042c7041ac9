import { readdirSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectRefused, hooked, objectHolds, stage } from '../../support/hooked.js';
import { leaky, vcrpy } from '../../support/recorders.js';
import { sandbox } from '../../support/sandbox.js';
import { openaiKey } from '../../support/secrets.js';

const key = openaiKey();
const NEW = 'zz/new.yaml';

/** A branch adds a cassette in the last folder, which the sparse checkout below leaves out. */
function withSideBranch(...installFlags) {
  const repo = hooked(...installFlags);
  stage(repo, { 'in/b.yaml': vcrpy(), 'zz/old.txt': 'old\n' });
  repo.commit('--no-verify');
  repo.git('checkout', '-qb', 'side');
  stage(repo, { [NEW]: leaky() });
  repo.commit('--no-verify');
  repo.git('checkout', '-q', 'main');
  return repo;
}

function squashIntoSparse(repo, index = '--sparse-index') {
  repo.git('sparse-checkout', 'set', '--cone', index, 'in');
  repo.git('merge', '--squash', 'side');
  return repo;
}

function expectCleanCommit(repo, file) {
  expect(objectHolds(repo, `HEAD:${file}`, key)).toBe(false);
  expect(repo.run('git', ['fsck', '--no-dangling'])).toMatchObject({ status: 0, output: '' });
  expect(repo.git('status', '--porcelain')).toBe('');
}

describe('in a sparse checkout', () => {
  test.each([
    ['--sparse-index', []],
    ['--sparse-index', ['-a']],
    ['--no-sparse-index', ['-a']],
  ])('with %s, commit %j redacts a file that is outside it', (index, args) => {
    const repo = squashIntoSparse(withSideBranch('--fix'), index);
    expect(repo.commit(...args).status).toBe(0);
    expectCleanCommit(repo, NEW);
    expect(repo.git('ls-files', '-t', 'zz')).toBe(`S ${NEW}\nS zz/old.txt\n`);
    expect([repo.exists('zz'), repo.git('ls-files', '--sparse').endsWith('zz/\n')]).toEqual([
      false,
      index === '--sparse-index',
    ]);
  });

  test('a baseline keeps the entries of files that are outside it', () => {
    const repo = withSideBranch();
    const update = () => repo.cassette(['check', '--baseline', 'known', '--update-baseline']).status;
    repo.git('checkout', '-q', 'side');
    expect(update()).toBe(0);
    const before = repo.read('known');
    expect(before).toContain(NEW);
    repo.git('sparse-checkout', 'set', '--cone', '--sparse-index', 'in');
    expect([repo.exists(NEW), update(), repo.read('known')]).toEqual([false, 0, before]);
  });

  test('of a linked worktree, commit PATH leaves the rest staged', () => {
    const [repo, linked] = [withSideBranch('--fix'), sandbox()];
    repo.git('worktree', 'add', '-q', linked.path());
    squashIntoSparse(linked).write({ 'in/b.yaml': leaky() });
    expect(linked.commit('in/b.yaml').status).toBe(0);
    expect([objectHolds(linked, 'HEAD:in/b.yaml', key), linked.git('status', '--porcelain')]).toEqual([
      false,
      `A  ${NEW}\n`,
    ]);
    expect(linked.commit().status).toBe(0);
    expectCleanCommit(linked, NEW);
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  test('check --staged sees a file that is outside it, and redact --staged mends that', () => {
    const repo = squashIntoSparse(withSideBranch());
    expectRefused(repo.commit(), NEW);
    expectRefused(repo.cassette(['check', '--staged', 'zz']), NEW);
    expect([repo.cassette(['redact', '--staged']).status, repo.commit().status]).toEqual([0, 0]);
    expectCleanCommit(repo, NEW);
  });
});

test.each([[[]], [['-a']], [['a.yaml']]])('with a split index, commit %j is redacted', (args) => {
  const repo = hooked('--fix');
  repo.git('config', 'core.splitIndex', 'true');
  stage(repo, { 'a.yaml': leaky() });
  expect(repo.git('rev-parse', '--shared-index-path')).toContain('sharedindex');
  expect(repo.commit(...args).status).toBe(0);
  expectCleanCommit(repo, 'a.yaml');
});

test('flags on entries stay, as does an intent to add', () => {
  const repo = hooked();
  stage(repo, { 'skip.yaml': leaky(), 'assume.yaml': leaky(), 'both.yaml': leaky() });
  repo.write({ 'later.txt': 'later\n' });
  repo.git('add', '--intent-to-add', 'later.txt');
  repo.git('update-index', '--skip-worktree', 'skip.yaml', 'both.yaml');
  repo.git('update-index', '--assume-unchanged', 'assume.yaml', 'both.yaml');
  const flags = () => repo.git('ls-files', '-v') + repo.git('status', '--porcelain');
  const before = flags();
  expect(repo.json(['redact', '--staged']).summary.changed).toBe(3);
  expect([flags(), repo.cassette(['check', '--staged']).status]).toEqual([before, 0]);
});

test.runIf(process.platform === 'linux')('a file name that is not UTF-8 keeps its one entry', () => {
  const repo = hooked('--fix');
  writeFileSync(Buffer.from(repo.path('caf\xe9.yaml'), 'latin1'), leaky());
  repo.git('add', '.');
  expect(repo.commit().status).toBe(0);
  expect(repo.git('ls-tree', '--name-only', 'HEAD')).toBe('a.yaml\n"caf\\351.yaml"\nnotes.txt\n');
  expect(repo.cassette(['check', '--range', 'HEAD']).status).toBe(0);
});

describe('the index is left as it was, with exit 2,', () => {
  function expectUntouched(repo, message, env = {}) {
    const state = () => [repo.bytes('.git/index'), readdirSync(repo.path('.git')), repo.read('a.yaml')];
    const before = state();
    expect(repo.cassette(['redact', '--staged'], { env })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect(state()).toEqual(before);
  }

  test.each([
    ['does nothing', 'cat >/dev/null; exit 0'],
    ['drops another entry', '"$real" update-index --force-remove notes.txt'],
  ])('if a faulty git %s', (_, fault) => {
    const [repo, bin] = [hooked(), sandbox()];
    stage(repo, { 'a.yaml': leaky() });
    const real = repo.must('sh', ['-c', 'command -v git']).trim();
    bin.write(
      { git: `#!/bin/sh\nreal='${real}'\ncase "$*" in *--index-info*) ${fault} ;; esac\nexec "$real" "$@"\n` },
      0o755,
    );
    expectUntouched(repo, 'git did not stage', { PATH: bin.path() + delimiter + process.env.PATH });
  });

  test('if another git holds the lock', () => {
    const repo = hooked();
    stage(repo, { 'a.yaml': leaky() });
    repo.write({ '.git/index.lock': '' });
    expectUntouched(repo, 'index.lock exists');
  });
});
