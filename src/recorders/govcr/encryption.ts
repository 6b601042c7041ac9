import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Aes from '@noble/ciphers/aes.js';
import type * as ChaCha from '@noble/ciphers/chacha.js';
import { CassetteError } from '../../document/errors.js';
import type { Unsealed } from '../../model/recorder.js';

interface Cipher {
  keySizes: number[];
  nonceSize: number;
  start(key: Buffer, nonce: Buffer): Record<'encrypt' | 'decrypt', (data: Buffer) => Uint8Array>;
}

/** By the name in a file's header. The library is loaded on first use, which most runs never reach. */
const CIPHERS = new Map<string, Cipher>([
  [
    'aesgcm',
    {
      keySizes: [16, 32],
      nonceSize: 12,
      start(key, nonce) {
        const { gcm }: typeof Aes = createRequire(import.meta.url)('@noble/ciphers/aes.js');
        return gcm(key, nonce);
      },
    },
  ],
  // Despite the name, it is the variant with the long nonce, which Node's crypto lacks.
  [
    'chacha20poly1305',
    {
      keySizes: [32],
      nonceSize: 24,
      start(key, nonce) {
        const { xchacha20poly1305 }: typeof ChaCha = createRequire(import.meta.url)('@noble/ciphers/chacha.js');
        return xchacha20poly1305(key, nonce);
      },
    },
  ],
]);

const TAG_BYTES = 16;

export const markerOf = (stored: Buffer): string | undefined =>
  /^\$ENC(?::V\d+)?\$/.exec(stored.toString('latin1', 0, 12))?.[0];

/** After its marker, version 2 names the cipher. Both versions then give the nonce. Each follows a byte with its length. */
function readHeader(stored: Buffer): { kind: string; nonceAt: number; dataAt: number } {
  const marker = markerOf(stored) ?? '';
  const isFirst = marker === '$ENC$';
  if (!isFirst && marker !== '$ENC:V2$')
    throw new CassetteError("it is encrypted in a version of govcr's format that is not known");
  const endOfField = (at: number): number => at + 1 + (stored[at] ?? 0);
  const kindEnd = isFirst ? marker.length : endOfField(marker.length);
  const dataAt = endOfField(kindEnd);
  if (dataAt + TAG_BYTES > stored.length) throw new CassetteError('the encrypted cassette is cut short');
  return {
    kind: isFirst ? 'aesgcm' : stored.toString('latin1', marker.length + 1, kindEnd),
    nonceAt: kindEnd + 1,
    dataAt,
  };
}

/** govcr takes every byte of the key file for the key. */
function checkKey(key: Buffer, kind: string, { keySizes }: Cipher): void {
  if (keySizes.includes(key.length)) return;
  const hasLineEnd = keySizes.includes(key.toString('latin1').replace(/\r?\n$/, '').length);
  throw new CassetteError(
    `the key file holds ${key.length} bytes, and ${kind} takes ${keySizes.join(' or ')}${hasLineEnd ? '; remove its line end' : ''}`,
  );
}

export function decrypt(stored: Buffer, key: Buffer): Unsealed {
  const { kind, nonceAt, dataAt } = readHeader(stored);
  const cipher = CIPHERS.get(kind);
  if (!cipher) throw new CassetteError(`it is encrypted with a cipher other than ${[...CIPHERS.keys()].join(' and ')}`);
  if (dataAt - nonceAt !== cipher.nonceSize) throw new CassetteError("the encrypted cassette's header is damaged");
  checkKey(key, kind, cipher);
  const seal = (content: Buffer): Buffer => {
    // Using a nonce twice would give away what the edit removed.
    const nonce = randomBytes(cipher.nonceSize);
    return Buffer.concat([stored.subarray(0, nonceAt), nonce, cipher.start(key, nonce).encrypt(content)]);
  };
  const opened = cipher.start(key, stored.subarray(nonceAt, dataAt));
  try {
    return { content: Buffer.from(opened.decrypt(stored.subarray(dataAt))), seal };
  } catch {
    throw new CassetteError('the key does not decrypt it: it is the wrong key, or the file is damaged');
  }
}
