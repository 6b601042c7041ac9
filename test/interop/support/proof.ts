import { expect } from 'vitest';
import { adviceIn } from './advice.js';
import { Miss } from './driver.js';
import { loginFlow, OWN } from './login-flow.js';
import { record } from './recording.js';
import { EXPIRY, ISSUED, KEY_PIECES, shopServer } from './shop.js';

const STAND_IN = expect.stringMatching(/^REDACTED[a-z-]+$/);
const EMAIL = expect.stringMatching(/^[a-z-]+@example\.com$/);

/** What the live server gave, with a usable stand-in for each secret and nothing else changed. */
const withStandIns = (seen) => ({
  ...seen,
  login: {
    ...seen.login,
    access_token: STAND_IN,
    refresh_token: STAND_IN,
    id_token: expect.stringMatching(/^eyJ[\w-]+\.[\w-]+\.REDACTED[\w-]+$/),
    cookie: expect.stringMatching(/^session=REDACTED[a-z-]+; Path=\/; HttpOnly$/),
  },
  claims: { sub: 'REDACTED', email: EMAIL, exp: EXPIRY },
  orders: { ...seen.orders, email: EMAIL, webhook_secret: STAND_IN },
  chat: { ...seen.chat, text: 'Your key is REDACTED-openai-key. Keep it safe.' },
});

/** A stream holds its key only in pieces. */
const { streamedKey, ...whole } = ISSUED;
const STORED = [...Object.values(whole), ...KEY_PIECES];

async function recordAndRedact(recorder, { firstLine, flags, ...flow }, settings = []) {
  const recording = await record(recorder, shopServer(), (send) => loginFlow(send, flow), settings);
  if (firstLine) recording.prepend(firstLine);
  expect(recording.shown(STORED)).toEqual(STORED);
  const report = recording.redact(flags);
  const secrets = [...STORED, streamedKey, ...Object.values(OWN)];
  expect(recording.shown(secrets)).toEqual([]);
  expect(secrets.filter((secret) => report.includes(secret))).toEqual([]);
  return { recording, advice: adviceIn(report) };
}

/**
 * Records the login flow, redacts it and replays it, following whatever `redact` printed. The replay must succeed with
 * all of that advice and miss without any one piece of it. Returns the kinds of advice. A program that is slow to start
 * `replaysOnce`, with all of it.
 */
export async function prove(recorder, flow, { replaysOnce = false } = {}) {
  const { recording, advice: printed } = await recordAndRedact(recorder, flow, flow.settings);
  // Rehashing takes the place of all the rest, and is proved by passing its flag.
  const advice = printed.filter(({ kind }) => kind !== 'rehash');

  async function replayWith(followed) {
    const settings = [...(flow.settings ?? []), ...followed.flatMap(({ setting }) => setting ?? [])];
    const own = flow.own && Object.assign({}, flow.own, ...followed.map(({ values }) => values));
    const firstLine = followed.find((piece) => piece.firstLine)?.firstLine;
    const isRecordedAgain = followed.some(({ kind }) => kind === 'record again');
    const { seen, replay } = isRecordedAgain ? (await recordAndRedact(recorder, flow, settings)).recording : recording;
    const replayed = await replay((send) => loginFlow(send, { ...flow, own }), { settings, firstLine });
    expect(replayed).toEqual(withStandIns(seen));
    expect(replayed.login.access_token).not.toBe(replayed.login.refresh_token);
  }

  await replayWith(advice);
  for (const withheld of replaysOnce ? [] : advice) {
    const rest = advice.filter((piece) => piece !== withheld);
    await expect(replayWith(rest), `without ${withheld.kind}`).rejects.toThrow(Miss);
  }
  return printed.map(({ kind }) => kind).sort();
}
