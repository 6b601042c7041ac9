import { expect, test } from 'vitest';
import { OWN } from './support/login-flow.js';
import { prove } from './support/proof.js';

const [BODY, BASIC, HEADER, QUERY, PATH] = Object.keys(OWN);

/** Recorders that are programs of their own, and the secrets whose stand-ins the test must send. */
const NEEDS = {
  Mountebank: [BODY, BASIC, HEADER, QUERY, PATH],
  Playwright: [BODY, QUERY, PATH],
  WireMock: [BODY, BASIC, HEADER, QUERY, PATH],
};

test.each(Object.entries(NEEDS))('%s replays a redacted login with the printed advice', async (recorder, needs) => {
  expect(await prove(recorder, { own: OWN }, { replaysOnce: true })).toEqual(needs);
});
