import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseFile, reveals } from '../../support/oracle.js';
import { sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';
import { asHar, asVcrpy, chat, http } from '../../support/traffic.js';

const zipped = (body) => http('/a', { body: gzipSync(body), headers: { 'Content-Encoding': 'gzip' } });
const to = (target, source, ...options) =>
  sandbox({ a: source }).cassette(['migrate', 'a', '--to', target, ...options]);

test.each(['reel', 'nock'])('--redact knows a secret from a header that %s leaves out', (target) => {
  const token = madeUp('echoed');
  const source = asVcrpy(
    chat('Hi', { answer: `You sent ${token}`, requestHeaders: { Authorization: `Bearer ${token}` } }),
  );
  expect(to(target, source).stderr).toContain('holds 1 secret');
  const { status, bytes } = to(target, source, '--redact');
  expect([status, reveals(parseFile(bytes), token)]).toEqual([0, false]);
});

test('nock gets hex where JavaScript would round a fraction', () => {
  const body = '{"n":1.123456789012345678}';
  const [{ response }] = JSON.parse(to('nock', asVcrpy(http('/a', { body }))).stdout);
  expect(Buffer.from(response, 'hex').toString()).toBe(body);
});

test.each(['{"error":"overloaded"}\n', 'event: done\n\n'])(
  'Reel keeps the bytes of a stream that ends in %j',
  (end) => {
    const body = `data: {"n":1}\n\n${end}`;
    const { response } = JSON.parse(
      to('reel', asVcrpy(chat('Hi', { body, headers: { 'Content-Type': 'text/event-stream' } }))).stdout,
    );
    expect(Buffer.from(response.body.__reel_raw_base64__, 'base64').toString()).toBe(body);
  },
);

test('recorded text never becomes live ERB', () => {
  const folder = sandbox({ 'a.yml': to('ruby-vcr', asVcrpy(zipped('<%= 6 * 7 %>'))).stdout });
  for (const options of [
    ['-o', '-'],
    ['--to', 'ruby-vcr'],
  ]) {
    const { status, stdout } = folder.cassette(['migrate', 'a.yml', '--decompress', ...options]);
    expect([status, stdout.includes('<%')]).toEqual([0, false]);
  }
});

test.each([
  ['an ERB loop', (text) => `${text}# <% end %>\n`],
  ['a URL that is a pattern', (text) => text.replace(/uri: .*/, 'uri: !ruby/regexp /shop/')],
])('losing %s needs consent', (_, edit) => {
  expect(to('har', edit(to('ruby-vcr', asVcrpy(http('/a'))).stdout))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--allow-loss'),
  });
});

test('a gzip file that was served gzipped loses one layer', () => {
  const file = gzipSync('a download');
  const { log } = JSON.parse(to('har', asVcrpy(zipped(file))).stdout);
  expect(Buffer.from(log.entries[0].response.content.text, 'base64')).toEqual(file);
});

test("text that a browser decoded is not replayed under the server's charset", () => {
  const source = asHar(http('/a', { body: 'café', headers: { 'Content-Type': 'text/plain; charset=iso-8859-1' } }));
  expect(to('vcrpy', source).stdout).toContain('charset=utf-8');
});

test("--force leaves a source's own reel, and a second name is not made beside an earlier output", () => {
  const folder = sandbox({ 'in/a.yaml': asVcrpy(http('/one'), http('/two')) });
  expect(folder.cassette(['migrate', 'in', '--to', 'filmreel', '-o', 'reel/']).status).toBe(0);
  const frames = readdirSync(folder.path('reel'));
  expect(folder.cassette(['migrate', `reel/${frames[0]}`, '--to', 'filmreel', '-o', 'reel/', '--force']).status).toBe(
    2,
  );
  expect(readdirSync(folder.path('reel'))).toEqual(frames);

  const again = () => folder.cassette(['migrate', 'in', '--to', 'nock', '-o', 'in/', '--force']).status;
  expect([again(), again(), readdirSync(folder.path('in'))]).toEqual([0, 2, ['a.json', 'a.yaml']]);
});

test('without --to, an ending that promises another syntax is refused', () => {
  const folder = sandbox({ 'a.yaml': asVcrpy(zipped('text')) });
  expect(folder.cassette(['migrate', 'a.yaml', '--decompress', '-o', 'b.json']).status).toBe(2);
  expect(folder.cassette(['migrate', 'a.yaml', '--decompress', '-o', 'b.yml']).status).toBe(0);
});
