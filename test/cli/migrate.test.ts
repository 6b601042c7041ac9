import { readdirSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { harFaults } from '../support/har-schema.js';
import { oldLayouts } from '../support/old-layouts.js';
import { parseFile, reveals } from '../support/oracle.js';
import { sandbox } from '../support/sandbox.js';
import { openaiKey, seededBytes } from '../support/secrets.js';

const call = ({
  method = 'GET',
  uri = 'https://shop.test/items',
  sent = null,
  headers = {},
  body = '{"n":1}',
  code = 200,
} = {}) => ({
  request: { method, uri, body: sent, headers: {} },
  response: { status: { code, message: 'OK' }, headers, body: { string: body } },
});
const vcrpy = (...calls) => yaml.dump({ interactions: (calls.length > 0 ? calls : [{}]).map(call), version: 1 });
const zipped = (text) => ({
  body: gzipSync(text),
  headers: { 'Content-Encoding': ['gzip'], 'Content-Length': [String(gzipSync(text).length)] },
});

const GRPC = yaml.dump({
  version: 1,
  interactions: [
    { request: { method: '/a.B/C', body: 'CAc=' }, response: { body: 'CAE=', code: 'OK' }, rpc_type: 'unary' },
  ],
});
const stub = (url, more = {}) =>
  JSON.stringify({ request: { method: 'GET', url }, response: { status: 200, body: 'hi' }, ...more });
const frame = (uri) => JSON.stringify({ protocol: 'HTTP', request: { uri }, response: { status: 200, body: {} } });

const tree = (folder, path) =>
  readdirSync(folder.path(path), { recursive: true })
    .filter((name) => name.includes('.'))
    .sort();
const parsed = (folder, name) => parseFile(folder.bytes(name))[0];
const urisIn = (text) => yaml.load(text).interactions.map(({ request }) => request.uri);

describe('where the output goes', () => {
  test('one file goes to standard output, and the report to standard error', () => {
    const { status, stdout, stderr } = sandbox().cassette(['convert', '-', '--to', 'nock'], { input: vcrpy() });
    expect([status, stderr]).toEqual([0, '-: 1 interaction, vcrpy to nock\nMigrated 1 cassette.\n']);
    expect(JSON.parse(stdout)).toMatchObject([{ scope: 'https://shop.test:443', path: '/items', response: { n: 1 } }]);
  });

  test('a folder keeps its structure, and its other files are passed over', () => {
    const folder = sandbox({
      'in/a/b.yaml': vcrpy(),
      'in/c.yml': vcrpy(),
      'in/c.yaml': vcrpy(),
      'in/package.json': '{}',
    });
    expect(folder.json(['migrate', 'in', '--to', 'betamax', '-o', 'out'])).toMatchObject({
      status: 0,
      summary: { migrated: 3 },
    });
    expect(tree(folder, 'out')).toEqual(['a/b.json', 'c.json', 'c.yml.json']);
  });

  test('an output folder inside the input is not read as input', () => {
    const folder = sandbox({ 'a.yaml': vcrpy() });
    for (const flags of [[], ['--force']])
      expect(folder.cassette(['migrate', '--to', 'har', '-o', 'out', ...flags]).status).toBe(0);
    expect(tree(folder, 'out')).toEqual(['a.har']);
  });

  test("Polly's recording goes in the folder that Polly derives from its name, and comes out of it", () => {
    const folder = sandbox({ 'flow.yaml': vcrpy() });
    folder.cassette(['migrate', 'flow.yaml', '--to', 'polly', '-o', 'polly']);
    folder.cassette(['migrate', 'polly', '--to', 'ruby-vcr', '-o', 'ruby']);
    expect([tree(folder, 'polly'), tree(folder, 'ruby')]).toEqual([['flow_3184006805/recording.har'], ['flow.yml']]);
  });

  test('the ending picks the syntax and compression', () => {
    const folder = sandbox({ 'a.yaml': vcrpy() });
    folder.cassette(['migrate', 'a.yaml', '--to', 'vcrpy', '-o', 'b.json']);
    folder.cassette(['migrate', 'a.yaml', '--to', 'govcr', '-o', 'c.json.gz']);
    expect(JSON.parse(folder.read('b.json'))).toEqual(yaml.load(vcrpy()));
    expect(JSON.parse(gunzipSync(folder.bytes('c.json.gz'))).Tracks).toHaveLength(1);
  });

  test('an output that exists needs --force, and even that spares the other inputs', () => {
    const folder = sandbox({
      'a.yaml': vcrpy(),
      'old.har': 'mine',
      'in/x.yaml': vcrpy(),
      'in/x.yml': vcrpy({ body: 'other' }),
    });
    const args = ['migrate', 'a.yaml', '--to', 'har', '-o', 'old.har'];
    expect(folder.cassette(args)).toMatchObject({
      status: 2,
      stderr: 'error: a.yaml: old.har exists; --force replaces it\n',
    });
    expect(folder.read('old.har')).toBe('mine');
    expect(folder.cassette([...args, '--force']).status).toBe(0);
    expect(harFaults(parsed(folder, 'old.har'))).toEqual([]);
    expect(folder.cassette(['migrate', 'in', '--to', 'ruby-vcr', '-o', 'in', '--force']).stderr).toContain(
      'another of the inputs',
    );
    expect(folder.read('in/x.yml')).toBe(vcrpy({ body: 'other' }));
  });

  test('--dry-run writes nothing, not even a folder', () => {
    const folder = sandbox({ 'a.yaml': vcrpy() });
    expect(folder.cassette(['migrate', '--to', 'har', '-o', 'out', '--dry-run']).stdout).toContain(
      'Would migrate 1 cassette.',
    );
    expect(readdirSync(folder.path())).toEqual(['a.yaml']);
  });

  test('one bad file does not stop the others', () => {
    const folder = sandbox({ 'in/bad.yaml': `${vcrpy().slice(0, 60)}\n  - "`, 'in/good.yaml': vcrpy() });
    expect(folder.json(['migrate', 'in', '--to', 'har', '-o', 'out'])).toMatchObject({
      status: 2,
      errors: [{ file: 'in/bad.yaml' }],
    });
    expect(tree(folder, 'out')).toEqual(['good.har']);
  });

  test.each([
    [['a.yaml'], 'say what to do'],
    [['a.yaml', '--to', 'tape'], 'Allowed choices'],
    [['a.yaml', '--to', 'har', '--upgrade'], 'cannot be used with'],
    [['a.yaml', '--to', 'nock', '-o', 'x.yaml'], 'a name ending in .json'],
    [['a.yaml', '--to', 'har', '--base-url', 'shop.test'], '--base-url takes'],
    [['a.yaml', '--to', 'har', '-o', 'b.yaml/x.har'], 'cannot write b.yaml/x.har'],
    [['--to', 'har', '-o', 'x.har'], '2 cassettes need a folder'],
    [['notes.txt', '--to', 'har'], 'notes.txt: not a cassette'],
    [['locked.json', '--to', 'har'], 'locked.json: encrypted'],
  ])('%j is refused', (args, message) => {
    const folder = sandbox({
      'a.yaml': vcrpy(),
      'b.yaml': vcrpy(),
      'notes.txt': 'hello',
      'locked.json': '$ENC:V2$...',
    });
    expect(folder.cassette(['migrate', ...args])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('losses', () => {
  test('an interaction is lost only with --allow-loss', () => {
    const folder = sandbox({ 'g.yaml': GRPC });
    const args = ['migrate', 'g.yaml', '--to', 'vcrpy', '-o', 'out.yaml'];
    const losses = [
      {
        file: 'g.yaml',
        class: 'interaction',
        pointer: '',
        message: 'VCR.py cannot hold gRPC calls',
        interactions: [0],
      },
    ];
    expect(folder.json(args)).toMatchObject({ status: 2, losses, outputs: [] });
    expect(folder.exists('out.yaml')).toBe(false);
    expect(folder.cassette([...args, '--allow-loss'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Lost: g.yaml: VCR.py cannot hold gRPC calls (#0)'),
    });
    expect(parsed(folder, 'out.yaml')).toEqual({ interactions: [], version: 1 });
  });

  test.each([
    ['vcrpy', 'out.json'],
    ['filmreel', 'out'],
  ])('so is a binary body, in %s %s', (target, output) => {
    const folder = sandbox({ 'a.yaml': vcrpy({}, { body: seededBytes('image', 50) }) });
    const { status, losses } = folder.json(['migrate', 'a.yaml', '--to', target, '-o', output]);
    expect([status, losses.filter((loss) => loss.class !== 'metadata')]).toMatchObject([
      2,
      [{ pointer: '/response/body', interactions: [1] }],
    ]);
  });

  test('so is a line of Reel that is not a whole call', () => {
    const input = `${oldLayouts('http://a.test').Reel}{"request": {"path": "/x"}, "response": {"status": 200}}\n`;
    const { status, stderr } = sandbox().cassette(['migrate', '-', '--to', 'har'], { input });
    expect([status, stderr]).toEqual([
      2,
      'error: -: a line lacks its provider, request or response; --allow-loss writes the rest\n',
    ]);
  });

  test('so is a body whose file is missing', () => {
    const mapping = stub('/a', { response: { status: 200, bodyFileName: 'a.txt' } });
    const folder = sandbox({ 'mappings/a.json': mapping });
    const args = ['migrate', 'mappings/a.json', '--to', 'vcrpy', '--base-url', 'http://a.test'];
    expect(folder.cassette(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('body file was not found'),
    });
    folder.write({ '__files/a.txt': 'from a file' });
    expect(yaml.load(folder.cassette(args).stdout).interactions[0].response.body.string).toBe('from a file');
  });
});

describe('hosts', () => {
  test("WireMock's stubs need --base-url, and become one cassette in the order of their recording", () => {
    const folder = sandbox({
      'mappings/a.json': stub('/v1/a', { insertionIndex: 2 }),
      'mappings/b.json': stub('/b', { insertionIndex: 1 }),
    });
    const args = ['migrate', 'mappings', '--to', 'vcrpy'];
    expect(folder.cassette(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--base-url') });
    expect(urisIn(folder.cassette([...args, '--base-url', 'http://a.test/v1/']).stdout)).toEqual([
      'http://a.test/v1/b',
      'http://a.test/v1/a',
    ]);
  });

  test("Reel's calls go to their provider unless told otherwise, and a recorded host stays", () => {
    const folder = sandbox({ 'r.jsonl': oldLayouts('http://a.test').Reel, 'a.yaml': vcrpy() });
    const uris = (...args) => urisIn(folder.cassette(['migrate', ...args, '--to', 'vcrpy']).stdout);
    expect(uris('r.jsonl')).toEqual(['https://api.openai.com/v1/chat/completions']);
    expect(uris('r.jsonl', '--base-url', 'http://localhost:1')).toEqual(['http://localhost:1/v1/chat/completions']);
    expect(uris('a.yaml', '--base-url', 'http://localhost:1')).toEqual(['https://shop.test/items']);
  });

  test.each(['ruby-vcr', 'go-vcr', 'govcr', 'har', 'polly', 'nock', 'betamax'])(
    'a placeholder stays in %s',
    (target) => {
      const input = vcrpy({ uri: 'https://shop.test/a?key=<API_KEY>', body: '<ACCESS_TOKEN>' });
      const [result] = parseFile(sandbox().cassette(['migrate', '-', '--to', target], { input }).bytes);
      expect([reveals(result, 'key=<API_KEY>'), reveals(result, '<ACCESS_TOKEN>')]).toEqual([true, true]);
    },
  );
});

describe('filmReel', () => {
  test('a cassette becomes named frames, and --force removes those of an earlier run', () => {
    const variable = ['$', '{HOME}'].join('');
    const folder = sandbox({
      'my.shop.yaml': vcrpy({ body: `{"a":"${variable}"}` }, { uri: 'https://shop.test/users/7', code: 404 }),
    });
    const args = ['migrate', 'my.shop.yaml', '--to', 'filmreel', '-o', 'out'];
    folder.cassette(args);
    expect(tree(folder, 'out')).toEqual([
      'my_shop.01s.get_items.fr.json',
      'my_shop.02e.get_users.fr.json',
      'my_shop.cut.json',
    ]);
    expect(parsed(folder, 'out/my_shop.01s.get_items.fr.json')).toEqual({
      protocol: 'HTTP',
      request: { entrypoint: 'https://shop.test', uri: 'GET /items' },
      response: { body: { a: `\\${variable}` }, status: 200 },
    });
    folder.write({ 'my.shop.yaml': vcrpy(), 'out/my_shop.cut.json': '{"A": 1}' });
    folder.cassette([...args, '--force']);
    expect([tree(folder, 'out').length, folder.read('out/my_shop.cut.json')]).toEqual([2, '{"A": 1}']);
  });

  test('frames become one cassette in reel order, or none if one is broken', () => {
    const steps = ['2e', '2s', '2se', '2se_2', '2se_10', '10s'];
    const folder = sandbox(
      Object.fromEntries(steps.map((step) => [`in/usr.${step}.x.fr.json`, frame(`GET /${step}`)])),
    );
    const args = ['migrate', 'in', '--to', 'vcrpy', '--base-url', 'http://a.test', '-o'];
    folder.cassette([...args, 'out']);
    expect(urisIn(folder.read('out/usr.yaml'))).toEqual(steps.map((step) => `http://a.test/${step}`));
    folder.write({ 'in/usr.3s.x.fr.json': '{"protocol":' });
    expect([folder.cassette([...args, 'again']).status, folder.exists('again')]).toEqual([2, false]);
  });
});

test('server-sent events become Reel chunks, and come back', () => {
  const body = 'event: a\ndata: {"id":12345678901234567890}\n\ndata: [DONE]\n\n';
  const folder = sandbox({ 'a.yaml': vcrpy({ body, headers: { 'content-type': ['text/event-stream'] } }) });
  folder.cassette(['migrate', 'a.yaml', '--to', 'reel', '-o', 'r.jsonl']);
  expect(parsed(folder, 'r.jsonl').response).toMatchObject({
    body: null,
    stream_chunks: [{ event: 'a' }, { data: '[DONE]', event: null }],
  });
  expect(
    yaml.load(folder.cassette(['migrate', 'r.jsonl', '--to', 'vcrpy']).stdout).interactions[0].response.body.string,
  ).toBe(body);
});

test('Ruby VCR is never given an ERB tag to run', () => {
  const { stdout } = sandbox().cassette(['migrate', '-', '--to', 'ruby-vcr'], {
    input: vcrpy({ body: 'a\n<%= exit %>\n' }),
  });
  expect(stdout).not.toContain('<%');
  expect(yaml.load(stdout).http_interactions[0].response.body.string).toBe('a\n<%= exit %>\n');
});

describe('in place', () => {
  const old = oldLayouts('http://a.test:81');

  test.each(Object.keys(old))('--upgrade changes an old %s file once', (recorder) => {
    const folder = sandbox({ old: old[recorder], 'current.yaml': `# mine\n${vcrpy()}` });
    expect(folder.json(['migrate', '--upgrade'])).toMatchObject({
      status: 0,
      outputs: [{ file: 'old', output: 'old', interactions: 1 }],
    });
    const once = folder.read('old');
    expect(once).not.toBe(old[recorder]);
    expect(folder.cassette(['migrate', '--upgrade']).stdout).toBe('Nothing to change in 2 cassettes.\n');
    expect([folder.read('old'), folder.read('current.yaml')]).toEqual([once, `# mine\n${vcrpy()}`]);
  });

  test("--upgrade keeps line ends, and Reel's current lines byte for byte", () => {
    const current = '{"_meta": {}}\n{"provider": "openai", "request": {"path": "/x"}, "response": {"status": 200}}\n';
    const folder = sandbox({ 'r.jsonl': current + old.Reel, 'go.yaml': old['go-vcr'].replaceAll('\n', '\r\n') });
    folder.cassette(['migrate', '--upgrade']);
    expect(folder.read('r.jsonl').startsWith(current)).toBe(true);
    expect(parseFile(folder.bytes('r.jsonl'))[2].meta).toMatchObject({ tokens_in: 30, final: { id: 'chatcmpl-1' } });
    expect(folder.read('go.yaml')).not.toMatch(/(?<!\r)\n/);
  });

  test.each([
    ['openai', '/v1/chat/completions'],
    ['openai', '/v1/responses'],
    ['anthropic', '/v1/messages'],
    ['gemini', '/v1beta/models/gemini-2.5-flash:streamGenerateContent'],
  ])('a stream rebuilt for %s %s carries its usage into another format', (provider, endpoint) => {
    const folder = sandbox({ 'r.jsonl': JSON.stringify({ ...JSON.parse(old.Reel), provider, endpoint }) });
    folder.cassette(['migrate', 'r.jsonl', '--to', 'har', '-o', 'r.har']);
    expect(folder.json(['cost', 'r.har']).total).toMatchObject({ calls: 1, inputTokens: 30, outputTokens: 2 });
  });

  test('--decompress changes the body and its headers, and leaves binary content compressed', () => {
    const image = zipped(seededBytes('image', 50));
    const folder = sandbox({ 'a.yaml': `# mine\n${vcrpy(zipped('crème'), image)}` });
    expect(folder.cassette(['migrate', '--decompress']).stdout).toContain(
      'a body stays compressed, since it is not UTF-8 text',
    );
    expect(folder.read('a.yaml')).toMatch(/^# mine\n/);
    expect(parsed(folder, 'a.yaml').interactions).toEqual(
      [{ body: 'crème', headers: { 'Content-Length': ['6'] } }, image].map(call),
    );
  });

  test('--decompress keeps the byte counts of httprr true', () => {
    const request = 'GET http://a.test/ HTTP/1.1\r\n\r\n';
    const response = Buffer.concat([
      Buffer.from('HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n'),
      gzipSync('hello'),
    ]);
    const folder = sandbox({
      'a.httprr': Buffer.concat([
        Buffer.from(`httprr trace v1\n${request.length} ${response.length}\n${request}`),
        response,
      ]),
    });
    folder.cassette(['migrate', '--decompress']);
    expect(parseFile(folder.bytes('a.httprr'))[1]).toMatchObject({
      head: expect.arrayContaining([['Content-Length', '5']]),
      body: Buffer.from('hello'),
    });
  });
});

describe('secrets', () => {
  const key = openaiKey('migrate');
  const leaky = vcrpy({
    method: 'POST',
    uri: `https://shop.test/v1/${key}`,
    sent: `{"api_key":"${key}"}`,
    ...zipped(`{"key":"${key}"}`),
  });

  test.each(['reel', 'vcrpy', 'ruby-vcr', 'go-vcr', 'govcr', 'har', 'polly', 'nock', 'betamax', 'filmreel'])(
    'in %s they are noted, or redacted',
    (target) => {
      const folder = sandbox({ 'a.yaml': leaky });
      const plain = folder.cassette(['migrate', 'a.yaml', '--to', target, '-o', 'plain/']);
      const clean = folder.cassette(['migrate', 'a.yaml', '--to', target, '-o', 'clean/', '--redact']);
      expect([plain.stdout.includes('Add --redact'), clean.stdout.includes('Add --redact')]).toEqual([true, false]);
      const shows = (path) => tree(folder, path).some((name) => reveals(parsed(folder, `${path}/${name}`), key));
      expect([shows('plain'), shows('clean')]).toEqual([true, false]);
      expect(plain.output + clean.output + tree(folder, 'plain')).not.toContain(key.slice(10, 30));
      expect(folder.read('a.yaml')).toBe(leaky);
    },
  );

  test('--redact keeps the hash of the request that the test still sends', () => {
    const folder = sandbox({ 'a.yaml': leaky });
    const fingerprint = (...flags) =>
      JSON.parse(folder.cassette(['migrate', 'a.yaml', '--to', 'reel', ...flags]).stdout).request.fingerprint;
    expect(fingerprint('--redact')).toBe(fingerprint());
  });
});
