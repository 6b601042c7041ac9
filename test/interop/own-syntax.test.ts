import { describe, expect, test } from 'vitest';
import { OWN } from './support/login-flow.js';
import { prove } from './support/proof.js';

const [BODY, , , QUERY, PATH] = Object.keys(OWN);

/** The advice that each recorder needs: a setting, or the stand-in for the secret at a pointer. */
const NEEDS = {
  responses: [QUERY, PATH],
  mitmproxy: [BODY, PATH, 'setting'],
  talkback: [BODY, PATH, 'setting', 'setting'],
};

describe.each(Object.entries(NEEDS))('%s', (recorder, needs) => {
  test('replays a redacted login as it is, with no note', async () => {
    expect(await prove(recorder, {})).toEqual([]);
  });

  test("needs exactly the printed advice for the test's own secrets", async () => {
    expect(await prove(recorder, { own: OWN })).toEqual(needs);
  });
});
