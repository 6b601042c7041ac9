import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { redactCassette } from '../../../src/index.js';
import { madeUp } from '../../support/secrets.js';

const SECRET = madeUp('guessed');
const BODY = JSON.stringify({ access_token: SECRET });
const request = { method: 'POST', url: 'https://api.shop.test/login', headers: {} };
const stub = (is) => ({ imposters: [{ protocol: 'http', stubs: [{ responses: [{ is }] }] }] });
const exactly = (value) => [{ matcher: 'exact', value }];

/** Each pointer is the one that release 0.1.0 printed for the secret. */
const CASES = [
  ['/imposters/0/stubs/0/responses/0/is/body/access_token', stub({ body: BODY })],
  [
    '/imposters/0/stubs/0/responses/0/is/body/access_token',
    stub({ body: gzipSync(BODY).toString('base64'), _mode: 'binary' }),
  ],
  [
    '/when/header/x-api-key',
    `when:\n  path: /a\n  header:\n  - name: x-api-key\n    value: ${SECRET}\nthen:\n  status: 200\n`,
  ],
  [
    '/response/body/__data__/access_token',
    { request, response: { body: { __type__: 'a.B', __data__: JSON.parse(BODY) }, is_streaming: false } },
  ],
  [
    '/request/bodySegments/0/access_token',
    {
      interactions: [
        { request: { ...request, bodySegments: [JSON.parse(BODY)] }, shaSum: 'a', response: { statusCode: 200 } },
      ],
    },
  ],
  [
    '/data/pairs/0/request/body/0/value/access_token',
    { data: { pairs: [{ request: { path: exactly('/a'), body: exactly(BODY) }, response: { status: 200 } }] } },
  ],
  ['/query/api_key', `GET /me?api_key=${SECRET}\naccept: */*\n\nHTTP/1.1 200 OK\n\n`],
  ['/access_token', `GET /me\naccept: */*\n\nHTTP/1.1 200 OK\n\n${BODY}`],
].map(([pointer, file]) => [pointer, typeof file === 'string' ? file : JSON.stringify(file)]);

const redacted = (file, config) => String(redactCassette(file, { config }).output);

test.for(CASES)('%s still allows and patches its field', ([pointer, file]) => {
  expect(redacted(file, { allow: [{ pointer }] })).toBe(file);
  expect(redacted(file, { allow: [{ pointer: `${pointer}s` }] })).not.toBe(file);
  const patched = redacted(file, { patches: [{ set: { [pointer]: 'none' } }] });
  expect(patched).not.toBe(redacted(file, {}));
  if (file.includes(SECRET)) expect(patched).toBe(file.replace(SECRET, 'none'));
});

test('a patch by such a pointer keeps Content-Length true, and may remove a whole field', () => {
  const file = JSON.stringify(stub({ headers: { 'Content-Length': `${BODY.length}` }, body: BODY, extra: { a: 1 } }));
  const at = '/imposters/0/stubs/0/responses/0/is';
  const patches = [{ set: { [`${at}/body/access_token`]: 'none' }, remove: [`${at}/extra`] }];
  expect(JSON.parse(redacted(file, { patches }))).toEqual(
    stub({ headers: { 'Content-Length': '23' }, body: '{"access_token":"none"}' }),
  );
});
