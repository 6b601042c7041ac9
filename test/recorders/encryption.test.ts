import { createCipheriv, createDecipheriv } from 'node:crypto';
import { expect, test } from 'vitest';
import { unseal } from '../../src/recorders/registry.js';
import { seededBytes } from '../support/secrets.js';

const [KEY, NONCE, PLAIN] = [seededBytes('key', 32), seededBytes('nonce', 12), Buffer.from('{"Tracks": []}')];
const [V1, V2] = ['$ENC$\x0c', '$ENC:V2$\x06aesgcm\x0c'];

function sealed(header) {
  const cipher = createCipheriv('aes-256-gcm', KEY, NONCE);
  return Buffer.concat([Buffer.from(header), NONCE, cipher.update(PLAIN), cipher.final(), cipher.getAuthTag()]);
}

test.each([V1, V2])('it opens %j, and seals with the same header and a new nonce', (header) => {
  const { content, seal } = unseal(sealed(header), KEY);
  expect(content).toEqual(PLAIN);
  const again = seal(Buffer.from('other'));
  const nonce = again.subarray(header.length, header.length + 12);
  expect(again.toString('latin1', 0, header.length)).toBe(header);
  expect(nonce).not.toEqual(NONCE);
  const decipher = createDecipheriv('aes-256-gcm', KEY, nonce).setAuthTag(again.subarray(-16));
  expect(decipher.update(again.subarray(header.length + 12, -16)).toString() + decipher.final()).toBe('other');
});

test.each([
  [sealed(V2), seededBytes('other', 32), 'wrong key'],
  [sealed(V2).subarray(0, -1), KEY, 'the file is damaged'],
  [sealed(V2).subarray(0, 20), KEY, 'cut short'],
  [
    sealed(V2),
    Buffer.concat([KEY, Buffer.from('\n')]),
    'holds 33 bytes, and aesgcm takes 16 or 32; remove its line end',
  ],
  [sealed('$ENC:V2$\x03rot\x0c'), KEY, 'a cipher other than'],
  [sealed('$ENC:V3$'), KEY, 'not known'],
])('it says why a file does not open: %#', (stored, key, cause) => expect(() => unseal(stored, key)).toThrow(cause));

test('a plain file is not sealed', () => expect(unseal(PLAIN, KEY)).toBeUndefined());
