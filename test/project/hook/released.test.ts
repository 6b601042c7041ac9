// The scripts in 0.1.0/ are as that release wrote them. They are in users' clones, so never update them.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectRefused, objectHolds, stage } from '../../support/hooked.js';
import { leaky } from '../../support/recorders.js';
import { MAIN, repository } from '../../support/sandbox.js';
import { openaiKey } from '../../support/secrets.js';

const HOOK = '.git/hooks/pre-commit';

function withReleased(name) {
  const repo = repository();
  repo.write({ [HOOK]: readFileSync(new URL(`0.1.0/${name}`, import.meta.url)) }, 0o755);
  repo.git('config', 'cassette.program', MAIN);
  repo.git('config', 'cassette.node', process.execPath);
  stage(repo, { 'a.yaml': leaky() });
  return repo;
}

test('the checking hook of 0.1.0 still refuses, and install replaces its lines', () => {
  const repo = withReleased('check.sh');
  expectRefused(repo.commit(), 'a.yaml');
  expect(repo.json(['hook', 'status'])).toMatchObject({
    status: 0,
    file: HOOK,
    installed: true,
    active: true,
    mode: 'check',
    command: 'cassette check --staged --pii',
    diffDriver: false,
  });
  expect(repo.json(['hook', 'install', '--fix'])).toMatchObject({ status: 0, mode: 'fix' });
  expect(repo.read(HOOK).match(/set -- .*/g)).toEqual(['set -- redact --staged']);
});

test('the fixing hook of 0.1.0 still redacts and runs the earlier hook, which uninstall puts back', () => {
  const repo = withReleased('fix-before-another-hook.sh');
  const earlier = "#!/usr/bin/env node\nconsole.log('earlier hook');\n";
  repo.write({ [`${HOOK}.before-cassette`]: earlier }, 0o755);
  expect(repo.commit()).toMatchObject({ status: 0, output: expect.stringContaining('earlier hook') });
  expect(objectHolds(repo, 'HEAD:a.yaml', openaiKey())).toBe(false);
  expect(repo.json(['hook', 'status'])).toMatchObject({ status: 0, mode: 'fix' });
  expect(repo.json(['hook', 'uninstall'])).toMatchObject({ status: 0, installed: false });
  expect([repo.read(HOOK), repo.read('.git/config').includes('cassette')]).toEqual([earlier, false]);
});
