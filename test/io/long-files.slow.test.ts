import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { CONFIG } from '../support/patching.js';
import { longReel, reelLine } from '../support/reel.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';

const token = madeUp('late');

/** The token is named only near the end, long after a copy of it has gone by. */
const content = longReel({
  3: `Use ${openaiKey('a')}`,
  40: `I was given ${token} today`,
  120: `Use ${openaiKey('b')} or ${openaiKey('a')}`,
  210: JSON.stringify({ access_token: token }),
});

// Standard input is read whole, so it shows what the streamed file must give.
test('check finds in a streamed file what it finds in the whole', () => {
  const folder = sandbox({ 'a.jsonl': content });
  const streamed = folder.json(['check']).findings;
  expect(streamed.map(({ line }) => line)).toEqual([4, 41, 121, 121, 211]);
  const whole = folder.json(['check', '-'], { input: content }).findings;
  expect(streamed).toEqual(whole.map((finding) => ({ ...finding, file: 'a.jsonl' })));
});

test('redact gives the same text streamed, gzipped or whole', () => {
  const folder = sandbox({ 'a.jsonl': content, 'b.jsonl.gz': gzipSync(content, { level: 0 }) });
  const whole = folder.cassette(['redact', '-'], { input: content }).stdout;
  expect([token, openaiKey('a'), openaiKey('b')].filter((secret) => whole.includes(secret))).toEqual([]);
  expect(folder.cassette(['redact']).status).toBe(0);
  expect(folder.read('a.jsonl') === whole).toBe(true);
  expect(gunzipSync(folder.bytes('b.jsonl.gz')).toString() === whole).toBe(true);
});

test('cost counts every line', () => {
  const { total } = sandbox({ 'a.jsonl': content }).json(['cost']);
  expect(total).toMatchObject({ calls: 220, inputTokens: 220_000, outputTokens: 22_000 });
});

test('patches reach every line', () => {
  const folder = sandbox({ 'a.jsonl': longReel({}), [CONFIG]: 'patches: [{set: {$..messages..content: Hi}}]' });
  expect(folder.cassette(['redact']).status).toBe(0);
  expect(folder.read('a.jsonl') === longReel({}).replaceAll('"Hello"', '"Hi"')).toBe(true);
});

test('a torn last line is named, the rest is scanned, and nothing is written', () => {
  const torn = content + reelLine(220, 'Hello').slice(0, 50);
  const folder = sandbox({ 'a.jsonl': torn });
  const { status, errors, findings } = folder.json(['check']);
  expect([status, errors[0].message, findings.length]).toEqual([2, expect.stringMatching(/^line 221: .*cut/), 5]);
  expect(folder.cassette(['redact']).status).toBe(2);
  expect(folder.read('a.jsonl') === torn).toBe(true);
});
