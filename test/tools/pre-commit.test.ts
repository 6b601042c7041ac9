import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefused, hooked, objectHolds, stage } from '../support/hooked.js';
import { printedEntry, withCassette } from '../support/manual.js';
import { leaky } from '../support/recorders.js';
import { projectSnapshot, repository, sandbox } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';
import { pythonTool } from './install.js';

const bin = pythonTool('pre-commit==4.7.0');

test('the real pre-commit framework installs this repository, refuses a key in a gzip body, and redacts it', () => {
  const [source, cache, repo] = [projectSnapshot(), sandbox(), repository()];
  const options = { env: { PRE_COMMIT_HOME: cache.path() } };
  const commit = () => repo.run('git', ['commit', '-m', 'x'], options);
  const useHook = (id) => {
    const repos = [{ repo: source.path(), rev: source.git('rev-parse', 'HEAD').trim(), hooks: [{ id }] }];
    stage(repo, { '.pre-commit-config.yaml': JSON.stringify({ repos }) });
  };
  useHook('cassette-check');
  repo.must(join(bin, 'pre-commit'), ['install'], options);
  stage(repo, { 'cassettes/chat': leaky(), 'broken.json': '{"request": ' });
  expect(commit()).toMatchObject({ status: 1, output: expect.stringMatching(/cassettes\/chat:\d+ +openai-key/) });

  useHook('cassette-redact');
  expect(commit()).toMatchObject({ status: 1, output: expect.stringContaining('files were modified by this hook') });
  repo.git('add', '-u');
  expect(commit().status).toBe(0);
  expect(objectHolds(repo, 'HEAD:cassettes/chat', openaiKey())).toBe(false);
  expect(repo.run('git', ['config', 'core.hooksPath']).stdout).toBe('');
});

test('status follows the hook as pre-commit keeps and then overwrites it, and the printed entry beats `exclude`', () => {
  const repo = hooked();
  const options = { env: { ...withCassette(bin).env, PRE_COMMIT_HOME: sandbox().path() } };
  const commit = () => repo.run('git', ['commit', '-m', 'x'], options);
  stage(repo, { '.pre-commit-config.yaml': 'repos: []\n', 'cassettes/b.yaml': leaky() });
  repo.must('pre-commit', ['install'], options);
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, file: '.git/hooks/pre-commit.legacy' });
  expectRefused(commit(), 'cassettes/b.yaml');

  repo.must('pre-commit', ['install', '--overwrite'], options);
  const { status, stdout } = repo.cassette(['hook', 'status']);
  expect(status).toBe(1);
  stage(repo, { '.pre-commit-config.yaml': `exclude: cassettes/\n${printedEntry(stdout)}` });
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, via: 'pre-commit' });
  expectRefused(commit(), 'cassettes/b.yaml');

  const hooks = [{ id: 'c', name: 'c', entry: 'cassette check --cassettes-only', language: 'system' }];
  stage(repo, {
    '.pre-commit-config.yaml': JSON.stringify({ exclude: 'cassettes/', repos: [{ repo: 'local', hooks }] }),
  });
  expect([repo.cassette(['hook', 'status']).status, commit().status]).toEqual([1, 0]);
});
