// test/tools holds the same against the real lefthook, pre-commit and lint-staged.
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { printedEntry } from '../../support/manual.js';
import { vcrpy } from '../../support/recorders.js';
import { repository } from '../../support/sandbox.js';

const HOOK = '.git/hooks/pre-commit';
const LEFTHOOK = '#!/bin/sh\nlefthook run pre-commit\n';
const PRE_COMMIT = '#!/bin/sh\npre-commit run\n';

const lefthookJob = (job) => ({ 'lefthook.yml': `pre-commit: {commands: {c: {${job}}}}\n` });
const preCommitHook = (top, more = '') => ({
  '.pre-commit-config.yaml': `${top}\nrepos: [{repo: x, hooks: [{id: cassette-check${more}}]}]\n`,
});

function project(files, script) {
  const repo = repository({ ...files, 'tests/cassettes/a.yaml': vcrpy(), 'docs/a.md': '' });
  if (script) repo.write({ [HOOK]: script }, 0o755);
  return repo;
}

test.each([
  [0, 'lefthook runs `cassette check --staged`', lefthookJob('run: npx cassette check --staged'), LEFTHOOK],
  [0, 'only what passes `glob`', lefthookJob('run: cassette check --staged, glob: "*.yaml"'), LEFTHOOK],
  [
    0,
    'as .config/lefthook.json says',
    { '.config/lefthook.json': '{"extends": ["more.yml"]}', 'more.yml': 'pre-commit: {jobs: [{run: cassette check}]}' },
    LEFTHOOK,
  ],
  [1, 'run `lefthook install`', lefthookJob('run: cassette check --staged'), `#!/bin/sh\n# lefthook run pre-commit\n`],
  [1, 'add this to lefthook.yml', lefthookJob('run: cassette check --staged || true'), LEFTHOOK],
  [1, 'add this to lefthook.yml', { 'lefthook.yml': 'pre-push: {jobs: [{run: cassette check}]}' }, LEFTHOOK],
  [1, 'Could not tell whether lefthook.yml runs cassette: line', { 'lefthook.yml': 'a: [' }, LEFTHOOK],
  [0, 'pre-commit runs `cassette check --cassettes-only`', preCommitHook('exclude: ^docs/'), PRE_COMMIT],
  [
    1,
    'such as tests/cassettes/a.yaml',
    preCommitHook('exclude: |\n  (?x)^(\n    docs/.* | # prose\n    tests/cassettes/.*\n  )$'),
    PRE_COMMIT,
  ],
  [1, 'such as tests/cassettes/a.yaml', preCommitHook('', ', files: json$'), PRE_COMMIT],
  [1, 'not for the pre-commit stage', preCommitHook('default_stages: [pre-push]'), PRE_COMMIT],
  [1, 'run `pre-commit install`', preCommitHook(''), undefined],
  [1, 'To install it, run', { 'package.json': '{"lint-staged": {"*": "eslint"}}' }, '#!/bin/sh\nlint-staged\n'],
])('status exits with %i and says "%s" (%#)', (status, text, files, script) => {
  expect(project(files, script).cassette(['hook', 'status'])).toMatchObject({
    status,
    stdout: expect.stringContaining(text),
  });
});

test.each(['lefthook.yml', 'lefthook.json', '.pre-commit-config.yaml'])(
  'install guards at once, and prints an entry for %s that status accepts and uninstall points out',
  (config) => {
    const repo = project({ [config]: '' }, LEFTHOOK + PRE_COMMIT);
    const { status, stdout } = repo.cassette(['hook', 'install', '--baseline', '../known: #1'], { cwd: 'docs' });
    expect([status, repo.json(['hook', 'status'])]).toMatchObject([0, { active: true, via: null }]);
    repo.write({ [config]: printedEntry(stdout) });
    expect(repo.cassette(['hook', 'uninstall']).stdout).toContain(`${config} still names cassette`);
    expect(repo.json(['hook', 'status'])).toMatchObject({
      status: 0,
      file: config,
      command: "cassette check --staged --baseline 'known: #1'",
    });
  },
);

test('the entry for a TOML config is TOML', () => {
  const { stdout } = project({ 'lefthook.toml': '' }).cassette(['hook', 'install', '--fix']);
  const cassette = { run: 'cassette redact --cassettes-only {staged_files}', stage_fixed: true };
  expect(parse(printedEntry(stdout))).toEqual({ 'pre-commit': { commands: { cassette } } });
});

test("a husky hook does not count once another tool has overwritten husky's script", () => {
  const repo = repository();
  repo.git('config', 'core.hooksPath', '.husky/_');
  repo.write({ '.husky/_/pre-commit': LEFTHOOK }, 0o755);
  expect(repo.json(['hook', 'install'])).toMatchObject({ file: '.husky/pre-commit', installed: true, active: false });
});
