import { describe, expect, test } from 'vitest';
import { redactCassette } from '../../src/index.js';
import { isDummy, isToyPassword } from '../../src/scan/dummies.js';
import { blocks, verdicts } from '../support/scanning.js';
import { jwt, madeUp, seededBytes } from '../support/secrets.js';

const list = (text) => text.trim().split(/\s+/);
const base64 = (text) => Buffer.from(text).toString('base64');
const asKey = (value) => ({ api_key: value, headers: { Authorization: `Bearer ${value}` } });
const prefixed = (prefix, tail) => prefix + tail;

const DUMMY_KEYS = {
  'words with a marker': list(`
    __ACME_TEST_BEARER_2 myServiceKey fake-billing-token-v2 INVALID_ACCESS_TOKEN_123 TestOAuthToken01 notarealapikey
    testacmetoken some.other.token dummy_sqs_key expired-session-7 right_token sk-ambient-key e2e-test-token
    thisIsAFakeRefreshTokenForTheUnitTests mysupersecretkey123 vcr-recorded-credential test_key_9f8e7d shop-secret-2024
    refresh-2 sk-1234 s3cr3t-t0k3n hogehoge`),
  'runs, sequences and keyboard walks': list(`
    kjsdhfkjsdhf wxyz5678 5555555-cccccccccccc abc123 abc123def456ghi789 0123456789abcdef0123456789abcdef qwertyuiop asdfasdfasdf
    1qaz2wsx3edc a1b2c3d4e5f6 aabbccddeeff00112233 deadbeefdeadbeef 9876543210 AbCdEfGh12345678 acme-1234567890
    aaaaaaaa-bbbb-cccc-dddd-eeeeeeeeeeee 00000000-0000-4000-8000-000000000001 12345678-1234-1234-1234-123456789012`),
  "a vendor's prefix before either": [
    prefixed('ghp_', 'a'.repeat(36)),
    prefixed('sk_test_', '1234567890abcdefghijklmn'),
    prefixed('sk-ant-', 'api03-test-key-for-the-unit-tests'),
    prefixed('xoxb-', '123456789012-1234567890123-abcdefghijklmnopqrstuvwx'),
    prefixed('AKIA', 'ABCDEFGHIJKLMNOP'),
    prefixed('AIza', 'SyDummyKeyForTesting1234567890abcde'),
  ],
  'base64 of plain words': ['open the garden gate', 'not-a-real-key', 'marmalade', 'client:secret'].map(base64),
  'a JWT with no real signature': [jwt({ sub: '7' }).replace(/[^.]+$/, 'fake-signature')],
};

describe.each(Object.entries(DUMMY_KEYS))('%s', (_kind, values) => {
  test('is no finding, and stays', () => {
    expect(values.filter((value) => verdicts(asKey(value)).length > 0)).toEqual([]);
    const document = JSON.stringify(values.map(asKey));
    expect(redactCassette(document).replacements).toEqual([]);
  });
});

test('a dummy password is no finding', () => {
  const values = list('wrongpassword test_password MyTestPassword1 fake-mailbox-login not-my-secret');
  expect(values.filter((password) => verdicts({ password }).length > 0)).toEqual([]);
});

test('a toy password does not block, and is still replaced', () => {
  for (const password of list(
    'hunter2 password123 P@ssw0rd! admin123 letmein 123456 qwerty s3cr3t Welcome1 abcd1234 shop_password adaPassword Hello123 MyPass77 Example@99',
  )) {
    expect(verdicts({ password }), password).toEqual(['pii toy-password']);
    expect(Buffer.from(redactCassette(JSON.stringify({ password })).output).toString()).not.toContain(password);
  }
});

test('passwords and passphrases that people choose still block', () => {
  const values = [
    ...list(`
      MyDogRex2019! myLittlePony88 Summer2024! Test@Acme2023 tr0ub4dor purple-test-walrus-canyon my-secret-garden-1987
      AcmePassword1! Jennifer1234 Acme123456 sunflower Welcome2Acme notMyFirstRodeo contest-winner monkeybusiness
      SecretSquirrel7 Admin@2031 KeyLargo#55 badger-mushroom-snake Passw0rd4Jenkins TestPilot1947
      Mockingbird stubbornmule fakeFrank77 Dummy4Life пароль-123`),
    'correct horse battery staple',
    'my cat hates wet grass',
    'my favourite little secret',
    base64('marmalade sandwiches'),
  ];
  expect(values.filter((password) => !blocks({ password }))).toEqual([]);
  expect(values.filter((secret) => !blocks({ webhook_secret: secret }))).toEqual([]);
});

test('so do keys that the owner of a server chose', () => {
  const values = list('MyDogRex2019 Test@Acme2023 purple-test-walrus-canyon my-cat-ate-seven-lizards');
  expect(values.filter((value) => !blocks({ master_key: value }))).toEqual([]);
});

test('a marker beside a random value proves nothing', () => {
  const values = ['sk_test_', 'test_', 'test-api-key-', 'fake', 'my', 'abcdef123456', '0'.repeat(12)].flatMap(
    (marker) => [
      marker + madeUp(marker, 24),
      madeUp(marker, 16, 'hex') + marker,
      madeUp(marker, 9) + marker + madeUp(`${marker}2`, 9),
    ],
  );
  values.push(base64(`shop:${madeUp('basic', 14)}`), base64('ada:sunflower'), base64(madeUp('inner', 32, 'hex')));
  expect(values.filter((value) => !blocks({ api_key: value }))).toEqual([]);
});

const LOWER = 'abcdefghijklmnopqrstuvwxyz';
const DIGITS = '0123456789';
const ALNUM = LOWER + LOWER.toUpperCase() + DIGITS;
const ALPHABETS = {
  hex: `${DIGITS}abcdef`,
  base32: `${LOWER.toUpperCase()}234567`,
  base36: LOWER + DIGITS,
  letters: LOWER,
  alnum: ALNUM,
  base64: `${ALNUM}+/`,
  url64: `${ALNUM}-_`,
  digits: DIGITS,
};

function randomKeys(symbols, length, count) {
  const bytes = seededBytes(`${symbols}${length}`, length * count);
  const text = Array.from(bytes, (byte) => symbols[byte % symbols.length]).join('');
  return text.match(new RegExp(`.{${length}}`, 'g'));
}

const RUNS = Number(process.env.CASSETTE_KEYS ?? 150);
const isExcused = (key) => isDummy(key, false) || isDummy(key, true) || isToyPassword(key);

test.each([
  ['alone', '', [12, 16, 20, 24, 32, 40, 64], 1 / 10_000],
  ['after a marker', 'sk_test_', [16, 24, 32], 1 / 1000],
  ['that are short', '', [6, 8, 10], 1 / 500],
])('random keys %s are hardly ever excused', (_where, prefix, lengths, limit) => {
  const keys = Object.values(ALPHABETS).flatMap((symbols) =>
    lengths.flatMap((length) => randomKeys(symbols, length, RUNS)),
  );
  const excused = keys.filter((key) => isExcused(prefix + key));
  if (process.env.CASSETTE_KEYS) console.log(`${excused.length} of ${keys.length}`, excused.slice(0, 40).join(' '));
  expect(excused.length / keys.length, excused.join(' ')).toBeLessThanOrEqual(limit);
});
