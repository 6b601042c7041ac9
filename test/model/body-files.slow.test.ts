import { symlinkSync } from 'node:fs';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { exchange, RECORDERS } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';
import { pretty } from '../support/writing.js';

const secret = madeUp('body file');
const token = `{\n  "access_token": "${secret}"\n}\n`;
const clean = token.replace(secret, 'REDACTED-token');

const stub = (bodyFileName, body = token, url = '/login') =>
  pretty({
    request: { method: 'GET', url },
    response: { status: 200, bodyFileName, headers: { 'Content-Length': `${body.length}` } },
  });
const har = (body, url = 'https://a.test/') => RECORDERS['playwright.har'].write(exchange({ body, url }));

const LAYOUTS = [
  { cassette: 'w/mappings/a.json', body: 'w/__files/b.json', write: (body) => stub('b.json', body) },
  { cassette: 'hars/a.har', body: 'hars/0f.dat', write: har },
  {
    cassette: 't/_vcr/disk.yml',
    body: 't/_vcr/disk-files/out',
    write: (body) => RECORDERS['r/_vcr/disk.yml'].write(exchange({ body })),
  },
];

describe.each(LAYOUTS)('$body', ({ cassette, body, write }) => {
  const files = { [cassette]: write(token), [body]: token };

  test.each([[[]], [[cassette]], [[body]], [[body, cassette]], [['--cassettes-only', body]]])(
    'is checked once and redacted with its cassette, given %j',
    (paths) => {
      const folder = sandbox(files);
      expect(folder.json(['check', ...paths])).toMatchObject({
        status: 1,
        findings: [{ file: body, line: 2, interaction: 0, pointer: '/response/body/access_token' }],
      });
      expect(folder.cassette(['redact', ...paths]).status).toBe(0);
      expect([folder.read(body), folder.read(cassette)]).toEqual([clean, write(clean)]);
    },
  );

  test('the hook refuses it when it alone is staged, and --fix mends it with its cassette', () => {
    const folder = repository({ ...files, [body]: 'x'.repeat(token.length) });
    folder.git('add', '-A');
    folder.commit();
    folder.cassette(['hook', 'install']);
    folder.write({ [body]: token });
    folder.git('add', '-A');
    folder.write({ [body]: 'edited since' });
    expect(folder.commit()).toMatchObject({ status: 1, output: expect.stringContaining(`${body}:2`) });

    folder.cassette(['hook', 'install', '--fix']);
    expect(folder.commit().status).toBe(0);
    expect([body, cassette].map((file) => folder.git('show', `HEAD:${file}`))).toEqual([clean, write(clean)]);
    expect(folder.read(body)).toBe('edited since');
  });

  test('--range finds it in a commit that a later one cleans', () => {
    const folder = repository();
    for (const content of ['', token, clean]) {
      folder.write({ ...files, [body]: content });
      folder.git('add', '-A');
      folder.commit();
    }
    expect(folder.json(['check', '--range', 'HEAD~2..HEAD'])).toMatchObject({ status: 1, findings: [{ file: body }] });
  });
});

test("a token that one WireMock stub issues has the same stand-in in another's URL", () => {
  const folder = sandbox({
    'mappings/a-use.json': stub(undefined, '', `/sessions/${secret}`),
    'mappings/b-login.json': stub('b.json'),
    '__files/b.json': token,
  });
  expect(folder.json(['check']).findings.map(({ file }) => file)).toEqual(['mappings/a-use.json', '__files/b.json']);
  folder.cassette(['redact']);
  expect(folder.read('mappings/a-use.json')).toBe(stub(undefined, '', '/sessions/REDACTED-token'));
  expect(folder.read('__files/b.json')).toBe(clean);
});

test('cassettes that share a body file all follow it', () => {
  const folder = sandbox({ 'a.har': har(token), 'b.har': har(token, `https://a.test/${secret}`), '0f.dat': token });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, summary: { files: 3, replacements: 2 } });
  expect([folder.read('a.har'), folder.read('b.har')]).toEqual([
    har(clean),
    har(clean, 'https://a.test/REDACTED-token'),
  ]);
});

test('a file in __files that no stub names is a body too, and need not parse', () => {
  const folder = sandbox({ '__files/broken.json': `{"key": "${openaiKey()}", `, 'other/broken.json': openaiKey() });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, summary: { files: 1 } });
  expect(folder.read('__files/broken.json')).toBe('{"key": "REDACTED-openai-key", ');
});

test('no path is followed out of the project, or out of the folder for bodies', () => {
  const outside = sandbox({ 'private.json': token });
  const folder = repository({
    'settings.json': token,
    '__files/keep': '',
    'mappings/up.json': stub('../settings.json'),
    'mappings/absolute.json': stub(outside.path('private.json')),
    'hars/linked.har': har(token),
  });
  symlinkSync(outside.path('private.json'), folder.path('hars/0f.dat'));
  symlinkSync(outside.path('private.json'), folder.path('__files/linked.json'));
  const { skipped, replacements } = folder.json(['redact']);
  expect(replacements).toEqual([]);
  expect(skipped.map(({ file }) => file).sort()).toEqual([
    '__files/linked.json',
    'hars/linked.har',
    'mappings/absolute.json',
    'mappings/up.json',
  ]);
  expect([outside.read('private.json'), folder.read('settings.json')]).toEqual([token, token]);
});

test("a body file's name is never edited, since the link would break", () => {
  const name = `body-${openaiKey()}.json`;
  const folder = sandbox({ 'mappings/a.json': stub(name) });
  expect(folder.cassette(['redact'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('the name of a body file cannot be replaced; rename that file'),
  });
  expect(folder.read('mappings/a.json')).toBe(stub(name));
});

test('-o refuses to write a cassette without the body file that holds its secret', () => {
  const folder = sandbox({ 'a.har': har(token), '0f.dat': token });
  expect(folder.cassette(['redact', 'a.har', '-o', 'b.har'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in place'),
  });
  expect([folder.exists('b.har'), folder.read('0f.dat')]).toEqual([false, token]);
});

describe("Playwright's archive", () => {
  /** Git writes the archive, and fflate reads the result. */
  function archived() {
    const source = repository({
      'har.har': har(token),
      '0f.dat': token,
      'unnamed.txt': `${openaiKey()}\n`.repeat(9),
      'z.css': 'a{}'.repeat(99),
    });
    source.git('add', '-A');
    source.commit();
    return source.run('git', ['archive', '--format=zip', 'HEAD']).bytes;
  }

  test('is found in a folder, and redacted entry by entry', () => {
    const folder = sandbox({ 'recording.zip': archived() });
    expect(folder.json(['check']).findings[0]).toMatchObject({
      file: 'recording.zip',
      interaction: 0,
      layers: ['zip', 'json'],
    });
    expect(folder.cassette(['redact']).status).toBe(0);
    const entries = Object.entries(unzipSync(folder.bytes('recording.zip')));
    expect(Object.fromEntries(entries.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]))).toEqual({
      'har.har': har(clean),
      '0f.dat': clean,
      'unnamed.txt': 'REDACTED-openai-key\n'.repeat(9),
      'z.css': 'a{}'.repeat(99),
    });
  });

  test('is an error when it is cut short', () => {
    const folder = sandbox({
      'recording.zip': Buffer.from(zipSync({ 'har.har': Buffer.from(har(token)) })).subarray(0, 200),
    });
    expect(folder.cassette(['check'])).toMatchObject({ status: 2, stderr: expect.stringContaining('cut short') });
  });
});
