import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { readIfCassette } from '../../src/recorders/recognise.js';
import { call, LAYOUTS } from '../support/conversations.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp } from '../support/secrets.js';

const SECRET = madeUp('cut');
const calls = [call({ headers: { 'X-Api-Key': SECRET }, body: { password: SECRET }, reply: { a: 'b' } }), call()];

const TOML = `version = 1\n\n[[interactions]]\n\n[interactions.request]\nmethod = "GET"\nuri = "https://api.shop.test/?key=${SECRET}"\nbody_type = "none"\n\n[interactions.response]\nstatus = 200\nbody_type = "none"\n`;

const FILES = {
  ...Object.fromEntries(Object.entries(LAYOUTS).map(([name, write]) => [name, write(calls)])),
  // PyYAML sorts the keys.
  langchain: yaml.dump(yaml.load(LAYOUTS.langchain(calls)), { sortKeys: true, noArrayIndent: true }),
  'cassetter.toml': TOML,
  'an unknown recorder': JSON.stringify({
    calls: [{ request: { headers: { 'X-Api-Key': SECRET }, url: '/a' }, response: { status: 200, body: 'ok' } }],
  }),
  'aimock for any request': JSON.stringify({ fixtures: [{ match: {}, response: { content: SECRET } }] }),
  'a report of Newman': JSON.stringify({
    collection: { _: { postman_id: '1' }, item: [{ name: SECRET }], info: { _postman_id: '1' } },
  }),
  'api.shop.test/1': `GET /me?key=${SECRET}\nauthorization: none\n\nHTTP/1.1 200 OK\n\nok`,
  'spaced as WireMock writes it': JSON.stringify(
    { id: '1', name: 'a', request: { url: `/${SECRET}`, method: 'GET' }, response: { status: 200 } },
    null,
    2,
  ).replaceAll('":', '" :'),
};

test.each(Object.keys(FILES))('%s is never passed over, wherever it is cut after a secret', (layout) => {
  const whole = Buffer.from(FILES[layout]);
  const name = layout === 'filmreel' ? 'a.01s.b.fr.json' : layout;
  const from = whole.includes(SECRET) ? whole.indexOf(SECRET) + SECRET.length : whole.length >> 1;
  const passedOver = [];
  for (let end = from; end < whole.length; end += 3)
    if (!readIfCassette(whole.subarray(0, end), name)) passedOver.push(whole.toString('utf8', end - 20, end));
  expect(passedOver).toEqual([]);
});

test("nock's script is not passed over when it is cut short below its exports", () => {
  const script = `let nock = require('nock');\n\nmodule.exports.testInfo = {"uniqueName":{}}\n\nnock('https://api.shop.test:443')\n  .get('/?key=${SECRET}')\n  .rep`;
  expect(readIfCassette(Buffer.from(`${script}ly(200, "o`), 'a.js').failure.message).toMatch(/cut short/);
});

test('in a folder, a cassette that does not parse is exit 2, and other broken files are not', () => {
  const folder = sandbox({
    'package.json': '{"name": "shop", "dependencies": {"request": "2',
    'api.json': '{"openapi": "3.0.0", "paths": {"request": {"url": "/a", "response": {',
    'template.json': '{"items": [{"request": {"method": "GET", "path": "/a"}, {{more}} }]}',
    'settings.json': '{"probes": [{"request": {"method": "GET", "path": "/a"},}]}',
    ROUTES: 'GET /users\nall',
    'probe.yaml': '- request:\n    url: /health\n  expect: 200\n',
  });
  expect(folder.json(['check'])).toMatchObject({ status: 0, summary: { files: 0 } });
  folder.write({ 'a.json': FILES.exvcr.slice(0, FILES.exvcr.indexOf('"response"')) });
  expect(folder.json(['check'])).toMatchObject({ status: 2, errors: [{ file: 'a.json' }] });
});
