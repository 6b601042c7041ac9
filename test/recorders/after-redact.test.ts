import { describe, expect, test } from 'vitest';
import { checkCassette, migrateCassette, redactCassette } from '../../dist/index.js';
import { call, LAYOUTS } from '../support/conversations.js';
import { jwt, madeUp, openaiKey } from '../support/secrets.js';

const [TOKEN, PASSWORD] = [madeUp('token'), madeUp('password', 14)];

const fixesFor = (content, options = {}) => redactCassette(content, options).notes.map(({ fix }) => fix);

describe.each([
  ['polly', /(?<="_id": ")\w+/g],
  ['reel', /(?<="fingerprint":"sha256:)\w+/g],
])('the hashes of %s', (to, HASH) => {
  const recorded = (token) =>
    migrateCassette(
      LAYOUTS.vcrpy([
        call({ reply: { access_token: token } }),
        call({ body: { access_token: token, password: PASSWORD } }),
      ]),
      { to },
    ).outputs[0].content.toString();
  const hashesIn = (content) => content.toString().match(HASH);

  test('stay without the option, which the note then names', () => {
    expect(hashesIn(redactCassette(recorded(TOKEN)).output)).toEqual(hashesIn(recorded(TOKEN)));
    expect(fixesFor(recorded(TOKEN))).toContain('cassette redact --rehash');
  });

  test("become those of a client that sends back the stand-in, and the test's own password", () => {
    const { output, notes, replacements } = redactCassette(recorded(TOKEN), { rehash: true });
    expect(hashesIn(output)).toEqual(hashesIn(recorded(replacements[0].standIn)));
    expect([notes, checkCassette(output).findings]).toEqual([[], []]);
  });

  test('stay where ours do not reproduce them, and the note does not name the option', () => {
    const foreign = recorded(TOKEN).replace(HASH, (hash) => [...hash].reverse().join(''));
    expect(hashesIn(redactCassette(foreign, { rehash: true }).output)).toEqual(hashesIn(foreign));
    expect(fixesFor(foreign)).not.toContain('cassette redact --rehash');
    expect(fixesFor(foreign, { rehash: true })).toEqual(fixesFor(foreign));
  });
});

describe("a WireMock stub's name", () => {
  const redacted = (
    url,
    name = url
      .slice(1)
      .replaceAll('/', '_')
      .replace(/[^\w-]/g, '')
      .toLowerCase()
      .slice(0, 200),
  ) =>
    JSON.parse(
      redactCassette(JSON.stringify({ name, request: { url, method: 'GET' }, response: { status: 200 } }), {
        secrets: [TOKEN],
      }).output,
    );

  test('loses its lower-case copy of a key in the path', () => {
    const { name, request } = redacted(`/v1/keys/${TOKEN}/usage`);
    expect(request.url).toContain('REDACTED');
    expect(name).toBe(request.url.slice(1).replaceAll('/', '_'));
  });

  test('loses a copy that has no dots and is cut off', () => {
    const token = jwt({ sub: madeUp('subject', 200) });
    expect(redacted(`/v1/verify/${token}`).name.toLowerCase()).not.toContain(
      token.split('.')[1].toLowerCase().slice(60, 100),
    );
    expect(redacted(`/v1/verify/${token}`).name).toMatch(/^v1_verify_eyJ/);
  });

  test('stays if it holds none', () => expect(redacted(`/v1/${openaiKey()}`, 'list keys').name).toBe('list keys'));
});

describe('Playwright', () => {
  const asking = (key, parts = {}) => call({ headers: { 'X-Api-Key': key }, ...parts });

  test('needs the stand-ins of headers that tell two requests to one URL apart', () => {
    expect(fixesFor(LAYOUTS.playwright([asking(TOKEN), asking(PASSWORD)]))).toEqual([
      'REDACTED-api-key at /request/headers/x-api-key\nREDACTED-api-key-b at /request/headers/x-api-key',
    ]);
  });

  test.each([
    ['the same header', asking(TOKEN)],
    ['another URL', asking(PASSWORD, { url: 'https://api.shop.test/v1/you' })],
    ['another body', asking(PASSWORD, { body: { a: 1 } })],
  ])('needs none beside a request with %s', (_, other) => {
    expect(fixesFor(LAYOUTS.playwright([asking(TOKEN), other]))).toEqual([]);
  });
});
