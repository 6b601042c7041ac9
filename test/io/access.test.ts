import { createCipheriv, createDecipheriv } from 'node:crypto';
import { chmodSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { exchange, leaky, RECORDERS } from '../support/recorders.js';
import { repository, sandbox } from '../support/sandbox.js';
import { openaiKey, seededBytes } from '../support/secrets.js';

test('a new output of redact -o is no more readable than its input, and an old one keeps its mode', () => {
  const folder = sandbox({ 'a.yaml': leaky(), 'old.yaml': '' });
  chmodSync(folder.path('a.yaml'), 0o600);
  chmodSync(folder.path('old.yaml'), 0o640);
  for (const name of ['new.yaml', 'old.yaml']) expect(folder.cassette(['redact', 'a.yaml', '-o', name]).status).toBe(0);
  expect(['new.yaml', 'old.yaml'].map((name) => statSync(folder.path(name)).mode & 0o777)).toEqual([0o600, 0o640]);
});

describe('--key-file', () => {
  const [key, nonce] = [seededBytes('key', 32), seededBytes('nonce', 12)];
  const HEADER = Buffer.from('$ENC:V2$\x06aesgcm\x0c');

  function encrypted(body) {
    const [, { write }] = Object.entries(RECORDERS).find(([name]) => name.startsWith('govcr'));
    const cipher = createCipheriv('aes-256-gcm', key, nonce);
    return Buffer.concat([
      HEADER,
      nonce,
      cipher.update(write(exchange({ body }))),
      cipher.final(),
      cipher.getAuthTag(),
    ]);
  }

  function decryptedBody(stored) {
    const rest = stored.subarray(HEADER.length);
    const decipher = createDecipheriv('aes-256-gcm', key, rest.subarray(0, 12)).setAuthTag(rest.subarray(-16));
    const { Tracks } = JSON.parse(
      Buffer.concat([decipher.update(rest.subarray(12, -16)), decipher.final()]).toString(),
    );
    return Buffer.from(Tracks[0].Response.Body, 'base64').toString();
  }

  const files = () => ({ key, 'a.json': encrypted(openaiKey()), 'b.json': encrypted('other') });

  test('opens an encrypted cassette for every command that reads one', () => {
    const folder = sandbox(files());
    const withKey = (...args) => folder.json([...args, '--key-file', 'key']);
    expect(folder.json(['check'])).toMatchObject({ status: 0, skipped: { length: 2 } });
    expect(withKey('check')).toMatchObject({
      status: 1,
      skipped: [],
      findings: [{ file: 'a.json', rule: 'openai-key' }],
    });
    expect(folder.cassette(['check', '--key-file', 'key']).stdout).toContain('cassette redact --key-file key a.json');
    expect(withKey('diff', 'a.json', 'b.json')).toMatchObject({ status: 1, errors: [] });
    expect(withKey('cost')).toMatchObject({ status: 0, skipped: [] });
    for (const mode of ['-v', '--textconv'])
      expect(folder.cassette(['inspect', mode, 'b.json', '--key-file', 'key']).stdout).toContain('other');
  });

  test('redact writes it back encrypted: to an output, in the index and in place', () => {
    const repo = repository(files());
    repo.git('add', 'a.json');
    repo.cassette(['redact', '--key-file', 'key', 'a.json', '-o', 'out']);
    repo.cassette(['redact', '--key-file', 'key', '--staged']);
    for (const stored of [repo.bytes('out'), repo.run('git', ['show', ':a.json']).bytes, repo.bytes('a.json')])
      expect(decryptedBody(stored)).toBe('REDACTED-openai-key');
    expect(repo.git('diff', '--name-only')).toBe('');
  });

  test('a wrong or missing key is an error, and nothing is written', () => {
    const folder = sandbox({ ...files(), wrong: seededBytes('wrong', 32) });
    expect(folder.json(['redact', '--key-file', 'wrong', 'a.json'])).toMatchObject({
      status: 2,
      errors: [{ file: 'a.json' }],
    });
    expect(folder.cassette(['redact', '--key-file', 'absent']).stderr).toBe(
      'error: --key-file: no such file or folder\n',
    );
    expect(folder.bytes('a.json')).toEqual(files()['a.json']);
  });
});
