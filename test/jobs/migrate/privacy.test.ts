import { createCipheriv } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { call, LAYOUTS } from '../../support/conversations.js';
import { sandbox } from '../../support/sandbox.js';
import { seededBytes } from '../../support/secrets.js';

test.each(['go-vcr', 'filmreel'])('a new output for %s is no more readable than its source', (to) => {
  const folder = sandbox();
  folder.write({ 'a.yaml': LAYOUTS.vcrpy([call(), call()]) }, 0o600);
  expect(folder.json(['migrate', 'a.yaml', '--to', to, '-o', 'out/']).status).toBe(0);
  const modes = readdirSync(folder.path('out')).map((name) => statSync(folder.path(`out/${name}`)).mode & 0o777);
  expect(new Set(modes)).toEqual(new Set([0o600]));
});

test('an encrypted cassette stays so for its own recorder, and a note says when it does not', () => {
  const [key, nonce] = [seededBytes('key', 32), seededBytes('nonce', 12)];
  const cipher = createCipheriv('aes-256-gcm', key, nonce);
  const data = [cipher.update(LAYOUTS.govcr([call()])), cipher.final(), cipher.getAuthTag()];
  const folder = sandbox({ key, 'a.json': Buffer.concat([Buffer.from('$ENC$\x0c'), nonce, ...data]) });
  const notesTo = (to, output) =>
    folder
      .json(['migrate', 'a.json', '--key-file', 'key', '--to', to, '-o', output])
      .losses.map(({ message }) => message);

  expect(notesTo('govcr', 'b.json')).toEqual([]);
  expect(folder.read('b.json')).toMatch(/^\$ENC\$/);
  expect(folder.json(['diff', 'a.json', 'b.json', '--key-file', 'key']).status).toBe(0);
  expect(notesTo('vcrpy', 'b.yaml')).toContain('the source is encrypted, and the output is not');
  expect(folder.read('b.yaml')).toContain('api.shop.test');
});
