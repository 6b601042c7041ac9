import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { objectHolds, stage } from '../support/hooked.js';
import { documented, withCassette } from '../support/manual.js';
import { leaky, vcrpy } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';
import { pythonTool } from './install.js';

const bin = pythonTool('git-filter-repo==2.47.0');

function cleanClone(origin) {
  const clone = sandbox();
  clone.git('clone', '-q', '--no-local', origin.path(), '.');
  return { clone, result: clone.run('sh', ['-ec', documented('git filter-repo')], withCassette(bin)) };
}

test("the manual's recipe cleans every version on every branch, and nothing else", () => {
  const origin = repository();
  const settings = `password: ${madeUp('settings')}\n`;
  stage(origin, {
    'test/cassettes/a.yaml': leaky(),
    'test/cassettes/b.yaml.gz': gzipSync(leaky()),
    'settings.yaml': settings,
  });
  origin.commit();
  origin.git('checkout', '-qb', 'side');
  stage(origin, { 'cassettes/side.yaml': leaky(), 'cassettes/.gitkeep': '' });
  origin.commit();
  origin.git('checkout', '-q', 'main');
  symlinkSync('a.yaml', origin.path('test/cassettes/link.yaml'));
  origin.git('add', '.');
  stage(origin, { 'test/cassettes/a.yaml': vcrpy() });
  origin.commit();
  const versions = ['main~:test/cassettes/a.yaml', 'main:test/cassettes/b.yaml.gz', 'side:cassettes/side.yaml'];
  const leaks = (repo) => versions.map((version) => objectHolds(repo, version, openaiKey()));
  expect(leaks(origin)).toEqual([true, true, true]);

  const { clone, result } = cleanClone(origin);
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('No secrets') });
  expect(leaks(clone)).toEqual([false, false, false]);
  expect(clone.run('git', ['cat-file', '-e', origin.git('rev-parse', versions[0]).trim()]).status).not.toBe(0);
  const untouched = ['settings.yaml', 'test/cassettes/a.yaml', 'test/cassettes/link.yaml'];
  expect(untouched.map((file) => clone.git('show', `main:${file}`))).toEqual([settings, vcrpy(), 'a.yaml']);
});

test('a version that cannot be read stops it, and leaves the history as it was', () => {
  const origin = repository();
  for (const content of [leaky(), `${leaky()}oops: [\n`]) {
    stage(origin, { 'cassettes/a.yaml': content });
    origin.commit();
  }
  const { clone, result } = cleanClone(origin);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('not valid YAML') });
  expect(clone.git('rev-parse', 'HEAD')).toBe(origin.git('rev-parse', 'HEAD'));
});
