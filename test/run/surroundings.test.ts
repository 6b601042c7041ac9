import { generateKeyPairSync } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { stage } from '../support/hooked.js';
import { leaky, vcrpy, withJson } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey, seededBytes } from '../support/secrets.js';

const EMAIL = 'ada.quill@shop.io';
const newKey = () =>
  generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();

function committed(files) {
  const repo = repository(files);
  repo.git('add', '.');
  repo.commit();
  return repo;
}

const rulesIn = ({ findings }) => findings.map(({ rule }) => rule);

describe('a value that a committed file holds too', () => {
  test('stays if it is personal data, and is replaced and pointed out if it is a credential', () => {
    const repo = committed({ 'tests/test_shop.py': `USER = "${EMAIL}"\nKEY = "${openaiKey()}"\n` });
    repo.write({ 'a.yaml': withJson({ email: EMAIL, other: 'bo.tern@shop.io', note: openaiKey() }) });
    const report = repo.json(['check', '--pii']);
    expect(report.findings.map(({ rule, alsoIn }) => [rule, alsoIn])).toEqual([
      ['email', undefined],
      ['openai-key', [{ file: 'tests/test_shop.py', line: 2 }]],
    ]);
    expect(report.kept).toMatchObject([{ rule: 'email', alsoIn: [{ file: 'tests/test_shop.py', line: 1 }] }]);
    for (const command of ['check', 'redact'])
      expect(repo.cassette([command]).stdout).toMatch(/also in tests\/test_shop.py:2.*can fail after redact/s);
    expect(repo.read('a.yaml')).toContain(EMAIL);
    expect(repo.read('a.yaml')).not.toMatch(/bo\.tern|sk-proj/);
    expect(repo.cassette(['check', '--pii']).status).toBe(0);
  });

  test('counts only if that file is committed, in git, and no cassette', () => {
    const files = { 'a.yaml': withJson({ email: EMAIL }), 'test_shop.py': `"${EMAIL}"` };
    const repo = committed({ 'old/b.yaml': files['a.yaml'], 'test_shop.py': 'pass', 'longer.txt': `x${EMAIL}n` });
    repo.write({ ...files, 'untracked.py': EMAIL });
    for (const folder of [repo, sandbox(files)]) expect(rulesIn(folder.json(['check', 'a.yaml']))).toEqual(['email']);
  });

  test('does not block if it is a private key or a code that a test holds, however the test writes it', () => {
    const [joined, escaped, deployed, unrelated] = [newKey(), newKey(), newKey(), newKey()];
    const pythonLines = joined
      .trim()
      .split('\n')
      .map((line) => `    b"${line}\\n"`);
    const repo = committed({
      'tests/conftest.py': `KEY = (\n${pythonLines.join('\n')}\n)\nOTP = "739184"\nSIZE = 0.582047\n`,
      'src/shop.test.js': `const key = ${JSON.stringify(escaped)};`,
      'deploy/key.pem': deployed,
    });
    const harmless = withJson({ private_key: joined, b: escaped, otp: '739184' });
    repo.write({ 'a.yaml': harmless, 'b.yaml': withJson({ a: deployed, b: unrelated, otp: '582047' }) });
    const { findings } = repo.json(['check']);
    expect(findings.map(({ file, rule, alsoIn }) => [file, rule, alsoIn?.[0].file])).toEqual([
      ['b.yaml', 'private-key', 'deploy/key.pem'],
      ['b.yaml', 'private-key', undefined],
      ['b.yaml', 'password', undefined],
    ]);
    repo.cassette(['redact']);
    expect(repo.read('a.yaml')).toBe(harmless.toString());
    expect(repo.cassette(['check']).status).toBe(0);
  });

  test('with --staged, a test in the same commit keeps its personal data but does not excuse a new private key', () => {
    const key = newKey();
    const repo = committed({ 'notes.txt': 'one' });
    stage(repo, { 'a.yaml': withJson({ email: EMAIL, key }), 'tests/test_shop.py': `"${EMAIL}"\n"""${key}"""` });
    expect(rulesIn(repo.json(['check', '--staged']))).toEqual(['private-key']);
  });
});

describe('a folder named as recorders name theirs', () => {
  const unknown = JSON.stringify({ calls: [{ sent: { api_key: madeUp('unknown') } }] });
  const secretLine = `password: ${madeUp('chart')}\n`;
  const scanned = {
    'cassettes/a.json': unknown,
    'spec/vcr_cassettes/deep/b.rec': `GET /me\nAuthorization: Bearer ${openaiKey()}\n`,
    'src/__recordings__/c.bin': Buffer.concat([
      Buffer.from([0, 1, 2, 200]),
      Buffer.from(openaiKey()),
      Buffer.from([0]),
    ]),
    'tapes/d': unknown,
  };
  const left = {
    'cassettes/README.md': openaiKey(),
    'cassettes/helper.py': `KEY = "${openaiKey()}"`,
    'cassettes/package.json': unknown,
    'cassettes/api.yaml': `openapi: 3.0.0\n${secretLine}`,
    'charts/recordings/Chart.yaml': 'name: recordings\n',
    'charts/recordings/values.yaml': secretLine,
    'charts/recordings/templates/a.yaml': '{{- if .Values.a }}\n: [',
    'data/e.json': unknown,
    'ignored/cassettes/f.json': unknown,
    'cassette.config.yaml': 'exclude: ignored\n',
  };

  test('is scanned whatever it holds, on disk and staged, but for code, docs, API descriptions and charts', () => {
    const repo = repository({ ...scanned, ...left });
    repo.git('add', '.');
    for (const args of [[], ['--staged']]) {
      const report = repo.json(['check', ...args]);
      expect([...new Set(report.findings.map(({ file }) => file))]).toEqual(Object.keys(scanned));
      expect(report).toMatchObject({ status: 1, errors: [] });
      expect(report.passedOver).toContain('data/e.json');
      expect(report.passedOver).not.toContain('cassettes/helper.py');
    }
    expect(repo.cassette(['check', '--verbose']).stdout).toContain('passed over: data/e.json');
    expect(repo.cassette(['redact', '--staged']).status).toBe(0);
    expect(repo.cassette(['check']).status).toBe(0);
    expect(repo.git('diff', '--name-only')).toBe('');
    for (const [name, content] of Object.entries(left)) expect(repo.read(name)).toBe(content);
  });

  test('may hold sound, measurements and notes that do not parse, without failing', () => {
    const noise = (length) => Buffer.concat([Buffer.from([0]), seededBytes('noise', length)]);
    const repo = repository({
      'recordings/take.1': Buffer.concat([Buffer.from('RIFF'), noise(2000)]),
      'recordings/sensor.raw': noise(1_100_000),
      'recordings/small.raw': noise(3000),
      'recordings/cut.gz': gzipSync(noise(40_000)).subarray(0, 9000),
      'recordings/sleep.edf': `version https://git-lfs.github.com/spec/v1\noid sha256:${'1'.repeat(64)}\nsize 12\n`,
      'recordings/notes.yaml': `todo: [\n key }{ ${openaiKey()} \n`,
    });
    repo.git('add', '.');
    const report = repo.json(['check', '--staged']);
    expect(report).toMatchObject({ status: 1, errors: [], findings: [{ file: 'recordings/notes.yaml' }] });
    expect(report.skipped.map(({ file }) => file)).toEqual(['recordings/cut.gz', 'recordings/sleep.edf']);
    expect(report.passedOver).toEqual(['recordings/sensor.raw', 'recordings/take.1']);
    expect([repo.cassette(['redact']).status, repo.cassette(['check']).status]).toEqual([0, 0]);
    expect(repo.read('recordings/notes.yaml')).toBe('todo: [\n key }{ REDACTED-openai-key \n');

    repo.write({ 'recordings/cut.json': '{"calls": [{"url": "/me", "got": "' });
    expect(repo.json(['check'])).toMatchObject({ status: 2, errors: [{ file: 'recordings/cut.json' }] });
  });

  test('is not one that the repository itself lies in', () => {
    const folder = sandbox({ 'recordings/settings.json': unknown });
    folder.must('git', ['init', '-q', 'recordings']);
    expect(folder.cassette(['check'], { cwd: 'recordings' }).status).toBe(0);
  });
});

test("a secret in a file's own name is warned of, and shown nowhere", () => {
  const token = madeUp('in a name');
  const name = `stubs/get-keys-${token.toLowerCase()}.yaml`;
  const folder = sandbox({ [name]: withJson({ access_token: token }), 'stubs/b.yaml': leaky(), 'c.yaml': vcrpy() });
  for (const args of [['check'], ['check', name], ['check', '--format', 'sarif'], ['redact', '--format', 'json']]) {
    const { output } = folder.cassette(args);
    expect(output).toContain('warning: stubs/get-keys-***.yaml: its name holds a secret');
    expect(output.toLowerCase()).not.toContain(token.toLowerCase());
  }
  expect(folder.read(name)).not.toContain(token);
});
