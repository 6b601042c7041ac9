import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { CONFIG, call, callsIn, cassetteOf, patched, patchedBody } from '../../support/patching.js';
import { field, onlyField } from '../../support/recorders.js';
import { repository, sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';
import { lines, pairs, pretty } from '../../support/writing.js';

const bodyAfter = (...args) => patchedBody(...args).toString();

describe('layers', () => {
  test('numbers, spacing and key order stay', () => {
    const body = '{ "2": 1.0,  "1": 12345678901234567890123, "name" : "Ada", "x": [1e3 , 2] }';
    expect(bodyAfter(body, ['--set', '$..name=B', '--remove', '/response/body/x/1'])).toBe(
      body.replace('Ada', 'B').replace(' , 2', ''),
    );
  });

  test('a copied number keeps its digits', () => {
    const ops =
      '[{"op": "copy", "from": "/response/body/a", "path": "/response/body/b"}, {"op": "add", "path": "/response/body/c", "value": 1.50}]';
    const folder = sandbox({ 'a.yaml': cassetteOf(call({ body: '{"a":12345678901234567890}' })), ops });
    expect(folder.cassette(['redact', '--patch', 'ops']).status).toBe(0);
    expect(callsIn(folder)[0].response.body.string).toBe(
      '{"a":12345678901234567890,"b":12345678901234567890,"c":1.50}',
    );
  });

  test.each([
    [
      'server-sent events',
      'event: a\ndata: {"name":"Ada"}\n\ndata: {"n":1}\n\ndata: [DONE]\n\n',
      ['--set', '$.response.body..name=B', '--remove', '/response/events/1'],
      'event: a\ndata: {"name":"B"}\n\ndata: [DONE]\n\n',
    ],
    [
      'NDJSON',
      '{"name":"Ada"}\n{"n":1}\n{"name":"Bo"}\n',
      ['--set', '$..name=B', '--remove', '/response/body/1'],
      '{"name":"B"}\n{"name":"B"}\n',
    ],
    [
      'a form',
      'a=1&name=&b=x+y&name=Ada&c',
      ['--set', '/response/body/name=é &', '--remove', '$.response.body[a,c]'],
      'name=%C3%A9%20%26&b=x+y&name=%C3%A9%20%26',
    ],
    [
      'XML',
      '<u id="1" age="3"><name>Ada</name><ssn>1</ssn></u>',
      ['--set', '$..name=<P>', '--remove', '$..ssn', '--remove', '$..age'],
      '<u id="1"><name>&#60;P&#62;</name></u>',
    ],
    [
      'multipart',
      '--b\r\nContent-Disposition: form-data; name="x"\r\n\r\n1\r\n--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nAda\r\n--b--\r\n',
      ['--set', '$..name=B', '--remove', '/response/body/x'],
      '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nB\r\n--b--\r\n',
    ],
    [
      'JSON in base64 in JSON',
      `{"blob":"${btoa('{"name":"Ada Quill"}')}"}`,
      ['--set', '$..name=B'],
      `{"blob":"${btoa('{"name":"B"}')}"}`,
    ],
    [
      'a value that looks like base64, as a whole',
      `{"blob":"${btoa('some plain text')}"}`,
      ['--set', '$..blob=B'],
      '{"blob":"B"}',
    ],
    [
      'prose, which is left',
      '{"text":"name: Adalbert, and name=\\"Adalbert\\""}',
      ['--set', '$..name=B'],
      '{"text":"name: Adalbert, and name=\\"Adalbert\\""}',
    ],
    [
      'values that are JSON',
      '{"a":"x","b":"x","c":"x","d":null}',
      ['--set', '$..a=0', '--set', '$..b="0"', '--set', '$..c=007', '--set', '$..d={"k": [true]}'],
      '{"a":0,"b":"0","c":"007","d":{"k":[true]}}',
    ],
  ])('%s', (_name, body, args, expected) => {
    expect(bodyAfter(body, args)).toBe(expected);
  });

  test('protobuf, by field number', () => {
    const body = field(1, Buffer.concat([field(2, 'Ada Quill'), field(3, Buffer.alloc(200, 0xff))]));
    const args = ['--set', '/response/body/1/2=A much longer name', '--remove', '/response/body/1/3'];
    const stored = patchedBody(body, args, { 'Content-Type': 'application/x-protobuf' });
    expect(onlyField(onlyField(stored)).toString()).toBe('A much longer name');
  });

  test('a removed gzip body is still gzip, with a true digest, and is not removed twice', () => {
    const md5 = (bytes) => createHash('md5').update(bytes).digest('base64');
    const body = gzipSync('{"name":"Ada"}');
    const content = cassetteOf(call({ body, headers: { 'Content-Encoding': 'gzip', 'Content-MD5': md5(body) } }));
    const { folder } = patched(content, [], { config: 'patches: [{remove: /response/body}]' });
    const [{ response }] = callsIn(folder);
    expect(gunzipSync(response.body.string).length).toBe(0);
    expect(response.headers['Content-MD5']).toEqual([md5(response.body.string)]);
    expect(folder.cassette(['check']).status).toBe(0);
  });

  test("Reel's chunks are events, and keep their timing", () => {
    const line = (...chunks) =>
      lines({
        provider: 'openai',
        request: { method: 'POST', path: '/v1' },
        response: { status: 200, body: null, stream_chunks: chunks },
      });
    const chunk = (data, at) => ({ data, t_offset_ms: at });
    const args = ['--set', '$.response.body..name=B', '--remove', '/response/events/1'];
    const { text } = patched(line(chunk({ name: 'Ada' }, 1), chunk({}, 2), chunk('[DONE]', 3)), args, {
      file: 'a.jsonl',
    });
    expect(text).toBe(line(chunk({ name: 'B' }, 1), chunk('[DONE]', 3)));
  });

  test('a protobuf copy of a JSON message changes with it', () => {
    const side = (name) => ({ json: { name }, raw: field(1, name) });
    const content = yaml.dump({
      interactions: [{ request_sample: side('Other'), response_sample: side('Ada Quill') }],
    });
    const [{ response_sample: stored }] = callsIn(patched(content, ['--set', '/response/body/name=B']).folder);
    expect([stored.json.name, onlyField(stored.raw).toString()]).toEqual(['B', 'B']);
  });
});

describe('copies', () => {
  const entry = ({ query, cookies, form }) => {
    const search = new URLSearchParams(query).toString();
    const cookie = Object.entries(cookies)
      .map((pair) => pair.join('='))
      .join('; ');
    const text = new URLSearchParams(form).toString();
    const headers = pairs({
      ':path': `/a?${search}`,
      ...(cookie ? { Cookie: cookie } : {}),
      'Content-Type': 'application/x-www-form-urlencoded',
    });
    const url = `https://a.test/a?${search}`;
    const request = {
      method: 'POST',
      url,
      headers,
      queryString: pairs(query),
      cookies: pairs(cookies),
      postData: { text, params: pairs(form) },
      bodySize: text.length,
    };
    request.headersSize =
      `POST /a?${search} HTTP/1.1\r\n${headers.map(({ name, value }) => `${name}: ${value}\r\n`).join('')}\r\n`.length;
    const earlier = { request: { method: 'GET', url: 'https://a.test/' }, response: { status: 302, redirectURL: url } };
    return pretty({ log: { creator: { name: 'x' }, entries: [earlier, { request, response: { status: 200 } }] } });
  };
  const before = entry({
    query: { name: 'Ada', q: '1' },
    cookies: { name: 'Ada', c: '1' },
    form: { name: 'Ada', f: '1' },
  });

  test.each([
    [
      ['--set', '$..name=Bo'],
      { query: { name: 'Bo', q: '1' }, cookies: { name: 'Bo', c: '1' }, form: { name: 'Bo', f: '1' } },
    ],
    [['--remove', '$..name'], { query: { q: '1' }, cookies: { c: '1' }, form: { f: '1' } }],
    [
      ['--filter-header', 'COOKIE', '--filter-query', 'name=x', '--set', '/request/body=f=2&g=3'],
      { query: { name: 'x', q: '1' }, cookies: {}, form: { f: '2', g: '3' } },
    ],
  ])("HAR's lists and sizes follow %j", (args, after) => {
    expect(JSON.parse(patched(before, args, { file: 'a.har' }).text)).toEqual(JSON.parse(entry(after)));
  });

  test('an edit through a YAML anchor changes only the interaction that was asked for', () => {
    const first = call({ body: { name: 'Ada' }, requestHeaders: { 'X-Debug': 'on' } });
    const second = { request: { ...first.request, uri: 'https://api.shop.test/other' }, response: first.response };
    const config = 'patches: [{when: {path: /users/*}, set: {$..name: Someone}, remove: /request/headers/x-debug}]';
    const content = yaml.dump({ interactions: [first, second], version: 1 });
    expect(content).toContain('*ref_');
    expect(callsIn(patched(content, [], { config }).folder)).toEqual([call({ body: { name: 'Someone' } }), second]);
  });

  test('comments and block style stay', () => {
    const content = (name, debug) => `interactions:
- request:
    headers:
${debug}      # why
      Accept: ['*/*'] # any
    method: GET
    uri: https://a.test/
  response:
    body:
      string: |
        {
${name}          "id": 1
        }
    status: {code: 200}
`;
    const { text } = patched(content('          "name": "Ada",\n', '      X-Debug:\n      - one\n'), [
      '--remove',
      '$..name',
      '--filter-header',
      'x-debug',
    ]);
    expect(text).toBe(content('', ''));
  });

  test('a secret in a removed header is still replaced where it was copied', () => {
    const token = madeUp('copied');
    const content = cassetteOf(call({ requestHeaders: { Authorization: `Bearer ${token}` }, body: { echo: token } }));
    expect(patched(content, ['--filter-header', 'authorization']).text).not.toContain(token);
  });
});

describe('what applies', () => {
  const user = cassetteOf(
    call({ body: { name: 'Ada', role: 'admin' } }),
    call({ body: { name: 'Bo', role: 'guest' } }),
  );
  const bodies = (config) =>
    callsIn(patched(user, [], { config }).folder).map(({ response }) => JSON.parse(response.body.string));

  test.each([
    ['first', '[{op: test, path: /response/body/role, value: admin}, {op: remove, path: /response/body/role}]'],
    [
      'last',
      '[{op: move, from: /response/body/role, path: /response/body/r}, {op: test, path: /response/body/r, value: admin}, {op: remove, path: /response/body/r}]',
    ],
  ])('a failed test that comes %s skips the whole patch', (_place, ops) => {
    expect(bodies(`patches: [{set: {$..name: X}, ops: ${ops}}]`)).toEqual([
      { name: 'X' },
      { name: 'Bo', role: 'guest' },
    ]);
  });

  test('a later patch wins, its value is no finding, and check and a second redact are then quiet', () => {
    const config = `patches: [{set: {$..name: A}}, {set: {$..name: pat.doe@fastmail.com, $..role: Bearer ${madeUp('chosen')}}}]`;
    const { folder, text } = patched(user, [], { config });
    expect(text).toContain('pat.doe@fastmail.com');
    expect(folder.json(['check', '--pii'])).toMatchObject({ status: 0, findings: [] });
    expect(folder.json(['redact'])).toMatchObject({ status: 0, replacements: [], warnings: [] });
  });

  test.each([
    ['{host: "*.shop.test:443", method: [get], status: 200, file: "*.yaml"}', 2],
    ['{host: shop.test}', 0],
    ['{method: POST}', 0],
    ['{path: /*}', 0],
    ['{path: /**}', 2],
    ['{status: 4xx}', 0],
    ['{file: other/**}', 0],
  ])('when: %s', (when, count) => {
    expect(bodies(`patches: [{when: ${when}, remove: $..name}]`).filter(({ name }) => !name).length).toBe(count);
  });

  test('a selector that matched nothing is a warning', () => {
    const { status, stderr } = sandbox({ 'a.yaml': user }).cassette([
      'redact',
      '--set',
      '$..nmae=X',
      '--set',
      '$..name=X',
    ]);
    expect([status, stderr]).toEqual([0, 'warning: $..nmae matched nothing (the command line)\n']);
  });

  test('a host that the format does not store is a warning', () => {
    const line = lines({
      provider: 'openai',
      request: { method: 'POST', path: '/v1' },
      response: { status: 200, body: { name: 'Ada' } },
    });
    const { report, text } = patched(line, [], {
      file: 'a.jsonl',
      config: 'patches: [{when: {host: a.test}, remove: $..name}]',
    });
    expect([text, report.warnings[0].message]).toEqual([line, expect.stringContaining('store no host')]);
  });

  test.each([
    [['--remove', '$..[?(@.a==)]'], 'not a valid filter'],
    [['--set', "$.a[?(@.b=='c'].d=1"], 'not a valid JSONPath'],
    [['--remove', '$.a['], 'not a valid JSONPath'],
    [['--remove', '$.a..'], 'not a valid JSONPath'],
    [['--remove', 'response.body'], 'a selector is'],
    [['--remove', '/a~2'], '~0'],
    [['--set', '/response/body/name'], 'SELECTOR=VALUE'],
    [['--patch', 'none.json'], 'none.json: no such file'],
    [['--remove', '/request/url'], 'cannot apply /request/url'],
    [['--set', '/response/status=fine'], 'a status is a number'],
  ])('%j is exit 2 and writes nothing', (args, cause) => {
    const folder = sandbox({ 'a.yaml': user });
    expect(folder.cassette(['redact', '--set', '$..name=X', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(folder.read('a.yaml')).toBe(user);
  });

  test('an edit that the recorder compares gets a replay note', () => {
    const { report } = patched(cassetteOf(call({ uri: 'https://a.test/?who=ada' })), ['--filter-query', 'who']);
    expect(report.notes).toMatchObject([{ fix: 'filter_query_parameters=["who"]' }]);
  });

  test('the hook refuses a commit until the patch is applied', () => {
    const folder = repository({ 'a.yaml': user, [CONFIG]: 'patches: [{set: {$..name: X}}]' });
    folder.cassette(['hook', 'install']);
    folder.git('add', '-A');
    expect(folder.commit()).toMatchObject({
      status: 1,
      output: expect.stringMatching(/a\.yaml:\d+ {2}patch-set.*\n.*at \/response\/body\/name/),
    });
    expect(folder.cassette(['redact', '--staged']).status).toBe(0);
    expect(folder.commit().status).toBe(0);
    expect(folder.git('show', 'HEAD:a.yaml')).not.toContain('Ada');
  });
});

describe('drop', () => {
  const hosts = ['localhost:8080', 'a.test', 'localhost', 'b.test'];
  const kept = hosts.filter((host) => host.endsWith('.test'));
  const request = (host) => ({ method: 'GET', url: `http://${host}/`, headers: {} });

  test.each([
    [
      'go-vcr',
      (all) =>
        yaml.dump({
          version: 2,
          interactions: all.map((host, id) => ({ id, request: request(host), response: { code: 200 } })),
        }),
    ],
    [
      'LangChain',
      (all) =>
        yaml.dump({
          requests: all.map((host) => ({ method: 'GET', uri: `http://${host}/` })),
          responses: all.map((host) => ({ body: { string: host }, status: { code: 200 } })),
        }),
    ],
    [
      'Polly',
      (all) =>
        pretty({
          log: {
            creator: { name: 'Polly.JS' },
            entries: all.map((host, order) => ({
              _id: 'same',
              _order: order,
              request: request(host),
              response: { status: 200 },
            })),
          },
        }),
    ],
    [
      'Reel',
      (all) =>
        lines(
          ...all.map((host) => ({
            provider: 'openai',
            request: { method: 'GET', path: `http://${host}/` },
            response: { status: 200 },
          })),
        ),
    ],
  ])('%s is as if those had never been recorded', (_name, write) => {
    const folder = sandbox({ a: write(hosts), [CONFIG]: 'drop: [{host: localhost}]' });
    expect(folder.json(['check'])).toMatchObject({
      status: 1,
      findings: [0, 2].map((interaction) => ({ rule: 'patch-drop', interaction })),
    });
    expect(folder.cassette(['redact']).status).toBe(0);
    expect(folder.read('a')).toBe(write(kept));
  });

  test('a WireMock scenario skips the dropped state', () => {
    const stub = (status, requiredScenarioState, newScenarioState) => ({
      request: { method: 'GET', url: '/a' },
      response: { status },
      scenarioName: 's',
      requiredScenarioState,
      newScenarioState,
    });
    const { text } = patched(pretty({ mappings: [stub(503, 'Started', 'two'), stub(200, 'two', 'three')] }), [], {
      file: 'a.json',
      config: 'drop: [{status: 5xx}]',
    });
    expect(text).toBe(pretty({ mappings: [stub(200, 'Started', 'three')] }));
  });
});
