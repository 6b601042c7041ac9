import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { leaky, vcrpy, withJson } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';

const sarif = (folder, args = [], options = {}) =>
  JSON.parse(folder.cassette(['check', '--format', 'sarif', ...args], options).stdout).runs[0];
const uris = (located) => located.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);

test('paths start at the top of the repository, from any folder and through a link', () => {
  const repo = repository({ 'a.yaml': leaky(), 'sub/b.yaml': leaky(), 'sub/broken.yaml': `${vcrpy()}oops: [` });
  repo.git('add', '.');
  symlinkSync('../a.yaml', repo.path('sub/link.yaml'));
  const inSub = { cwd: 'sub' };
  const runs = [sarif(repo, ['--staged'], inSub), sarif(repo, [], inSub), sarif(sandbox(), [repo.path()])];
  for (const { results, invocations } of runs) {
    expect(uris(results).sort()).toEqual(['a.yaml', 'sub/b.yaml']);
    expect(uris(invocations[0].toolExecutionNotifications)).toEqual(['sub/broken.yaml']);
  }
  const { stdout } = repo.cassette(['check', '--format', 'github', '../a.yaml', 'b.yaml', 'broken.yaml'], inSub);
  expect(stdout.match(/(?<=file=)[^,]+/g)).toEqual(['a.yaml', 'sub/b.yaml', 'sub/broken.yaml']);
});

test('SARIF has what GitHub requires, and a line hash that tells no more than the fingerprint', () => {
  const folder = sandbox({ 'a.yaml': withJson({ first: openaiKey(), second: openaiKey() }) });
  const { tool, results } = sarif(folder);
  expect(tool.driver.rules).toMatchObject([
    {
      id: 'openai-key',
      fullDescription: { text: expect.stringContaining('credential') },
      help: { text: expect.stringContaining('cassette redact') },
    },
  ]);
  const [{ fingerprint }] = folder.json(['check']).findings;
  expect(results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash)).toEqual([
    `${fingerprint}:1`,
    `${fingerprint}:2`,
  ]);
});
