import { createHash } from 'node:crypto';

const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const ALNUM = `${UPPER}${UPPER.toLowerCase()}0123456789`;
const ALPHABETS = {
  alnum: ALNUM,
  base32: `${UPPER}234567`,
  lower32: `${UPPER.toLowerCase()}234567`,
  base64: `${ALNUM}+/`,
  url64: `${ALNUM}-_`,
  hex: '0123456789abcdef',
  digits: '123456789',
};

export const seededBytes = (seed, length) => createHash('shake256', { outputLength: length }).update(seed).digest();

/** The same made-up text for the same seed. */
export function madeUp(seed, length = 32, alphabet = 'alnum') {
  const symbols = ALPHABETS[alphabet];
  return Array.from(seededBytes(seed, length), (byte) => symbols[byte % symbols.length]).join('');
}

export const openaiKey = (seed = 'openai') => ['sk', 'proj', madeUp(seed, 48)].join('-');

export const githubToken = (seed = 'github') => ['ghp', madeUp(seed, 36)].join('_');

export function jwt(claims) {
  const segments = [{ alg: 'RS256', kid: madeUp('kid') }, claims].map((part) => Buffer.from(JSON.stringify(part)));
  return [...segments, seededBytes('signature', 64)].map((bytes) => bytes.toString('base64url')).join('.');
}

/** Fills a rule sample's `{{alphabet:length}}` and `{{text:literal}}` slots. */
export const fillSample = (text, seed) =>
  text.replace(/\{\{(\w+):(\w+)\}\}/g, (_, kind, size, at) =>
    kind === 'text' ? size : madeUp(`${seed}${at}`, Number(size), kind),
  );
