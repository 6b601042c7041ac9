import { createCipheriv } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../../src/index.js';
import { githubToken, madeUp, seededBytes } from '../../support/secrets.js';

function redact(value) {
  const { output, replacements } = redactCassette(JSON.stringify(value));
  expect(replacements).not.toEqual([]);
  expect(checkCassette(output).findings).toEqual([]);
  return JSON.parse(Buffer.from(output).toString());
}

const json = (encoded) => JSON.parse(Buffer.from(encoded, 'base64').toString());
const url64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const token = (header, claims) => `${url64(header)}.${url64(claims)}.${madeUp('signature', 43)}`;
const base32 = (seed, length) =>
  [...seededBytes(seed, length)].map((byte) => 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'[byte % 32]).join('');

describe('a key that the client decodes', () => {
  const sizes = [16, 24, 32].flatMap((bytes) => ['base64', 'base64url', 'hex'].map((encoding) => [bytes, encoding]));
  test.each(sizes)('of %i bytes in %s still fits its cipher, and differs from another', (bytes, encoding) => {
    const keys = ['a', 'b'].map((seed) => ({ encryption_key: seededBytes(seed, bytes).toString(encoding) }));
    const [first, second] = redact(keys).map(({ encryption_key: key }) => Buffer.from(key, encoding));
    expect(() => createCipheriv(`aes-${bytes * 8}-cbc`, first, Buffer.alloc(16))).not.toThrow();
    expect(second).toHaveLength(bytes);
    expect(second).not.toEqual(first);
  });

  test('passes over the stand-ins that are there', () => {
    for (const encoding of ['base64', 'hex']) {
      const key = (seed) => ({ encryption_key: seededBytes(seed, 32).toString(encoding) });
      const [earlier] = redact([key('a')]);
      const [kept, fresh] = redact([earlier, key('b')]);
      expect(kept).toEqual(earlier);
      expect(fresh).not.toEqual(earlier);
    }
  });

  test('to text gets text of the same length', () => {
    const key = redact({ api_key: Buffer.from(madeUp('text', 32)).toString('base64') }).api_key;
    expect(Buffer.from(key, 'base64').toString()).toBe('REDACTED-api-key-xxxxxxxxxxxxxxx');
  });

  test('of no usual size gives the same stand-in when rotated', () => {
    const session = (bytes) => ({ sessionToken: seededBytes('session', bytes).toString('base64') });
    expect(redact(session(301))).toEqual(redact(session(314)));
  });

  test.each([
    [base32('a', 32), /^REDACTEDA{24}$/],
    [`${base32('b', 26)}======`, /^REDACTEDA{18}======$/],
    [base32('c', 32).toLowerCase(), /^redacteda{24}$/],
  ])('in base32 stays base32 (%#)', (secret, standIn) => {
    const result = redact({ totp_secret: secret, copy: `otpauth://totp/shop?secret=${secret}&digits=6` });
    expect(result.totp_secret).toMatch(standIn);
    expect(new URL(result.copy).searchParams.get('secret')).toBe(result.totp_secret);
  });

  test('keeps the URL encoding around it, once', () => {
    const key = seededBytes('account', 64).toString('base64');
    const target = `AccountEndpoint=https://shop.documents.test:443/;AccountKey=${key};`;
    const { form } = redact({ form: new URLSearchParams({ name: 'backups', target }).toString() });
    expect(new URLSearchParams(form).get('target')).toMatch(/^AccountEndpoint=[^;]+;AccountKey=[A-Z]{86}==;$/);
    expect(redact({ account_key: encodeURIComponent(key) }).account_key).toMatch(/^[A-Z]{86}%3D%3D$/);
  });
});

describe('a token that the client takes apart', () => {
  test('in base64 of JSON keeps its members and its expiry', () => {
    const content = (seed) => ({ payload: madeUp(seed, 60), version: 2, expiration: 1900000000 });
    const tokens = ['a', 'b'].map((seed) => ({ token: Buffer.from(JSON.stringify(content(seed))).toString('base64') }));
    const [first, second] = redact(tokens).map((each) => each.token);
    expect(json(first)).toEqual({ payload: 'REDACTED-token', version: 0, expiration: 1900000000 });
    expect(json(second).payload).toBe('REDACTED-token-b');
    expect(first.length % 4).toBe(0);
  });

  test.each(['', '?', 'SharedAccessSignature '])('as a SAS token after %j loses only its signature', (start) => {
    const fields = 'sv=2024-11-04&sp=rl&se=2030-01-01T00%3A00%3A00Z';
    const signature = encodeURIComponent(seededBytes('sas', 32).toString('base64'));
    const { sasToken } = redact({ sasToken: `${start}${fields}&sig=${signature}` });
    expect(sasToken.replace(/sig=REDACTED-[a-z-]+$/, '')).toBe(`${start}${fields}&`);
  });

  test('of a bot has digits before its colon', () => {
    const url = `https://api.telegram.org/bot${7_000_000_321}:AA${madeUp('bot', 33)}/getMe`;
    expect(redact({ url }).url).toBe('https://api.telegram.org/bot99900001:REDACTED-telegram-token/getMe');
  });

  test('as a JWT keeps iss, aud and kid', () => {
    const claims = { iss: 'https://login.shop.test/', aud: ['web', 'app'], sub: 'u-20417', exp: 1900000000 };
    const [header, payload] = redact({ id_token: token({ alg: 'RS256', kid: 'shop-a' }, claims) }).id_token.split('.');
    expect(json(header)).toEqual({ alg: 'RS256', typ: 'JWT', kid: 'shop-a' });
    expect(json(payload)).toEqual({ ...claims, sub: 'REDACTED' });
  });

  test('as a JWT keeps none of them that is itself a finding, in the file or in the report', () => {
    const key = madeUp('issuer', 24);
    const signed = token({ alg: 'HS256', kid: githubToken() }, { iss: key, aud: 'ada@mailbox.org' });
    const { replacements } = redactCassette(JSON.stringify({ api_key: key, signed }));
    const [header, payload] = replacements.find(({ rule }) => rule === 'jwt').standIn.split('.');
    expect({ ...json(header), ...json(payload) }).toEqual({
      alg: 'HS256',
      typ: 'JWT',
      iss: 'REDACTED',
      aud: 'redacted@example.com',
    });
  });
});
