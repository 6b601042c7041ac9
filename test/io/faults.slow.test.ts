import { execFile } from 'node:child_process';
import { chmodSync, closeSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { longReel, reelLine } from '../support/reel.js';
import { MAIN, PROJECT, sandbox } from '../support/sandbox.js';
import { openaiKey } from '../support/secrets.js';

const FILE = 'a.jsonl';
const key = openaiKey();
const redacted = (text) => text.replaceAll(key, 'REDACTED-openai-key');
const short = reelLine(0, `Use ${key}`) + reelLine(1, 'Hello');

const redactWith = (folder, interruption) =>
  folder.run(process.execPath, ['--import', join(PROJECT, 'test/support/interrupt.mjs'), MAIN, 'redact', FILE], {
    env: { INTERRUPT: JSON.stringify(interruption) },
  });

describe.each([
  // A long file is written in many steps that are alike, so a few stand for all.
  { name: 'a short file', content: short, steps: [1, 2, 3, 4, 5] },
  { name: 'a streamed file', content: longReel({ 0: `Use ${key}` }), steps: [2, 20] },
])('$name', ({ content, steps }) => {
  test.each(steps)('is whole if the run is killed at step %i, and the next run tidies up', (at) => {
    const folder = sandbox({ [FILE]: content });
    expect(redactWith(folder, { at, does: 'kill' })).toMatchObject({ status: null, stderr: 'interrupted\n' });
    expect(folder.read(FILE) === content).toBe(true);
    const others = readdirSync(folder.path()).filter((name) => name !== FILE);
    expect(others.filter((name) => folder.read(name).includes(key))).toEqual([]);

    expect(folder.cassette(['redact']).status).toBe(0);
    expect(folder.read(FILE) === redacted(content)).toBe(true);
    expect(readdirSync(folder.path())).toEqual([FILE]);
  });

  test.each(steps)('is whole if the disk fills up at step %i', (at) => {
    const folder = sandbox({ [FILE]: content });
    const { status, stderr } = redactWith(folder, { at, does: 'fill the disk' });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/error: a\.jsonl: .*(?:space|full)/)]);
    expect(folder.read(FILE) === content).toBe(true);
    expect(readdirSync(folder.path())).toEqual([FILE]);
  });

  test.each(steps)('keeps a line that is appended at step %i', (at) => {
    const folder = sandbox({ [FILE]: content });
    const line = reelLine(999, 'Later');
    const { status, stderr } = redactWith(folder, { at, does: 'append', file: FILE, line });
    expect([status, stderr]).toEqual([2, expect.stringContaining('run again')]);
    expect(redacted(folder.read(FILE)) === redacted(content) + line).toBe(true);
  });
});

test('a write that the system cuts short leaves the old file', () => {
  const content = short + reelLine(2, 'word '.repeat(5000));
  const folder = sandbox({ [FILE]: content });
  const { status } = folder.run('sh', ['-c', 'ulimit -f 4; exec "$@"', 'sh', process.execPath, MAIN, 'redact', FILE]);
  expect([status, folder.read(FILE), readdirSync(folder.path())]).toEqual([2, content, [FILE]]);
});

test('a read-only folder is an error that names the file', () => {
  const folder = sandbox({ [FILE]: short });
  chmodSync(folder.path(), 0o555);
  const { status, stderr } = redactWith(folder, { does: 'drop root' });
  chmodSync(folder.path(), 0o700);
  expect([status, stderr, folder.read(FILE)]).toEqual([2, expect.stringMatching(/a\.jsonl: permission/), short]);
});

test.runIf(process.platform === 'linux')('a file that a recorder holds open is left alone', () => {
  const folder = sandbox({ [FILE]: short });
  const descriptor = openSync(folder.path(FILE), 'a');
  onTestFinished(() => closeSync(descriptor));
  const { status, stderr } = folder.cassette(['redact']);
  expect([status, stderr, folder.read(FILE)]).toEqual([2, expect.stringContaining('still writing'), short]);
});

test('runs at the same time leave every file wholly new', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `${index}.jsonl`).sort();
  const folder = sandbox(Object.fromEntries(names.map((name) => [name, short])));
  const run = () => new Promise((done) => execFile(process.execPath, [MAIN, 'redact'], { cwd: folder.path() }, done));
  await Promise.all([run(), run(), run()]);
  expect(readdirSync(folder.path()).sort()).toEqual(names);
  expect(new Set(names.map((name) => folder.read(name)))).toEqual(new Set([redacted(short)]));
});
