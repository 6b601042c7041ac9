import { lstatSync, readdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectRefused, hooked, stage } from '../../support/hooked.js';
import { leaky, vcrpy } from '../../support/recorders.js';
import { folderAt, PROJECT, repository, sandbox } from '../../support/sandbox.js';

const HOOK = '.git/hooks/pre-commit';

function expectGuarded(repo) {
  stage(repo, { 'b.yaml': leaky() });
  expectRefused(repo.commit(), 'b.yaml');
  stage(repo, { 'b.yaml': vcrpy() });
}

test('install is idempotent, can change mode, and is undone by uninstall', () => {
  const repo = repository();
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 1, installed: false });
  repo.cassette(['hook', 'install']);
  const script = repo.read(HOOK);
  repo.cassette(['hook', 'install', '--fix']);
  expect(repo.json(['hook', 'status'])).toMatchObject({
    status: 0,
    installed: true,
    active: true,
    mode: 'fix',
    file: HOOK,
  });
  repo.cassette(['hook', 'install']);
  expect(repo.read(HOOK)).toBe(script);
  expect([repo.cassette(['hook', 'uninstall']).status, repo.cassette(['hook', 'uninstall']).status]).toEqual([0, 0]);
  expect([repo.exists(HOOK), repo.read('.git/config').includes('cassette')]).toEqual([false, false]);
});

test('outside a repository it says so', () => {
  expect(sandbox().cassette(['hook', 'install'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not a git repository'),
  });
});

describe('an existing hook keeps working', () => {
  test.each([
    ['ends in exit', '#!/bin/sh\necho ran > ran.txt\nexit 0\n'],
    ['ends in exec', '#!/usr/bin/env bash\nset -eu\nexec sh -c "echo ran > ran.txt"'],
    ['has no shebang', 'echo ran > ran.txt\n'],
    ['is not shell', "#!/usr/bin/env node\nprocess.getBuiltinModule('fs').writeFileSync('ran.txt', 'ran\\n');\n"],
    [
      'goes by its own name',
      "#!/usr/bin/env perl\nuse File::Basename; system('echo ran > ran.txt') if basename($0) eq 'pre-commit';\n",
    ],
  ])('that %s', (_, script) => {
    const repo = repository();
    repo.write({ [HOOK]: script }, 0o755);
    const before = readdirSync(repo.path('.git/hooks'));
    for (const _round of [1, 2]) repo.cassette(['hook', 'install']);
    expectGuarded(repo);
    expect([repo.commit().status, repo.read('ran.txt')]).toEqual([0, 'ran\n']);
    repo.cassette(['hook', 'uninstall']);
    expect([repo.read(HOOK), readdirSync(repo.path('.git/hooks'))]).toEqual([script, before]);
  });

  test('that is a link, and can still refuse a commit', () => {
    const repo = repository();
    repo.write({ 'scripts/hook': '#!/bin/sh\necho "lint failed"; exit 1\n' }, 0o755);
    symlinkSync('../../scripts/hook', repo.path(HOOK));
    repo.cassette(['hook', 'install']);
    expectGuarded(repo);
    expect(repo.commit()).toMatchObject({ status: 1, output: 'lint failed\n' });
    expect(repo.read('scripts/hook')).not.toContain('cassette');
    repo.cassette(['hook', 'uninstall']);
    expect(lstatSync(repo.path(HOOK)).isSymbolicLink()).toBe(true);
  });

  test('and one that is switched off stays off', () => {
    const repo = repository({ [HOOK]: '#!/bin/sh\nexit 1\n' });
    repo.cassette(['hook', 'install']);
    expectGuarded(repo);
    expect(repo.commit().status).toBe(0);
  });
});

test('follows core.hooksPath from a subfolder, and the shared file has no absolute path', () => {
  const repo = repository({ 'sub/x': '' });
  repo.git('config', 'core.hooksPath', '.githooks');
  repo.cassette(['hook', 'install'], { cwd: 'sub' });
  expect(repo.read('.githooks/pre-commit').replace('#!/bin/sh', '')).not.toMatch(/[\s"'=]\/\w/);
  expectGuarded(repo);
});

test('with the real husky, the hook goes in .husky/pre-commit', () => {
  const repo = repository({ 'package.json': '{}', '.husky/pre-commit': 'echo ran > ran.txt\n' });
  expect(repo.cassette(['hook', 'install']).stdout).toContain('husky is not set up');
  repo.must(process.execPath, [folderAt(PROJECT).path('node_modules/husky/bin.js')]);
  expect(repo.json(['hook', 'install'])).toMatchObject({ file: '.husky/pre-commit', active: true });
  expect(repo.read('.husky/pre-commit')).not.toContain(PROJECT);
  expectGuarded(repo);
  expect([repo.commit().status, repo.read('ran.txt'), repo.exists(HOOK)]).toEqual([0, 'ran\n', false]);
  repo.cassette(['hook', 'uninstall']);
  expect(repo.read('.husky/pre-commit')).toBe('echo ran > ran.txt\n');
});

test('a missing program refuses the commit and says so', () => {
  const repo = hooked();
  repo.git('config', 'cassette.program', repo.path('moved/main.js'));
  stage(repo, { 'notes.txt': 'two\n' });
  expect(repo.commit()).toMatchObject({
    status: 1,
    output: expect.stringContaining('the cassette program, or Node.js, was not found'),
  });
});

test('a git client without Node.js on its PATH is guarded too', () => {
  const [repo, bin] = [hooked(), sandbox()];
  symlinkSync(repo.must('sh', ['-c', 'command -v git']).trim(), bin.path('git'));
  stage(repo, { 'b.yaml': leaky() });
  expectRefused(repo.run(bin.path('git'), ['commit', '-m', 'x'], { env: { PATH: bin.path() } }), 'b.yaml');
});

test("this project's own hook is current, and its cassettes pass", () => {
  const project = folderAt(PROJECT);
  const args = ['check', '--staged', '--baseline', '.cassette-baseline'].join(' ');
  expect(project.read('.husky/pre-commit')).toContain(
    project.read('hooks/pre-commit.sh').replace('@LOCAL@', './dist/cli/main.js').replace('@ARGS@', args),
  );
  expect(project.cassette(['check', '--baseline', '.cassette-baseline']).status).toBe(0);
});
