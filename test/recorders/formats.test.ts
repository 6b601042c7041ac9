import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { readCassette } from '../../src/recorders/recognise.js';
import { parseFile, reveals } from '../support/oracle.js';
import { exchange, field, RECORDERS } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';
import { pairs, pretty } from '../support/writing.js';

const secret = madeUp('format');
const token = JSON.stringify({ access_token: secret });

function redacted(tree, serialise = pretty) {
  const folder = sandbox({ cassette: serialise(tree) });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, summary: { changed: 1 } });
  const result = parseFile(folder.bytes('cassette'));
  expect(reveals(result, secret)).toBe(false);
  return result[0];
}

describe.each(Object.entries(RECORDERS))('the contract: %s', (fileName, { format, write, read, files, lacks = [] }) => {
  const has = (...needs) => !needs.some((need) => lacks.includes(need));
  const stored = (parts) => Buffer.from(write(exchange(parts)));
  const findings = (parts) => checkCassette(stored(parts), { fileName }).findings;
  const hasPlainBody = !files && !/^(?:reel-documented|grpcvcr|realtime)/.test(fileName);

  test('is recognised, and stays byte for byte when it is clean', () => {
    expect(readCassette(stored({}), fileName)).toMatchObject({ recognised: true, recorder: { id: format } });
    expect(Buffer.from(redactCassette(stored({}), { fileName }).output)).toEqual(stored({}));
  });

  test.runIf(has('url'))('names the request, and has the shared pointer for a query', () => {
    expect(findings({ url: `https://api.shop.test/v1/me?api_key=${secret}` })).toContainEqual(
      expect.objectContaining({
        pointer: '/request/query/api_key',
        request: expect.stringMatching(/^POST .*\/v1\/me$/),
      }),
    );
  });

  test.runIf(has('request headers'))('has the shared pointer for a header', () => {
    expect(findings({ requestHeaders: { 'X-Api-Key': secret } })).toMatchObject([
      { interaction: 0, pointer: '/request/headers/x-api-key' },
    ]);
  });

  test.runIf(hasPlainBody)('has the shared pointer for a body', () => {
    expect(findings({ body: token })).toMatchObject([{ interaction: 0, pointer: '/response/body/access_token' }]);
  });

  test.runIf(hasPlainBody && has('response headers'))('keeps a true digest true, and a wrong length wrong', () => {
    const md5 = (bytes) => createHash('md5').update(bytes).digest('base64');
    const headers = { 'Content-Length': '7', 'Content-MD5': md5(token) };
    const result = parseFile(Buffer.from(redactCassette(stored({ headers, body: token }), { fileName }).output));
    const { body, lengths } = read(result);
    expect(body.toString()).not.toContain(secret);
    expect(lengths.map(Number)).toContain(7);
    expect(reveals(result, md5(body))).toBe(true);
  });
});

describe('HAR', () => {
  const head = (start, headers) =>
    `${start}\r\n${headers.map(({ name, value }) => `${name}: ${value}\r\n`).join('')}\r\n`;

  test('the copies of a URL, cookie and form change together, and true sizes stay true', () => {
    const url = `https://a.test/in?token=${secret}`;
    const text = `password=${secret}`;
    const request = {
      method: 'POST',
      url,
      headers: pairs({ Cookie: `sid=${secret}` }),
      cookies: pairs({ sid: secret }),
      queryString: pairs({ token: secret }),
      postData: { text, params: pairs({ password: secret }) },
      bodySize: text.length,
    };
    const response = {
      status: 302,
      statusText: 'Found',
      headers: pairs({ Location: url }),
      redirectURL: url,
      content: { size: token.length, compression: token.length - 20, text: token },
      bodySize: 20,
    };
    request.headersSize = head(`POST /in?token=${secret} HTTP/1.1`, request.headers).length;
    response.headersSize = head('HTTP/1.1 302 Found', response.headers).length;
    response._transferSize = response.headersSize + 20;
    const entries = [{ _id: '0f0f', request, response, _initiator: { url } }];

    const { log } = redacted({ log: { creator: { name: 'WebInspector' }, pages: [{ title: url }], entries } });
    const [{ request: sent, response: received, _id }] = log.entries;
    const [{ value: standIn }] = sent.queryString;
    expect([sent.cookies[0].value, sent.postData.params[0].value]).toEqual([standIn, standIn]);
    expect([log.pages[0].title, received.redirectURL]).toEqual([sent.url, sent.url]);
    expect(_id).toBe('0f0f');
    expect(sent.bodySize).toBe(sent.postData.text.length);
    expect(sent.headersSize).toBe(head(`POST /in?token=${standIn} HTTP/1.1`, sent.headers).length);
    expect(received).toMatchObject({
      headersSize: head('HTTP/1.1 302 Found', received.headers).length,
      _transferSize: received.headersSize + 20,
      bodySize: 20,
      content: { size: received.content.text.length, compression: received.content.text.length - 20 },
    });
  });

  test("Cody's readable copy changes with the compressed body", () => {
    const content = { text: JSON.stringify([gzipSync(token).toString('base64')]), textDecoded: JSON.parse(token) };
    const entry = { request: { method: 'GET', url: 'https://a.test/' }, response: { status: 200, content } };
    const { log } = redacted({ log: { creator: { name: 'Polly.JS' }, entries: [entry] } }, yaml.dump);
    const { text, textDecoded } = log.entries[0].response.content;
    expect(JSON.parse(gunzipSync(Buffer.from(JSON.parse(text)[0], 'base64')))).toEqual(textDecoded);
  });
});

describe("Azure's test proxy", () => {
  const entry = (fields) => ({ RequestUri: 'https://a.test/', RequestMethod: 'POST', StatusCode: 200, ...fields });

  test('secrets become Sanitized, and an authorization header whole, as the proxy does to live requests', () => {
    const { Entries, Variables } = redacted({
      Entries: [
        entry({ ResponseBody: { access_token: secret, mail: 'jo@shop.io' } }),
        entry({
          RequestUri: `https://a.test/?sv=2020&sig=${madeUp('sig', 43)}%3D`,
          RequestHeaders: { Authorization: `Bearer ${secret}`, Cookie: `a=1; sid=${madeUp('sid')}` },
        }),
      ],
      Variables: { issued: secret },
    });
    expect(Entries[0].ResponseBody).toEqual({ access_token: 'Sanitized', mail: 'redacted@example.com' });
    expect(Entries[1].RequestUri).toBe('https://a.test/?sv=2020&sig=Sanitized');
    expect(Entries[1].RequestHeaders).toEqual({ Authorization: 'Sanitized', Cookie: 'Sanitized' });
    expect(Variables).toEqual({ issued: 'Sanitized' });
  });

  test('a multipart body is read across its lines, binary parts included', () => {
    const part = (name, line) => [
      '--b\r\n',
      `Content-Disposition: form-data; name="${name}"\r\n`,
      '\r\n',
      line,
      '\r\n',
    ];
    const bytes = (lines) =>
      Buffer.concat(
        lines.map((line) => (line.startsWith('b64:') ? Buffer.from(line.slice(4), 'base64') : Buffer.from(line))),
      );
    const RequestBody = [
      ...part('password', secret),
      ...part('file', `b64:${gzipSync(token).toString('base64')}`),
      '--b--\r\n',
    ];
    const RequestHeaders = { 'Content-Length': String(bytes(RequestBody).length) };
    const [result] = redacted({ Entries: [entry({ RequestHeaders, RequestBody })] }).Entries;
    expect(result.RequestBody).toHaveLength(RequestBody.length);
    expect(result.RequestBody[3]).toBe('Sanitized');
    expect(result.RequestHeaders['Content-Length']).toBe(String(bytes(result.RequestBody).length));
  });
});

test('go-vcr: the form and the request length follow the body', () => {
  const body = `user=a&password=${secret}`;
  const request = {
    content_length: body.length,
    body,
    form: { password: [secret] },
    url: 'https://a.test/',
    method: 'POST',
  };
  const interactions = [{ request, response: { content_length: -1, body: token, code: 200 } }];
  const [result] = redacted({ version: 2, interactions }, yaml.dump).interactions;
  expect(result.request.form.password).toEqual([new URLSearchParams(result.request.body).get('password')]);
  expect([result.request.content_length, result.response.content_length]).toEqual([result.request.body.length, -1]);
});

test("PHP-VCR: curl's upload sizes follow the body, floats included", () => {
  const request = { method: 'POST', url: 'https://a.test/', headers: {}, body: token, post_fields: { pwd: secret } };
  const record = {
    request,
    response: { status: 200, curl_info: { size_upload: 1.5, upload_content_length: token.length } },
  };
  const [result] = redacted([record], (tree) => yaml.dump(tree).replace('1.5', `${token.length}.0`));
  const { length } = result.request.body;
  expect(result.response.curl_info).toEqual({ size_upload: length, upload_content_length: length });
});

test("ExVCR: a client option's password goes and its user stays", () => {
  const request = { url: 'https://a.test/', method: 'get', options: { basic_auth: ['deploy-user', secret] } };
  const [result] = redacted([{ request, response: { status_code: 200, body: '' } }]);
  expect(result.request.options.basic_auth).toEqual(['deploy-user', 'REDACTED-password']);
});

describe('WireMock', () => {
  test('matchers, credentials and the name made from the URL all change', () => {
    const request = {
      urlPath: `/keys/${secret}`,
      queryParameters: { api_key: { equalTo: secret } },
      cookies: { sid: { equalTo: secret } },
      basicAuthCredentials: { username: 'a', password: secret },
      bodyPatterns: [{ equalToJson: token }],
    };
    const result = redacted({ name: `keys_${secret.toLowerCase()}`, request, response: { status: 200 } });
    expect(result.name).toMatch(/^keys_REDACTED/);
  });

  test('patterns that only describe a secret are left', () => {
    const request = {
      urlPattern: '/items\\?api_key=[a-zA-Z0-9]{32}&token=.*',
      headers: { Authorization: { matches: 'Bearer [A-Za-z0-9]+' }, 'X-Api-Key': { absent: true } },
      bodyPatterns: [{ equalToJson: `{"password": "$\{json-unit.any-string}"}` }, { matchesJsonPath: '$.password' }],
    };
    expect(checkCassette(pretty({ request, response: { status: 200 } })).findings).toEqual([]);
  });
});

test("cassetter: a gRPC message changes with its readable copy, and a socket's frames are read", () => {
  const binary = { type: 'binary', content: field(1, secret).toString('hex') };
  const call = {
    request: { method: '/a.B/C', body: binary },
    response: { status_code: 0 },
    json_debug: { request: { token: secret } },
  };
  const socket = {
    uri: 'wss://a.test/',
    frames: [{ direction: 'recv', body: { type: 'text', content: openaiKey() } }],
  };
  const tree = { version: 1, interactions: [], grpc_interactions: [call], ws_interactions: [socket] };
  expect(checkCassette(yaml.dump(tree)).findings.map(({ request, pointer }) => `${request} ${pointer}`)).toEqual([
    '/a.B/C /request/body/1',
    '/a.B/C /request/body/token',
    'wss://a.test/ /response/events/0',
  ]);
  const [{ request, json_debug }] = redacted(tree, yaml.dump).grpc_interactions;
  expect(request.body.content).toBe(field(1, json_debug.request.token).toString('hex'));
});
