import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { repository } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';
import { asVcrpy, changesOf, http, outlineOf } from '../support/traffic.js';
import { pretty } from '../support/writing.js';

const plan = (name, parts = {}) =>
  asVcrpy(
    http('/me', {
      body: gzipSync(JSON.stringify({ plan: name })),
      ...parts,
      headers: { 'Content-Encoding': 'gzip', ...parts.headers },
    }),
  );

function committed(files) {
  const repo = repository(files);
  repo.git('add', '-A');
  repo.commit();
  return repo;
}

const filesOf = (report) => report.files.map(({ kind, before, after }) => [kind, before, after]);

describe('--git', () => {
  test('compares every changed cassette with HEAD, from any folder', () => {
    const repo = committed({
      'spec/a.yaml': plan('free'),
      'spec/gone.yaml': asVcrpy(http('/gone')),
      'same.yaml': plan('x'),
      'package.json': '{}',
    });
    expect(repo.cassette(['diff', '--git'])).toMatchObject({ status: 0, stdout: 'No cassettes to compare.\n' });
    repo.write({ 'spec/a.yaml': plan('paid'), 'new.yaml': asVcrpy(http('/new')), 'package.json': '{"a": 1}' });
    rmSync(repo.path('spec/gone.yaml'));
    expect(filesOf(repo.json(['diff', '--git'], { cwd: 'spec' }))).toEqual([
      ['added', null, '../new.yaml'],
      ['changed', 'HEAD:a.yaml', 'a.yaml'],
      ['removed', 'HEAD:gone.yaml', null],
    ]);
    expect(filesOf(repo.json(['diff', '--git', 'new.yaml']))).toEqual([['added', null, 'new.yaml']]);
  });

  test('takes a revision or a range', () => {
    const repo = committed({ 'a.yaml': plan('one') });
    repo.git('checkout', '-q', '-b', 'topic');
    repo.write({ 'a.yaml': plan('two') });
    repo.commit('-a');
    repo.write({ 'a.yaml': plan('three') });
    const change = (revision) =>
      changesOf(repo.json(['diff', '--git', revision])).map(({ before, after }) => `${before} ${after}`);
    expect(['HEAD~1', 'main..topic', 'main...'].map(change)).toEqual([['one three'], ['one two'], ['one two']]);
    expect(repo.cassette(['diff', '--git', 'nowhere'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('nowhere: git knows no such revision'),
    });
  });

  test('works before the first commit', () => {
    expect(outlineOf(repository({ 'a.yaml': plan('one') }).json(['diff', '--git']))).toEqual(['added >0']);
  });

  test('sees a change in a body file alone', () => {
    const stub = pretty({ request: { method: 'GET', url: '/a' }, response: { status: 200, bodyFileName: 'a.json' } });
    const repo = committed({ 'mappings/a.json': stub, '__files/a.json': '{"n": 1}' });
    repo.write({ '__files/a.json': '{"n": 2}' });
    for (const args of [['--git'], ['HEAD:mappings/a.json', 'mappings/a.json']])
      expect(changesOf(repo.json(['diff', ...args]))).toMatchObject([
        { pointer: '/response/body/n', before: 1, after: 2 },
      ]);
    rmSync(repo.path('__files/a.json'));
    expect(outlineOf(repo.json(['diff', '--git']))).toEqual(['changed 0>0']);
  });
});

test('REV:path names a file or a folder, in a commit or in the index', () => {
  const repo = committed({ 'spec/a.yaml': plan('one') });
  repo.write({ 'spec/a.yaml': plan('two') });
  repo.git('add', '-A');
  repo.write({ 'spec/a.yaml': plan('three') });
  const change = (args, cwd = '') =>
    changesOf(repo.json(['diff', ...args], { cwd })).map(({ before, after }) => `${before} ${after}`);
  expect(change(['HEAD:spec/a.yaml', ':spec/a.yaml'])).toEqual(['one two']);
  expect(change(['HEAD:spec', 'spec'])).toEqual(['one three']);
  expect(change(['HEAD:./a.yaml', 'a.yaml'], 'spec')).toEqual(['one three']);
  expect(repo.cassette(['diff', 'HEAD:b.yaml', 'spec/a.yaml']).stderr).toBe(
    'error: HEAD:b.yaml: no such file or folder in HEAD\n',
  );
});

describe('the diff driver', () => {
  const edited = (output) => output.split('\n').filter((line) => /^[+-](?![+-]{2} )/.test(line));

  test('makes git diff show the change alone, even for files marked -diff', () => {
    const call = (name, day) =>
      plan(name, { headers: { Date: day }, requestHeaders: { Authorization: `Bearer ${openaiKey()}` } });
    const repo = committed({
      'my spec/a.yaml': call('free', 'Monday'),
      'my spec/settings.yaml': 'a: 1\n',
      '.gitattributes': 'a.yaml -diff\n',
    });
    expect(repo.json(['hook', 'install', '--diff-driver'])).toMatchObject({
      status: 0,
      installed: true,
      diffDriver: true,
    });
    repo.write({ 'my spec/a.yaml': call('paid', 'Tuesday') });
    const output = repo.git('diff', '-U99');
    expect(edited(output)).toEqual(['-      plan: free', '+      plan: paid']);
    expect(output).toMatch(/authorization: Bearer \[masked openai-key [0-9a-f]{8}\]/);
    expect(repo.git('check-attr', 'diff', 'my spec/settings.yaml', 'tests/cassettes/later.yaml')).toBe(
      'my spec/settings.yaml: diff: unspecified\ntests/cassettes/later.yaml: diff: cassette\n',
    );
  });

  test('keeps an installed hook as it is, and uninstalls without a trace', () => {
    const repo = committed({ 'a.yaml': plan('free') });
    repo.write({ '.git/info/attributes': '*.png binary\n' });
    const config = repo.read('.git/config');
    repo.cassette(['hook', 'install', '--fix']);
    repo.cassette(['hook', 'install', '--diff-driver']);
    const once = repo.read('.git/info/attributes');
    expect(repo.json(['hook', 'install', '--diff-driver'])).toMatchObject({ mode: 'fix' });
    expect(repo.read('.git/info/attributes')).toBe(once);
    expect(repo.json(['hook', 'uninstall'])).toMatchObject({ installed: false, diffDriver: false });
    expect([repo.read('.git/info/attributes'), repo.read('.git/config')]).toEqual(['*.png binary\n', config]);
  });
});
