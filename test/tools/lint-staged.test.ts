import { expect, test } from 'vitest';
import { objectHolds, stage } from '../support/hooked.js';
import { documented, withCassette } from '../support/manual.js';
import { vcrpy } from '../support/recorders.js';
import { repository } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';
import { npmTool } from './install.js';

const bin = npmTool('lint-staged@16.4.0');

/** The recorder matches on the URL, so redacting this key calls for a note. */
function withKeyInUrl(hook) {
  const repo = repository();
  stage(repo, { 'package.json': documented('"lint-staged"') });
  repo.commit();
  repo.write({ '.git/hooks/pre-commit': `#!/bin/sh\n${hook}` }, 0o755);
  stage(repo, { 'a.yaml': vcrpy({ url: `https://api.shop.test/v1?key=${openaiKey()}` }), 'notes.txt': '' });
  return repo;
}

test('as the manual sets it up, lint-staged commits the redacted file and shows the replay note', () => {
  const repo = withKeyInUrl(documented('npx lint-staged').replace('npx ', ''));
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, via: 'lint-staged', managers: [{ notes: [] }] });
  expect(repo.run('git', ['commit', '-m', 'x'], withCassette(bin))).toMatchObject({
    status: 0,
    output: expect.stringContaining('Replay:'),
  });
  expect(objectHolds(repo, 'HEAD:a.yaml', openaiKey())).toBe(false);
});

test('without --verbose, status warns, and a terminal still gets the note', () => {
  const repo = withKeyInUrl('lint-staged\n');
  expect(repo.cassette(['hook', 'status']).stdout).toContain('Start it with --verbose');
  const inTerminal = 'import pty; pty.spawn(["git", "commit", "-m", "x"])';
  expect(repo.must('python3', ['-c', inTerminal], withCassette(bin))).toContain('Replay:');
  expect(objectHolds(repo, 'HEAD:a.yaml', openaiKey())).toBe(false);
});
