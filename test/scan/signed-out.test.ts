import { describe, expect, test } from 'vitest';
import { redactCassette } from '../../src/index.js';
import { sandbox } from '../support/sandbox.js';
import { blocks, recording, verdicts } from '../support/scanning.js';
import { madeUp } from '../support/secrets.js';

const SESSION = madeUp('session');
const CSRF = madeUp('csrf');
const SIGN_IN = '<nav><a href="/login">Log in</a></nav>';
const sending = { sent: { Cookie: `PHPSESSID=${SESSION}` } };
const login = { url: '/enter', data: 'name=ada&password=%3CPW%3E' };

const setting = (body, call = {}) => ({
  got: { 'Content-Type': 'text/html', 'Set-Cookie': `PHPSESSID=${SESSION}; HttpOnly` },
  body,
  ...call,
});

describe('a session cookie', () => {
  test.each([
    ['a page that offers to sign in', setting(SIGN_IN)],
    ['such a page, and sent back to the next', setting(SIGN_IN), { url: `/search;s=${SESSION}`, ...sending }],
    ['a refusal', setting('', { status: 401, ...login })],
  ])('from %s does not block, and is still replaced', (_where, ...calls) => {
    expect(verdicts(recording(...calls))).toEqual(['pii anonymous-session']);
    expect(Buffer.from(redactCassette(recording(...calls)).output).toString()).not.toContain(SESSION);
  });

  test.each([
    ['an API, whose credentials may have been filtered out', setting({ help: 'log in' })],
    ['a page that does not offer to sign in', setting('<a href="/">Home</a>')],
    ['a page that also offers to sign out', setting(`${SIGN_IN}<a href="/logout">Leave</a>`)],
    ['a request with credentials', setting(SIGN_IN, { sent: { Authorization: '<AUTH>' } })],
    ['the page before a login', setting(SIGN_IN), { ...login, ...sending }],
    ['the page before a request with a key', setting(SIGN_IN), { url: '/?api_key=%3CKEY%3E', ...sending }],
    ['the client, before any page', sending, setting(SIGN_IN)],
    ['a refusal, and then sent', setting('', { status: 401 }), sending],
  ])('from %s blocks', (_where, ...calls) => expect(blocks(recording(...calls))).toBe(true));

  test('blocks in both files if another signs in with it', () => {
    const folder = sandbox({ 'a.yaml': recording(setting(SIGN_IN)), 'b.yaml': recording({ ...login, ...sending }) });
    expect(folder.json(['check']).findings.map((finding) => finding.class)).toEqual(['secret', 'secret']);
  });
});

describe('a CSRF token', () => {
  const issuing = { got: { 'Set-Cookie': `csrftoken=${CSRF}` }, body: `<meta name="csrf-token" content="${CSRF}">` };
  const using = { url: '/search', data: 'q=tea', sent: { 'X-CSRFToken': CSRF, 'X-Echo': CSRF } };

  test('that the server gave out does not block, and is replaced everywhere', () => {
    expect(verdicts(recording(issuing, using))).toEqual(['pii csrf-token']);
    expect(Buffer.from(redactCassette(recording(issuing, using)).output).toString()).not.toContain(CSRF);
  });

  test.each([
    ['the client had it first', using, issuing],
    ['it came in answer to a POST', { ...issuing, data: 'step=1' }],
    ['there is a login', issuing, login],
    ['it is also an access token', issuing, { url: `/me?access_token=${CSRF}` }],
  ])('blocks if %s', (_why, ...calls) => expect(blocks(recording(...calls))).toBe(true));
});
