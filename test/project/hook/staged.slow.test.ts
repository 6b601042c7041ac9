import { createHash } from 'node:crypto';
import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectRefused, hooked, objectHolds, stage } from '../../support/hooked.js';
import { leaky, vcrpy } from '../../support/recorders.js';
import { repository, sandbox } from '../../support/sandbox.js';
import { openaiKey } from '../../support/secrets.js';

const key = openaiKey();

describe('the checking hook', () => {
  test('refuses the first commit with masked findings and a command that fixes them', () => {
    const repo = repository();
    repo.cassette(['hook', 'install']);
    stage(repo, { 'a.yaml': leaky() });
    const refused = repo.commit();
    expectRefused(refused, 'a.yaml');
    expect(refused.output).not.toContain(key);
    repo.must('sh', ['-c', refused.output.trim().split('\n').at(-1)]);
    expect(repo.commit()).toMatchObject({ status: 0, output: '' });
    expect(objectHolds(repo, 'HEAD:a.yaml', key)).toBe(false);
  });

  test('reads the index, never the work tree', () => {
    const repo = hooked();
    stage(repo, { 'a.yaml': leaky() });
    repo.write({ 'a.yaml': vcrpy() });
    expectRefused(repo.commit(), 'a.yaml');
    stage(repo, { 'a.yaml': vcrpy({ body: 'edited' }) });
    repo.write({ 'a.yaml': leaky() });
    expect(repo.commit().status).toBe(0);
  });

  test('sees commit -a and commit PATH', () => {
    const repo = hooked();
    repo.write({ 'a.yaml': leaky(), 'notes.txt': 'two\n' });
    expectRefused(repo.commit('-a'), 'a.yaml');
    expectRefused(repo.commit('a.yaml'), 'a.yaml');
    repo.git('add', 'a.yaml');
    expect(repo.commit('notes.txt').status).toBe(0);
  });

  test('checks a renamed file, and lets a deletion through', () => {
    const repo = hooked();
    stage(repo, { 'old.yaml': leaky() });
    repo.commit('--no-verify');
    repo.git('mv', 'old.yaml', 'new.yaml');
    expectRefused(repo.commit(), 'new.yaml');
    repo.git('rm', '-qf', 'new.yaml');
    expect(repo.commit().status).toBe(0);
  });

  test('checks the resolution of a merge', () => {
    const repo = hooked();
    repo.git('branch', 'side');
    for (const branch of ['side', 'main']) {
      repo.git('checkout', '-q', branch);
      stage(repo, { 'a.yaml': vcrpy({ body: branch }) });
      repo.commit();
    }
    repo.run('git', ['merge', 'side']);
    expect(repo.cassette(['check', '--staged'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('unresolved conflicts'),
    });
    stage(repo, { 'a.yaml': leaky() });
    expectRefused(repo.commit(), 'a.yaml');
    stage(repo, { 'a.yaml': vcrpy({ body: 'both' }) });
    expect(repo.commit().status).toBe(0);
  });

  test('works in a linked worktree', () => {
    const [repo, linked] = [hooked(), sandbox()];
    repo.git('worktree', 'add', '-q', linked.path());
    stage(linked, { 'b.yaml': leaky() });
    expectRefused(linked.commit(), 'b.yaml');
    expect(repo.cassette(['check', '--staged']).status).toBe(0);
  });

  test('covers the whole commit from a subfolder, whatever the diff settings', () => {
    const repo = hooked();
    repo.git('config', 'diff.relative', 'true');
    stage(repo, { 'b.yaml': leaky(), 'sub/c.txt': '' });
    expectRefused(repo.run('git', ['commit', '-m', 'x'], { cwd: 'sub' }), 'b.yaml');
    expect(repo.json(['check', '--staged'], { cwd: 'sub' }).findings).toMatchObject([{ file: '../b.yaml' }]);
  });

  test('passes over symbolic links and submodules', () => {
    const [repo, other] = [hooked(), repository()];
    stage(other, { 'b.yaml': leaky() });
    other.commit();
    symlinkSync(other.path('b.yaml'), repo.path('link.yaml'));
    repo.git('add', 'link.yaml');
    repo.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', other.path(), 'module.yaml');
    expect(repo.commit()).toMatchObject({ status: 0, output: '' });
  });

  test.each(['two words.yaml', 'café "x".yaml', ':colon', 'binary.yaml', 'nodiff.yaml'])('refuses %s', (name) => {
    const repo = hooked();
    repo.write({ [name]: leaky(), '.gitattributes': 'binary.yaml binary\nnodiff.yaml -diff\n' });
    repo.git('add', '.');
    expectRefused(repo.commit(), name);
  });

  test('is never blocked by other JSON and YAML, but is by a broken cassette', () => {
    const repo = hooked();
    stage(repo, {
      'tsconfig.json': '{ // comment\n "request": 1, }',
      'broken.json': `{"request": {"token": "${key}"`,
      'chart.yaml': 'request: {{ .Values.x }}\n  response: [',
      'config.yml': `request:\n  password: ${key}\n`,
      'damaged.json.gz': Buffer.from([0x1f, 0x8b, 8, 0, 1, 2]),
    });
    expect(repo.commit()).toMatchObject({ status: 0, output: '' });
    stage(repo, { 'a.yaml': `${vcrpy()}oops: [\n` });
    expect(repo.commit()).toMatchObject({ status: 1, output: expect.stringContaining('a.yaml: line') });
  });

  test('reads all blobs through one git process', () => {
    const repo = hooked();
    stage(repo, Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`${index}.yaml`, leaky(`${index}`)])));
    expect(repo.json(['check', '--staged'], { env: { GIT_TRACE: repo.path('.git/trace') } }).summary.secrets).toBe(30);
    const commands = (trace) => repo.read(trace).match(/(?<=built-in: git )\S+/g);
    // Findings are looked up in the repository's other files, with a fixed number of processes.
    expect(commands('.git/trace')).toEqual([
      'rev-parse',
      'diff',
      'cat-file',
      'ls-files',
      'rev-parse',
      'ls-tree',
      'ls-files',
    ]);
    repo.cassette(['redact', '--staged']);
    expect(repo.json(['check', '--staged'], { env: { GIT_TRACE: repo.path('.git/clean') } }).summary.files).toBe(30);
    expect(commands('.git/clean')).toEqual(['rev-parse', 'diff', 'cat-file']);
  });

  test('checks the content behind an LFS pointer, or says that it could not', () => {
    const repo = hooked();
    const id = createHash('sha256').update(leaky()).digest('hex');
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${id}\nsize ${leaky().length}\n`;
    stage(repo, { 'big.yaml': pointer, 'movie.mp4': pointer.replace(id, '0'.repeat(64)) });
    expect(repo.json(['check', '--staged'])).toMatchObject({
      status: 2,
      errors: [{ file: 'big.yaml', message: expect.stringContaining('Git LFS') }],
    });
    expect(repo.cassette(['check']).status).toBe(2);
    repo.write({ [`.git/lfs/objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`]: leaky() });
    expectRefused(repo.commit(), 'big.yaml');
  });
});

describe('the fixing hook', () => {
  test('redacts the index and the work tree each on its own', () => {
    const repo = hooked('--fix');
    repo.write({ 'a.yaml': leaky() });
    chmodSync(repo.path('a.yaml'), 0o755);
    repo.git('add', 'a.yaml');
    repo.write({ 'a.yaml': `${leaky()}# unstaged\n` });
    expect(repo.commit()).toMatchObject({ status: 0, output: expect.stringContaining('a.yaml: 1 openai-key') });
    expect(objectHolds(repo, 'HEAD:a.yaml', key)).toBe(false);
    expect(repo.read('a.yaml')).toBe(`${repo.git('show', 'HEAD:a.yaml')}# unstaged\n`);
    expect(repo.git('ls-tree', 'HEAD', 'a.yaml')).toMatch(/^100755/);
  });

  test.each([['-a'], ['a.yaml'], ['--include', 'a.yaml']])('leaves nothing behind after commit %s', (...args) => {
    const repo = hooked('--fix');
    repo.write({ 'a.yaml': leaky() });
    expect(repo.commit(...args).status).toBe(0);
    expect(objectHolds(repo, 'HEAD:a.yaml', key)).toBe(false);
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  test('copes with a work-tree copy that is gone or half edited', () => {
    const repo = hooked('--fix');
    stage(repo, { 'gone.yaml': leaky(), 'é half.yaml': leaky() });
    rmSync(repo.path('gone.yaml'));
    repo.write({ 'é half.yaml': `${leaky()}oops: [` });
    expect(repo.commit()).toMatchObject({ status: 0, output: expect.stringContaining('its work-tree copy') });
    expect([objectHolds(repo, 'HEAD:gone.yaml', key), objectHolds(repo, 'HEAD:é half.yaml', key)]).toEqual([
      false,
      false,
    ]);
    expect([repo.exists('gone.yaml'), repo.read('é half.yaml')]).toEqual([false, `${leaky()}oops: [`]);
  });

  test('works from a subfolder of a linked worktree, and --dry-run changes nothing', () => {
    const [repo, linked] = [hooked('--fix'), sandbox()];
    repo.git('worktree', 'add', '-q', linked.path());
    stage(linked, { 'sub/b.yaml': leaky() });
    linked.cassette(['redact', '--staged', '--dry-run'], { cwd: 'sub' });
    expect([linked.git('show', ':sub/b.yaml'), linked.read('sub/b.yaml')]).toEqual([leaky(), leaky()]);
    linked.must('git', ['commit', '-m', 'x', 'b.yaml'], { cwd: 'sub' });
    expect([objectHolds(linked, 'HEAD:sub/b.yaml', key), linked.git('status', '--porcelain')]).toEqual([false, '']);
  });
});
