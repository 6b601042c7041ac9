import { createECDH, generateKeyPairSync } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { redactCassette } from '../../src/index.js';
import { readCassette } from '../../src/recorders/recognise.js';
import { knownAcross, scanCassette } from '../../src/scan/scan.js';
import { blocks, recording, verdicts } from '../support/scanning.js';
import { githubToken, madeUp, seededBytes } from '../support/secrets.js';

const ID = madeUp('id');
const HEX = madeUp('hex', 32, 'hex');
const GOOGLE = ['AIza', madeUp('google', 35)].join('');
const TWO_YEARS = 'Max-Age=63072000';
const DATE = 'Mon, 02 Mar 2020 10:00:00 GMT';

describe('cookies', () => {
  const setting = (cookie, call = {}) => ({ ...call, got: { Date: DATE, 'Set-Cookie': cookie } });

  test.each(['loid', 'BrowserId', 'shop_consent', 'ncbi_sid', '__Secure-ROLLOUT_TOKEN', 'x-device-id'])(
    '%s is known by name',
    (name) => expect(verdicts(recording({ sent: { Cookie: `${name}=${ID}` } }))).toEqual(['pii tracking-cookie']),
  );

  test.each([
    `${TWO_YEARS}; HttpOnly`,
    'Max-Age=31536000',
    'expires=Wed, 02 Mar 2022 10:00:00 GMT',
    'Path=/; Expires=Wednesday, 02-Mar-22 10:00:00 GMT; HttpOnly',
    'expires=Fri, 01-Jan-2055 00:00:00 GMT',
  ])('a life of %s marks a visitor, also where the cookie is sent', (life) => {
    const cassette = recording(setting(`bx=${ID}%3D; ${life}`, { sent: { Cookie: `bx=${madeUp('earlier')}` } }), {
      sent: { Cookie: `theme=dark; bx=${ID}%3D` },
    });
    expect(verdicts(cassette)).toEqual(['pii visitor-cookie']);
    expect(Buffer.from(redactCassette(cassette).output).toString()).not.toContain(ID);
  });

  test("a HAR's list of cookies gives the life too", () => {
    const response = {
      status: 200,
      headers: [],
      cookies: [{ name: 'bx', value: ID, expires: '2023-01-01T00:00:00Z' }],
    };
    const request = { method: 'GET', url: 'https://shop.test/', headers: [] };
    const log = { version: '1.2', entries: [{ startedDateTime: '2020-03-02T10:00:00Z', request, response }] };
    expect(verdicts({ log })).toEqual(['pii visitor-cookie']);
  });

  test.each([
    ['a short life', setting(`bx=${ID}; Max-Age=86400`)],
    ['no life, and never sent back', setting(`bx=${ID}`)],
    ['a year, hidden from scripts', setting(`bx=${ID}; Max-Age=31536000; HttpOnly`)],
    ["the next cookie's life", setting(`bx=${ID}; Path=/, lang=en; ${TWO_YEARS}`)],
    ['an expiry soon after the recording', setting(`bx=${ID}; expires=Mon, 09 Mar 2020 10:00:00 GMT`)],
    ['set by a login', setting(`bx=${ID}; ${TWO_YEARS}`, { url: '/enter', data: 'name=ada&password=%3CPW%3E' })],
    ['a value that is also a token', { ...setting(`bx=${ID}; ${TWO_YEARS}`), body: { access_token: ID } }],
    ['set by a callback', setting(`bx=${ID}; ${TWO_YEARS}; HttpOnly`, { url: '/from/github/callback?state=1' })],
    ['set by a new session', setting(`bx=${ID}; ${TWO_YEARS}; HttpOnly`, { url: '/sessions', data: 'mail=ada' })],
    ['signed, as Rails signs an id', setting(`bx=${ID}--${madeUp('mac', 40, 'hex')}; ${TWO_YEARS}`)],
    ...[
      'wordpress_sec_1f',
      '.AspNetCore.Cookies',
      'phpbb3_a1_k',
      'xs',
      'sp_dc',
      '_t',
      'NID_AUT',
      'tracking_api_key',
    ].map((name) => [name, setting(`${name}=${ID}; ${TWO_YEARS}`)]),
    ...['remember_web_59', 'wordpress_logged_in', 'li_at', '.ASPXAUTH', 'SAPISID', 'shop_user', 'tracker_session'].map(
      (name) => [name, setting(`${name}=${ID}; ${TWO_YEARS}`)],
    ),
  ])('still a secret: %s', (_why, call) => expect(blocks(recording(call))).toBe(true));

  test('what the page after a login sets is still a secret', () => {
    const login = { url: '/enter', data: 'password=%3CPW%3E', status: 302 };
    expect(blocks(recording(login, setting(`bx=${ID}; ${TWO_YEARS}; HttpOnly`)))).toBe(true);
  });

  test('the file that sets a cookie decides for one that only sends it', () => {
    const files = [{ sent: { Cookie: `bx=${ID}` } }, setting(`bx=${ID}; ${TWO_YEARS}`)].map((call) =>
      readCassette(Buffer.from(recording(call)), 'a.yaml'),
    );
    const known = knownAcross(files, new Map());
    const rules = files.flatMap((file) => scanCassette(file, known).claims.map(({ matches }) => matches[0].rule.id));
    expect(rules).toEqual(['visitor-cookie', 'visitor-cookie']);
  });
});

describe('values that are public by design', () => {
  const page = (body, call = {}) => ({ ...call, got: { 'Content-Type': 'text/html' }, body });
  const picture = `https://cdn.shop.test/a.jpg?w=9&signature=${ID}`;
  const beacon = `https://api.analytics.test/track?token=${HEX}`;
  const push = createECDH('prime256v1');
  push.setPrivateKey(seededBytes('push', 32));
  const der = (...kind) => generateKeyPairSync(...kind).publicKey.export({ type: 'spki', format: 'der' });

  test.each([
    ['a client id', { app_key: `481937-${HEX}.apps.googleusercontent.com` }],
    ['a publishable key', { NEXT_PUBLIC_SHOP_API_KEY: ID, accessToken: `pk.eyJ${ID}.${HEX}` }],
    ['a push key', { applicationServerKey: push.getPublicKey('base64url') }],
    ['an Ed25519 key', { signing_key: der('ed25519').toString('base64') }],
    ['an RSA key', { encryptionKey: der('rsa', { modulusLength: 1024 }).toString('base64') }],
    ["an assembly's key token", { type: `Shop, Version=4.0, PublicKeyToken=${HEX.slice(16)}` }],
    ['hashes', { token: `sha256:${HEX}${HEX}`, hashed_token: HEX }],
    ["a coin's address", { inputToken: madeUp('mint', 44, 'base32').replace(/[IO]/g, 'z') }],
    ['a postal code', { office: { street: 'Mill Road', pin: 411038 } }],
  ])('%s is no finding', (_what, body) => expect(verdicts(recording({ body }))).toEqual([]));

  test.each([
    ['a DSN', { body: { dsn: `https://${HEX}@errors.shop.test/12` } }],
    ["a page's Google key", page(`<script>var c = {apiKey: "${GOOGLE}"}</script>`)],
    ["the key in a map's script address", { url: `https://maps.googleapis.com/maps/api/js?key=${GOOGLE}` }],
    ["a browser SDK's key", page(`<script>docsearch({apiKey: '${HEX}'})</script>`)],
    ["a page's call to an analytics service", { url: beacon, sent: { Referer: 'https://shop.test/' } }],
    ['a signed picture', page(`<img src="${picture.replace('&', '&amp;')}">`), { url: picture }],
    ['metadata headers', { got: { 'X-Shop-Edge-Key': HEX, 'X-Debug-Token': ID, 'X-Signature': madeUp('sig') } }],
    ['a reporting address', { got: { 'Content-Security-Policy': `report-uri https://r.shop.test/?api_key=${HEX}` } }],
  ])('%s does not block', (_what, ...calls) => expect(verdicts(recording(...calls))).toEqual(['pii public-value']));

  test.each([
    ['a DSN with a secret', { body: { dsn: `https://${HEX}:${ID}@errors.shop.test/12` } }],
    ['a key that the client had first', { url: `/v1?key=${GOOGLE}` }, page(`<p>${GOOGLE}</p>`)],
    ['a page behind a login', page(`<p>${GOOGLE}</p>`, { sent: { Cookie: 'sessionid=REDACTED' } })],
    ['a page after a login', { url: '/login', data: 'user=ada' }, page(`<p>${GOOGLE}</p>`)],
    [
      "a user's token beside an SDK",
      page(`<script src="analytics.js"></script><script>access_token = '${HEX}'</script>`),
    ],
    ["a site's call to its own analytics", { url: beacon, sent: { Origin: 'https://app.analytics.test' } }],
    [
      'a key that writes to a search index',
      { url: 'https://a.algolia.test/1/indexes/a/batch', sent: { Origin: 'https://shop.test', 'X-Api-Key': HEX } },
    ],
    ...['X-Shop-Master-Key', 'X-Account-Meta-Temp-Url-Key', 'X-Catalog-Token', 'X-Request-Token'].map((name) => [
      `${name} in a response`,
      { got: { [name]: HEX } },
    ]),
    ['a token for public repositories', { body: { public_repo_token: HEX } }],
    ['a key as the user, with a toy password', { url: `https://${HEX}:123456@api.shop.test/` }],
    ['a key on a page, with no SDK near it', page(`<script>var apiKey = '${HEX}'</script>`)],
    ["a vendor's secret beside an SDK", page(`<script>analytics({token: '${githubToken()}'})</script>`)],
    ["a server's call to an analytics service", { url: beacon }],
    ['a signed picture from an API', { body: { url: picture } }],
    ['a signed archive on a page', page(`<a href="https://cdn.shop.test/a.zip?signature=${ID}">`)],
    ['a token in a response header', { got: { 'X-Subject-Token': ID } }],
    ['a key in a response header', { got: { 'X-Api-Key': ID } }],
    ['a key in a request header', { sent: { 'X-Shop-Edge-Key': HEX } }],
    ["a card's PIN", { data: { card: 7, pin: 411038 } }],
    ["a password's hash", { body: { password_hash: `sha256:${HEX}${HEX}` } }],
    ['a token to inspect', { url: `/debug?input_token=${ID}` }],
    ['a secret for a public app', { body: { public_app_secret: ID } }],
    [
      "a push subscription's secret",
      { data: { keys: { p256dh: push.getPublicKey('base64url'), auth: ID.slice(10) } } },
    ],
  ])('%s still blocks', (_what, ...calls) => expect(blocks(recording(...calls))).toBe(true));
});

describe('addresses', () => {
  const ssh = (comment) => `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${madeUp('ssh', 43, 'base64')} ${comment}`;

  test.each([
    ...['ada@shop.test', 'ada@example.co.uk', 'ada@test.com', 'support@shop.io', 'shop-noreply@shop.io'],
    ...['7+ada@users.noreply.github.com', 'ci@shop.iam.gserviceaccount.com', ssh('ada@Adas-Laptop.local')],
  ])('%s is nobody', (note) => expect(verdicts({ note })).toEqual([]));

  test.each(['ada@shop.io', 'ada@contest.com', 'ada.support@shop.io', 'ada@test.shop.io', ssh('ada@gmail.com')])(
    '%s is somebody',
    (note) => expect(verdicts({ note })).toEqual(['pii email']),
  );
});
