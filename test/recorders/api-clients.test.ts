import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { asFiles, expectGuarded, passedOverWhenCut, redacted } from '../support/layouts.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp } from '../support/secrets.js';

const SECRET = madeUp('api client');

function expectClean(layouts) {
  const report = sandbox(asFiles(layouts)).json(['check', '--pii']);
  expect(report).toMatchObject({ findings: [], status: 0, summary: { files: Object.keys(layouts).length } });
}

describe('Postman', () => {
  const rows = (map) => Object.entries(map).map(([key, value]) => ({ key, value, type: 'string' }));
  const auth = (type, settings) => ({ auth: { type, [type]: rows(settings) } });
  const request = (fields) => ({
    method: 'POST',
    header: [],
    url: { raw: '{{host}}/login', host: ['{{host}}'], path: ['login'] },
    ...fields,
  });
  const collection = (item, fields = {}) => ({
    info: {
      _postman_id: '4a16f334',
      name: 'Shop',
      schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json',
    },
    item: [{ name: 'Folder', item: [{ name: 'Log in', request: request(), ...item }] }],
    ...fields,
  });
  const sending = (fields) => collection({ request: request(fields) });
  const saving = (fields) =>
    collection({ response: [{ originalRequest: request(), status: 'OK', code: 200, header: [], ...fields }] });
  const script = (...exec) => collection({ event: [{ listen: 'test', script: { exec, type: 'text/javascript' } }] });
  const environment = (variable) => ({
    id: '1',
    name: 'Live',
    values: [{ ...variable, enabled: true }],
    _postman_variable_scope: 'environment',
  });

  const COLLECTIONS = {
    'saved.json': saving({ body: JSON.stringify({ access_token: SECRET }) }),
    'cookie.json': saving({ cookie: [{ domain: 'shop.test', key: 'a', value: SECRET }] }),
    'bearer.json': sending(auth('bearer', { token: SECRET })),
    'apikey.json': collection({}, auth('apikey', { value: SECRET, key: 'X-Shop', in: 'header' })),
    'v2.0.json': sending({ auth: { type: 'apikey', apikey: { key: 'X-Shop', value: SECRET } } }),
    'oauth2.json': sending(auth('oauth2', { clientSecret: SECRET, tokenName: 'Shop' })),
    'header.json': sending({ header: [{ key: 'X-Api-Key', value: SECRET, disabled: true }] }),
    'query.json': sending({
      url: { raw: 'https://shop.test', query: [{ key: 'key', value: SECRET, disabled: true }] },
    }),
    'path.json': sending({ url: { raw: 'https://shop.test/:token', variable: rows({ token: SECRET }) } }),
    'form.json': sending({ body: { mode: 'urlencoded', urlencoded: rows({ password: SECRET }) } }),
    'raw.json': sending({
      body: { mode: 'raw', raw: `{\n  // a note\n  "id": {{id}},\n  "password": "${SECRET}"\n}` },
    }),
    'graphql.json': sending({
      body: { mode: 'graphql', graphql: { query: '{ me }', variables: `{"password":"${SECRET}"}` } },
    }),
    'url-only.json': collection({ request: `https://shop.test/?api_key=${SECRET}` }),
    'variable.json': collection({}, { ...auth('bearer', { token: '{{shop}}' }), variable: rows({ shop: SECRET }) }),
    'script.json': script(`pm.environment.set("api_key", "${SECRET}");`),
    'api.json': { collection: sending(auth('basic', { username: 'ada', password: SECRET })) },
    'live.postman_environment.json': environment({ key: 'shop', value: SECRET, type: 'secret' }),
    'environment.json': environment({ key: 'apiKey', value: SECRET, type: 'default' }),
  };

  test('is guarded by the hook', () => {
    const version1 = {
      collectionId: '1',
      method: 'GET',
      url: 'https://shop.test',
      headers: `Authorization: Bearer ${SECRET}\n`,
    };
    const old = {
      'v1.json': { id: '1', name: 'Shop', order: [], requests: [version1] },
      'old-environment.json': { name: 'Live', values: [{ key: 'password', value: SECRET, enabled: true }] },
      'dump.json': { version: 1, collections: [], environments: [environment({ key: 'token', value: SECRET })] },
    };
    expectGuarded({ ...COLLECTIONS, ...old }, SECRET);
    expect(passedOverWhenCut(COLLECTIONS, SECRET)).toEqual([]);
  });

  test('variables and scripts that only name a secret are none', () =>
    expectClean({
      'auth.json': sending({
        ...auth('basic', { password: '{{password}}' }),
        header: rows({ Authorization: 'Bearer {{token}}', Cookie: 'sid={{sid}}' }),
      }),
      'apikey.json': sending(auth('apikey', { key: 'X-Api-Key', value: '{{vault:shop-key}}' })),
      'oauth2.json': sending(
        auth('oauth2', {
          tokenName: 'Shop2024',
          addTokenTo: 'header',
          accessTokenUrl: 'https://shop.test/token',
          client_authentication: 'body',
        }),
      ),
      'url.json': sending({ url: 'https://{{user}}:{{password}}@shop.test/?api_key={{apiKey}}&token={{$guid}}' }),
      'body.json': sending({ body: { mode: 'raw', raw: '{"password": "{{$randomPassword}}", "token": {{token}}}' } }),
      'script.json': script(
        'const token = pm.response.json().access_token;',
        'pm.environment.set("access_token", jsonData.access_token);',
        'var password = pm.environment.get("password");',
      ),
      'environment.json': environment({ key: 'token', value: '', type: 'secret' }),
    }));

  test('a patch reaches a request and the copy that is saved with a response', () => {
    const sent = request({ url: { raw: 'https://shop.test/?page=1', query: rows({ page: '1' }) } });
    const root = collection({ request: sent, response: [{ originalRequest: sent, code: 200 }] });
    const [item] = redacted(root, ['--set', '/request/query/page=2']).tree.item[0].item;
    const url = { raw: 'https://shop.test/?page=2', query: rows({ page: '2' }) };
    expect([item.request.url, item.response[0].originalRequest.url]).toEqual([url, url]);
  });

  test("a secret with a slash in it leaves a path's segments too", () => {
    const pieces = [madeUp('one', 20), madeUp('two', 20)];
    const url = { raw: `https://shop.test/hooks/${pieces.join('/')}`, path: ['hooks', ...pieces] };
    const { tree } = redacted(sending({ url, header: rows({ 'X-Api-Key': pieces.join('/') }) }));
    expect(tree.item[0].item[0].request.url.path).toEqual([
      'hooks',
      expect.stringMatching(/^REDACTED/),
      expect.stringMatching(/^REDACTED/),
    ]);
  });
});

describe('Insomnia', () => {
  const ID = `req_${madeUp('id', 32, 'hex')}`;
  const request = (fields) => ({ url: 'https://api.shop.test/v1/orders', name: 'List', method: 'GET', ...fields });
  const format4 = (...resources) => ({ _type: 'export', __export_format: 4, resources });
  const sending = (fields, ...others) => format4({ _id: ID, ...request(fields), _type: 'request' }, ...others);
  const format5 = (kind, fields) => yaml.dump({ type: `${kind}.insomnia.rest/5.0`, name: 'Shop', ...fields });
  const bearer = (token) => ({ authentication: { type: 'bearer', token } });

  const EXPORTS = {
    'bearer.json': sending(bearer(SECRET)),
    'apikey.json': sending({ authentication: { type: 'apikey', key: 'X-Shop', value: SECRET, addTo: 'header' } }),
    'hawk.json': sending({ authentication: { type: 'hawk', id: 'shop', key: SECRET } }),
    'query.json': sending({ parameters: [{ id: 'pair_1', name: 'key', value: SECRET }] }),
    'form.json': sending({ body: { params: [{ name: 'password', value: SECRET }] } }),
    'variable.json': sending(bearer('{{ _.shop.live }}'), { _type: 'environment', data: { shop: { live: SECRET } } }),
    'jar.json': format4({ _type: 'cookie_jar', cookies: [{ key: 'a', value: SECRET, domain: 'shop.test' }] }),
    'format4.yaml': yaml.dump(sending(bearer(SECRET))),
    'collection.yaml': format5('collection', { collection: [{ name: 'Folder', children: [request(bearer(SECRET))] }] }),
    'environment.yaml': format5('environment', { environments: { subEnvironments: [{ data: { api_key: SECRET } }] } }),
    'mock.yaml': format5('mock', { routes: [{ name: '/login', body: JSON.stringify({ access_token: SECRET }) }] }),
    '.insomnia/Request/a.yml': yaml.dump({ _id: ID, type: 'Request', parentId: 'wrk_1', ...request(bearer(SECRET)) }),
  };

  test('is guarded by the hook', () => {
    expectGuarded(EXPORTS, SECRET);
    expect(passedOverWhenCut(EXPORTS, SECRET)).toEqual([]);
  });

  test('variables and tags are no secrets', () => {
    const tag = `{% response 'body', '${ID}', 'b64::JC5hY2Nlc3NfdG9rZW4=::46b', 'when-expired', 60 %}`;
    expectClean({
      'tag.json': sending({
        ...bearer(tag),
        headers: [
          { name: 'Authorization', value: `Bearer ${tag}` },
          { name: 'X-Api-Key', value: tag },
        ],
      }),
      'variable.json': sending({
        ...bearer('{{ _.token }}'),
        headers: [{ name: 'Authorization', value: 'Bearer {{ _.token }}' }],
      }),
      'body.json': sending({ body: { text: `{"password": "{% prompt 'Password', '', '', '', true %}"}` } }),
      'order.json': format4({
        _type: 'environment',
        data: {},
        dataPropertyOrder: { '&~|secret': ['clientId2', 'region'] },
      }),
    });
  });
});

test("the calls in Newman's report are interactions", () => {
  const url = { protocol: 'https', host: ['api', 'shop', 'test'], path: ['me'] };
  const request = { url, method: 'GET', header: [{ key: 'X-Api-Key', value: madeUp('newman') }] };
  const response = { code: 200, header: [], stream: Buffer.from('{"name":"ada"}') };
  const report = { collection: { info: { _postman_id: '1' }, item: [] }, run: { executions: [{ request, response }] } };
  const folder = sandbox({ 'report.json': JSON.stringify(report) });
  expect(folder.json(['check']).findings).toMatchObject([{ interaction: 0, pointer: '/request/headers/x-api-key' }]);
  expect(folder.cassette(['migrate', 'report.json', '--to', 'har', '-o', 'a.har']).status).toBe(0);
  expect(JSON.parse(folder.read('a.har')).log.entries).toMatchObject([
    { request: { url: 'https://api.shop.test/me' }, response: { status: 200, content: { text: '{"name":"ada"}' } } },
  ]);
});
