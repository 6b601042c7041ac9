import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { expectRefused, hooked, stage } from '../support/hooked.js';
import { leaky, vcrpy, withJson } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';

const require = createRequire(import.meta.url);

function commitFiles(repo, files) {
  stage(repo, files);
  repo.commit();
  return repo.git('rev-parse', 'HEAD').trim();
}

describe('--range', () => {
  test('catches a secret that was added and then removed, once, at its first commit', () => {
    const repo = repository();
    const base = commitFiles(repo, { 'old.yaml': leaky('old') });
    const added = commitFiles(repo, { 'a.yaml': leaky() });
    commitFiles(repo, { 'a.yaml': `# moved\n${leaky()}` });
    const removed = commitFiles(repo, { 'a.yaml': vcrpy() });
    expect(repo.json(['check', '--range', `${base}..HEAD`])).toMatchObject({
      status: 1,
      findings: [{ file: 'a.yaml', commit: added }],
    });
    expect(repo.json(['check', '--range', `${removed}~1..HEAD`]).status).toBe(0);
    expect(repo.json(['check', '--range', 'HEAD..HEAD']).status).toBe(0);
    expect(repo.json(['check', '--range', 'HEAD']).findings).toHaveLength(2);
  });

  test('blames a merge only for what it adds itself', () => {
    const repo = repository();
    commitFiles(repo, { 'notes.txt': '' });
    repo.git('branch', 'topic');
    commitFiles(repo, { 'from-main.yaml': leaky('main') });
    repo.git('checkout', '-q', 'topic');
    commitFiles(repo, { 'clean.yaml': vcrpy() });
    repo.git('merge', '--no-commit', 'main');
    const merge = commitFiles(repo, { 'in-merge.yaml': leaky() });
    expect(repo.json(['check', '--range', 'main..topic']).findings).toMatchObject([
      { file: 'in-merge.yaml', commit: merge },
    ]);
  });

  test.each(['nope..HEAD', '--all', ''])('%j is exit 2', (range) => {
    expect(hooked().cassette(['check', `--range=${range}`]).status).toBe(2);
  });
});

describe('formats for CI', () => {
  const files = {
    'a b,c.yaml': withJson({ 'x\n::stop-commands::%{0}': openaiKey() }),
    'broken.yaml': `${vcrpy()}oops: [`,
  };

  test('SARIF is valid against the 2.1.0 schema', () => {
    const ajv = new Ajv({ schemaId: 'auto', logger: false }).addMetaSchema(
      require('ajv/lib/refs/json-schema-draft-04.json'),
    );
    const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));
    const [found, clean] = [files, {}].map((each) =>
      JSON.parse(sandbox(each).cassette(['check', '--format', 'sarif']).stdout),
    );
    for (const log of [found, clean]) expect([validate(log), validate.errors]).toEqual([true, null]);
    expect(found.runs[0]).toMatchObject({
      invocations: [{ executionSuccessful: false }],
      results: [
        { ruleId: 'openai-key', locations: [{ physicalLocation: { artifactLocation: { uri: 'a%20b%2Cc.yaml' } } }] },
      ],
    });
  });

  test('GitHub annotations are one escaped line each', () => {
    const { status, stdout } = sandbox(files).cassette(['check', '--format', 'github']);
    expect(status).toBe(2);
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^::error file=a b%2Cc\.yaml,line=\d+,title=cassette openai-key::Secret .*%25\{0\}/),
      expect.stringMatching(/^::error file=broken\.yaml,title=cassette::line \d+: not valid YAML/),
      '',
    ]);
  });
});

describe('baselines', () => {
  const BASELINE = ['--baseline', 'known.txt'];
  const entries = (folder) => folder.read('known.txt').trim().split('\n').slice(1);

  test('let old findings through when lines move, but not a new secret or a new file', () => {
    const folder = sandbox({ 'z 100%.yaml': leaky(), 'a.yaml': leaky() });
    expect(folder.cassette(['check', ...BASELINE, '--update-baseline']).status).toBe(0);
    expect(entries(folder)).toEqual([
      expect.stringMatching(/^a\.yaml [0-9a-f]{20}$/),
      expect.stringMatching(/^z 100%25\.yaml [0-9a-f]{20}$/),
    ]);
    folder.write({ 'a.yaml': `\n\n${leaky()}` });
    expect(folder.json(['check', ...BASELINE])).toMatchObject({ status: 0, findings: [], summary: { baselined: 2 } });
    folder.write({ 'a.yaml': `${leaky()}# ${githubToken()}\n`, 'copy.yaml': leaky() });
    expect(folder.json(['check', ...BASELINE]).findings).toMatchObject([
      { file: 'a.yaml', rule: 'github-token' },
      { file: 'copy.yaml' },
    ]);
  });

  test('are updated only for the files that were checked', () => {
    const folder = sandbox({ 'a.yaml': leaky(), 'b.yaml': leaky() });
    folder.cassette(['check', ...BASELINE, '--update-baseline']);
    folder.write({ 'a.yaml': vcrpy() });
    folder.cassette(['check', 'a.yaml', ...BASELINE, '--update-baseline']);
    expect(entries(folder)).toEqual([expect.stringMatching(/^b\.yaml /)]);
  });

  test('work from a subfolder and in the hook', () => {
    const repo = hooked(...BASELINE);
    stage(repo, { 'sub/b.yaml': leaky() });
    repo.cassette(['check', '--baseline', '../known.txt', '--update-baseline'], { cwd: 'sub' });
    expect(repo.commit().status).toBe(0);
    stage(repo, { 'sub/b.yaml': leaky('new') });
    expectRefused(repo.commit(), 'sub/b.yaml');
  });

  test('of version 1 open as written, also from Windows, and outlast a change of rule', () => {
    const text = '\ufeff# cassette baseline v1\r\na.yaml 0000ab9aceae44531b62\r\n';
    const folder = sandbox({
      'a.yaml': withJson({ password: madeUp('baseline') }),
      'known.txt': Buffer.from(text, 'utf16le'),
    });
    expect(folder.json(['check', ...BASELINE])).toMatchObject({ status: 0, summary: { baselined: 1 } });
  });

  test.each([
    [undefined, 'known.txt: no such baseline'],
    [`# ok\n${openaiKey()}\n`, 'known.txt: line 2: not a baseline entry'],
    ['# cassette baseline v2\n', 'known.txt: baseline version 2 needs a newer cassette'],
  ])('that cannot be used are exit 2 (%#)', (content, message) => {
    const { status, stderr } = sandbox(content ? { 'known.txt': content } : {}).cassette(['check', ...BASELINE]);
    expect([status, stderr.includes(message), stderr.includes(openaiKey())]).toEqual([2, true, false]);
  });
});
