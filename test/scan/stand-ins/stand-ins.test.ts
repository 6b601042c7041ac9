import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../../src/index.js';
import { githubToken, jwt, madeUp, openaiKey, seededBytes } from '../../support/secrets.js';

function redact(value) {
  const { output } = redactCassette(JSON.stringify(value));
  expect(checkCassette(output).findings).toEqual([]);
  return JSON.parse(Buffer.from(output).toString());
}

const base64 = (text) => Buffer.from(text).toString('base64');
const decoded = (text) => Buffer.from(text, 'base64').toString();

describe('stand-ins', () => {
  test('count through the letters, one for each value', () => {
    const keys = Array.from({ length: 28 }, (_, index) => openaiKey(`${index}`));
    const result = redact([...keys, keys[1]]);
    expect([0, 1, 25, 26, 27, 28].map((index) => result[index].replace('REDACTED-openai-key', ''))).toEqual([
      '',
      '-b',
      '-z',
      '-aa',
      '-ab',
      '-b',
    ]);
  });

  test('pass over those already there', () => {
    expect(
      redact([openaiKey('a'), openaiKey('b'), 'REDACTED-openai-key-b', base64('it is REDACTED-openai-key')]).slice(
        0,
        2,
      ),
    ).toEqual(['REDACTED-openai-key-c', 'REDACTED-openai-key-d']);
    expect(redact(['redacted@example.com', 'ada@mailbox.io'])[1]).toBe('redacted-b@example.com');
  });

  test('are the same after a key is rotated', () => {
    const recorded = (seed) => ({
      a: openaiKey(seed),
      password: madeUp(seed, seed.length + 9),
      b: base64(`key ${githubToken(seed)}`),
    });
    expect(redact(recorded('old'))).toEqual(redact(recorded('rotated')));
  });

  test('parse as the original did', () => {
    const result = redact({
      email: 'ada@mailbox.io',
      phone: '+442079460958',
      pin: 48213,
      card: { number: '4539148803436467' },
      iban: 'GB82WEST12345698765432',
      account_key: seededBytes('key', 64).toString('base64'),
      headers: [
        `Authorization: Basic ${base64(`app:${madeUp('p')}`)}`,
        `Proxy-Authorization: Basic ${base64(`${madeUp('u')}:`)}`,
      ],
    });
    expect(result).toMatchObject({
      email: 'redacted@example.com',
      phone: '+12025550100',
      pin: 99900001,
      card: { number: '4000000000000002' },
    });
    expect(BigInt(`${result.iban.slice(4)}1314${result.iban.slice(2, 4)}`) % 97n).toBe(1n);
    expect(result.account_key).toBe(`${'REDACTED'.padEnd(86, 'A')}==`);
    expect(result.headers.map((line) => decoded(line.split(' ')[2]))).toEqual([
      'app:REDACTED-password',
      'REDACTED-token:',
    ]);
  });

  test('for a JWT keep exp and the shape of the claims', () => {
    const claims = {
      sub: 'user-7',
      email: 'ada@mailbox.io',
      roles: ['owner', 'billing'],
      iat: 1700000000,
      exp: 1900000000,
    };
    const [first, second] = redact([jwt(claims), jwt({ ...claims, sub: 'user-8' })]);
    const [header, payload, signature] = first.split('.');
    expect(JSON.parse(decoded(header))).toEqual({ alg: 'RS256', typ: 'JWT', kid: madeUp('kid') });
    expect(JSON.parse(decoded(payload))).toEqual({
      sub: 'REDACTED',
      email: 'redacted@example.com',
      roles: ['REDACTED'],
      iat: 0,
      exp: 1900000000,
    });
    expect([signature, second.split('.')[2]]).toEqual(['REDACTED-jwtAAAAAAAA', 'REDACTED-jwt-bAAAAAA']);
  });

  test('keep their length in unknown framing, and are then the same everywhere', () => {
    const values = [
      githubToken(),
      jwt({ exp: 1 }),
      'ada.lovelace@mailbox.io',
      `https://a.test/?password=a%40${madeUp('p', 9)}`,
    ];
    const bytes = `\0\x01${values.join('\0')}\0`;
    const result = redact({ bytes: base64(bytes), copy: values[0] });
    const pieces = decoded(result.bytes).slice(2, -1).split('\0');
    expect(pieces.map((piece) => piece.length)).toEqual(values.map((value) => value.length));
    expect(pieces.filter((piece) => values.includes(piece))).toEqual([]);
    expect(result.copy).toBe(pieces[0]);
  });
});

describe('copies', () => {
  test('are replaced before and after the find, in any spelling', () => {
    const password = 'p@ss w0rd&X9';
    const copies = [
      `was ${password}.`,
      `https://a.test/?q=${encodeURIComponent(password)}`,
      'got p%40ss+w0rd%26X9 back',
      'or p@ss w0rd&amp;X9 here',
    ];
    expect(redact({ copies, password }).copies).toEqual([
      'was REDACTED-password.',
      'https://a.test/?q=REDACTED-password',
      'got REDACTED-password back',
      'or REDACTED-password here',
    ]);
  });

  test.each(['admin', 'postgres', 'password123', '1234'])('of the short or common %s are not', (password) => {
    const note = `administrator ${password} x${password}`;
    expect(redact({ client_secret: password, note })).toEqual({
      client_secret: expect.stringMatching(/^(?:REDACTED-secret|99900001)$/),
      note,
    });
  });

  test('take the whole of a password with punctuation', () => {
    expect(redact(['A=1\nDB_PASSWORD=Xk29ab&Zq(81\n', 'GET /in?user=a&password=Xk9ab!Zq81 failed'])).toEqual([
      'A=1\nDB_PASSWORD=REDACTED-password\n',
      'GET /in?user=a&password=REDACTED-password-b failed',
    ]);
  });
});

test('the library refuses what it cannot read', async () => {
  const library = await import('../../../src/index.js');
  expect(() => redactCassette('{"a": ', { fileName: 'a.json' })).toThrow(library.CassetteError);
  expect(checkCassette('{"a": ', { fileName: 'a.json' }).errors).toEqual(['line 1: not valid JSON: it ends too early']);
});
