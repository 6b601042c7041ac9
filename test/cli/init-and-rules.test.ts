import { expect, test } from 'vitest';
import { CONFIG, call, cassetteOf } from '../support/patching.js';
import { reelLine } from '../support/reel.js';
import { sandbox } from '../support/sandbox.js';

const config = `
rules: [{id: shop-key, pattern: 'shop_[a-z]{12}'}]
exclude: [public/**]
diff: {ignore: [$..visits]}
patches: [{when: {file: old/**}, set: {$..name: Pat}}]
`;
const [first, second] = ['shop_abcdefghijkl', 'shop_mnopqrstuvwx'];
const user = (note, visits) => cassetteOf(call({ body: { name: 'Ada', note, visits } }));
const project = () =>
  sandbox({
    [CONFIG]: config,
    'old/a.yaml': user(first, 1),
    'b.yaml': user(first, 2),
    'public/c.yaml': user(second, 1),
  });

test('diff.ignore adds to the noise', () => {
  expect(project().json(['diff', 'old/a.yaml', 'b.yaml'])).toMatchObject({ status: 0, summary: { noise: 1 } });
});

test.each([[['diff', 'old/a.yaml', 'public/c.yaml']], [['inspect', '-v']], [['inspect', '--textconv', 'b.yaml']]])(
  "%j masks what the project's rules find",
  (args) => {
    const { output } = project().cassette(args);
    expect(output).toContain('[masked shop-key');
    expect(output).not.toMatch(/shop_[a-z]{12}/);
  },
);

test('inspect passes over what is excluded', () => {
  expect(project().json(['inspect']).summary.files).toBe(2);
});

test('migrate --redact applies the rules, and the patches that are meant for each source', () => {
  const folder = project();
  expect(folder.json(['migrate', '--to', 'har', '--dry-run']).summary).toMatchObject({ migrated: 2, secrets: 2 });
  expect(folder.cassette(['migrate', '--to', 'har', '--redact', '-o', 'new/']).status).toBe(0);
  const bodyOf = (file) => JSON.parse(JSON.parse(folder.read(file)).log.entries[0].response.content.text);
  expect(bodyOf('new/old/a.har')).toEqual({ name: 'Pat', note: 'REDACTED-shop-key', visits: 1 });
  expect(bodyOf('new/b.har')).toEqual({ name: 'Ada', note: 'REDACTED-shop-key', visits: 2 });
});

test('cost writes a page', () => {
  const { status, stdout } = sandbox({ 'a.jsonl': reelLine(0, 'Hello') }).cassette(['cost', '--format', 'html']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^<!doctype html>[\s\S]*gpt-4o/i)]);
});
