import { expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { readCassette } from '../../src/recorders/recognise.js';
import { scanView } from '../../src/scan/scan.js';
import { viewCassette } from '../../src/scan/view.js';
import { recording, verdicts } from '../support/scanning.js';
import { madeUp } from '../support/secrets.js';

const VALUE = madeUp('issued');
const login = (body) => ({ url: '/login', data: { user: 'ada' }, body });

test.each([
  ['in a query', login({ sessionId: VALUE }), { url: `/orders?sessionId=${VALUE}` }],
  ['in a body', login({ result: VALUE }), { url: '/rpc', data: { method: 'list', session_id: VALUE } }],
  ['after a login call', { data: { action: 'login' }, body: { sid: VALUE } }, { data: { apisessionid: VALUE } }],
  ['in XML', login(`<r><sid>${VALUE}</sid></r>`), { url: '/soap', data: `<q><sessionId>${VALUE}</sessionId></q>` }],
  ['in a header of any name', login({ handle: VALUE }), { url: '/orders', sent: { 'X-Shop-Handle': VALUE } }],
  ['under a session name, with no login', { url: '/start', body: { id: VALUE } }, { url: `/orders?sid=${VALUE}` }],
  [
    "as a WebSocket's parameter",
    { url: '/open', sent: { Authorization: '<KEY>' }, body: { url: `wss://ws.shop.test/link?t=${VALUE}` } },
    { url: `wss://ws.shop.test/link?t=${VALUE}`, status: 101 },
  ],
])('a value that is issued and then presented %s is a secret', (_how, ...calls) => {
  const cassette = recording(...calls, { body: { note: `closed ${VALUE}` } });
  expect(verdicts(cassette)).toEqual(['secret session']);
  const unfiltered = scanView(viewCassette(readCassette(Buffer.from(cassette), 'a.yaml')), new Map());
  expect(unfiltered.claims).toHaveLength(checkCassette(cassette).findings.length);
  const output = Buffer.from(redactCassette(cassette).output).toString();
  expect(output).toBe(cassette.replaceAll(VALUE, 'REDACTED-session'));
});

test.each([
  ['an id from a login', login({ userId: VALUE }), { url: `/orders?userId=${VALUE}` }],
  ['an id under another name', login({ account_id: VALUE }), { url: `/orders?owner=${VALUE}` }],
  ['a cursor', login({}), { body: { next: VALUE } }, { url: `/orders?cursor=${VALUE}` }],
  ['a cursor under a neutral name', login({}), { body: { more: VALUE } }, { url: `/orders?c=${VALUE}` }],
  ['an ETag', { ...login({}), got: { ETag: VALUE } }, { sent: { 'If-None-Match': VALUE } }],
  ['a resource', login({ sessionId: VALUE }), { url: `/runs/${VALUE}` }, { url: `/logs?sessionId=${VALUE}` }],
  ['a conversation', { url: '/ask', data: {}, body: { session_id: VALUE } }, { data: { session_id: VALUE } }],
  ["MCP's session", { url: '/mcp', got: { 'Mcp-Session-Id': VALUE } }, { sent: { 'Mcp-Session-Id': VALUE } }],
  ['beside a credential', login({ sid: VALUE }), { url: `/?sid=${VALUE}`, sent: { Authorization: 'Bearer <KEY>' } }],
  ['what the client made up', { ...login({ sid: VALUE }), data: { tag: VALUE } }, { url: `/?sid=${VALUE}` }],
  ['what is never presented', login({ sessionId: VALUE }), { url: '/orders' }],
  ["a WebSocket's room", { body: { id: VALUE } }, { url: `wss://ws.shop.test/?room_id=${VALUE}`, status: 101 }],
])('%s is not', (_what, ...calls) => expect(verdicts(recording(...calls))).toEqual([]));
