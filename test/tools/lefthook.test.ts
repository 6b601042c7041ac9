import { expect, test } from 'vitest';
import { expectRefused, hooked, objectHolds, stage } from '../support/hooked.js';
import { documented, printedEntry, withCassette } from '../support/manual.js';
import { leaky } from '../support/recorders.js';
import { openaiKey } from '../support/secrets.js';
import { npmTool } from './install.js';

const bin = npmTool('lefthook@2.2.4');

function project() {
  const [repo, options] = [hooked(), withCassette(bin)];
  function configure(config) {
    repo.write({ 'lefthook.yml': config });
    repo.must('lefthook', ['install'], options);
  }
  return { repo, configure, commit: () => repo.run('git', ['commit', '-m', 'x'], options) };
}

test('status notices that lefthook has replaced the hook, and the entry that install prints guards again', () => {
  const { repo, configure, commit } = project();
  configure('pre-commit:\n  commands:\n    lint:\n      run: "true"\n');
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 1, installed: false });
  const entry = printedEntry(repo.cassette(['hook', 'install']).stdout);
  expect(entry).toBe(documented('run: cassette check'));
  configure(entry);
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, via: 'lefthook', mode: 'check' });
  stage(repo, { 'b.yaml': leaky() });
  expectRefused(commit(), 'b.yaml');
});

test('the entry for --fix commits the redacted file, and loses no unstaged edit', () => {
  const { repo, configure, commit } = project();
  repo.write({ 'lefthook.yml': '' });
  const entry = printedEntry(repo.cassette(['hook', 'install', '--fix']).stdout);
  expect(entry).toBe(documented('stage_fixed'));
  configure(entry);
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, via: 'lefthook', mode: 'fix' });
  stage(repo, { 'b.yaml': leaky() });
  repo.write({ 'b.yaml': `${leaky()}# unstaged\n` });
  expect(commit()).toMatchObject({ status: 0, output: expect.stringContaining('b.yaml: 1 openai-key') });
  expect(objectHolds(repo, 'HEAD:b.yaml', openaiKey())).toBe(false);
  expect(repo.read('b.yaml')).toBe(`${repo.git('show', 'HEAD:b.yaml')}# unstaged\n`);
});

test.each([
  ['a job in a group', 'jobs: [{group: {jobs: [{run: cassette check --staged}]}}]', '', true],
  ['a skipped group', 'jobs: [{skip: true, group: {jobs: [{run: cassette check --staged}]}}]', '', false],
  ['a local skip', 'commands: {c: {run: cassette check --staged}}', 'commands: {c: {skip: true}}', false],
  ['an excluded tag', 'commands: {c: {run: cassette check --staged, tags: [slow]}}', 'exclude_tags: [slow]', false],
  ['no stage_fixed', 'commands: {c: {run: "cassette redact --cassettes-only {staged_files}"}}', '', false],
])('status says what lefthook really does with %s', (_, shared, local, isGuarded) => {
  const { repo, configure, commit } = project();
  if (local) repo.write({ 'lefthook-local.yml': `pre-commit: {${local}}\n` });
  configure(`pre-commit: {${shared}}\n`);
  stage(repo, { 'b.yaml': leaky() });
  const { active } = repo.json(['hook', 'status']);
  const isLeaked = commit().status === 0 && objectHolds(repo, 'HEAD:b.yaml', openaiKey());
  expect([active, isLeaked]).toEqual([isGuarded, !isGuarded]);
});
