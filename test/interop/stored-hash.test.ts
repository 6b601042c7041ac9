import { describe, expect, test } from 'vitest';
import { OWN } from './support/login-flow.js';
import { prove } from './support/proof.js';

const [BODY, , , , PATH] = Object.keys(OWN);

test.each(['Polly', 'Reel'])("%s still matches the test's own secrets, with no note", async (recorder) => {
  expect(await prove(recorder, { own: OWN, sendsBack: false })).toEqual([]);
});

test('Polly replays a login once it is recorded with the printed setting', async () => {
  expect(await prove('Polly', { own: OWN })).toEqual(['record again', 'rehash']);
});

test.each([
  ['Polly', []],
  ['Polly', ['matchRequestsBy: { headers: false }']],
  ['Reel', []],
])("with --rehash, %s replays a login and the test's own secrets as it was set up: %j", async (recorder, settings) => {
  expect(await prove(recorder, { own: OWN, settings, flags: ['--rehash'] })).toEqual([]);
});

describe('Reel', () => {
  test('replays a login with the printed first line', async () => {
    expect(await prove('Reel', {})).toEqual(['first line', 'rehash']);
  });

  test("then needs stand-ins for the test's own secrets too", async () => {
    expect(await prove('Reel', { own: OWN })).toEqual([BODY, PATH, 'first line', 'rehash']);
  });

  test.each([
    [{ mode: 'exact' }, [BODY, PATH]],
    [{ mode: 'ignore-fields', ignore_fields: ['password'] }, [PATH]],
  ])('compares the stored request with %j', async (match, needs) => {
    expect(await prove('Reel', { own: OWN, firstLine: JSON.stringify({ _meta: { match } }) })).toEqual(needs);
  });
});
