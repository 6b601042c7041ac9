import { brotliCompressSync, crc32, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ExactNumber, writeJson } from '../../src/document/json-text.js';
import { interactionsOf } from '../../src/model/interaction.js';
import { readCassette } from '../../src/recorders/recognise.js';

const read = (content) =>
  interactionsOf(readCassette(Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)), ''))[0];
const base64 = (content) => Buffer.from(content).toString('base64');
const url = 'https://shop.test/x';

const goVcr = (body, headers = {}, more = {}) => ({
  version: 2,
  interactions: [{ request: { url, method: 'GET' }, response: { code: 200, headers, body, ...more } }],
});
const ruby = (body, headers = {}, recorded_with = 'VCR 6.2.0') => ({
  http_interactions: [{ request: { method: 'get', uri: url }, response: { status: { code: 200 }, headers, body } }],
  recorded_with,
});
const har = (response, creator = 'WebInspector', entry = {}) => ({
  log: {
    creator: { name: creator },
    entries: [{ request: { method: 'GET', url }, response: { status: 200, ...response }, ...entry }],
  },
});
const nock = (fields) => [{ scope: 'https://shop.test:443', method: 'GET', path: '/x', ...fields }];
const azure = (type, ResponseBody) => ({
  Entries: [
    { RequestUri: url, RequestMethod: 'GET', StatusCode: 200, ResponseHeaders: { 'Content-Type': type }, ResponseBody },
  ],
});
const govcr = (URL, track = {}) => ({
  Tracks: [{ Request: { Method: 'GET', URL }, Response: { StatusCode: 200 }, ...track }],
});

describe("a body's bytes follow its recorder's rules", () => {
  const looksEncoded = base64('{"not": "decoded"}');
  const zipped = gzipSync('hello');
  const halves = [zipped.subarray(0, 9), zipped.subarray(9)];
  const gzipHeader = [{ name: 'content-encoding', value: 'gzip' }];
  test.each([
    ['go-vcr text that looks like base64', goVcr(looksEncoded), looksEncoded],
    ['go-vcr plain text under a gzip header', goVcr('hello', { 'Content-Encoding': ['gzip'] }), 'hello'],
    ['Ruby base64 beside a string', ruby({ string: 'no', base64_string: base64('hi') }), 'hi'],
    ['Ruby text in Latin-1', ruby({ encoding: 'ISO-8859-1', string: 'é' }), [0xe9]],
    ['Ruby text in Shift JIS', ruby({ encoding: 'Shift_JIS', string: '日a' }), [0x93, 0xfa, 0x61]],
    ["R's raw_gzip", ruby({ raw_gzip: base64(deflateSync('hi')) }, {}, 'VCR-vcr/2.0.0'), 'hi'],
    ['HAR base64', har({ content: { text: base64('hi'), encoding: 'base64' } }), 'hi'],
    ['a list of words in HAR', har({ headers: gzipHeader, content: { text: '["abcd"]' } }, 'Polly.JS'), '["abcd"]'],
    [
      'Polly 5 chunks',
      har(
        {
          headers: gzipHeader,
          content: { _isBinary: true, text: JSON.stringify(halves.map((half) => half.toString('hex'))) },
        },
        'Polly.JS',
      ),
      'hello',
    ],
    [
      'Polly 6 chunks',
      har(
        { headers: gzipHeader, content: { encoding: 'base64', text: JSON.stringify(halves.map(base64)) } },
        'Polly.JS',
      ),
      'hello',
    ],
    [
      'nock chunks',
      nock({ response: halves.map((half) => half.toString('hex')), rawHeaders: ['Content-Encoding', 'gzip'] }),
      'hello',
    ],
    ['a list of hex words in nock', nock({ response: ['1f8b'], responseIsBinary: false }), '["1f8b"]'],
    ['nock binary', nock({ response: 'ff00', responseIsBinary: true }), [255, 0]],
    ['Azure text', azure('text/plain', 'aGk='), 'aGk='],
    ['Azure binary', azure('image/png', 'aGk='), 'hi'],
    ['Azure multipart', azure('multipart/mixed', ['--b\r\n', 'b64:aGk=']), '--b\r\nhi'],
    [
      'an Erlang term',
      [
        {
          request: { url },
          response: { status_code: 200, binary: true, body: base64([0x83, 0x6d, 0, 0, 0, 2, 104, 105]) },
        },
      ],
      'hi',
    ],
    ['chunk framing', goVcr('2\r\nhi\r\n0\r\n\r\n', { 'Transfer-Encoding': ['chunked'] }), 'hi'],
    [
      "a parsed body, in Python's style",
      'interactions:\n- request: {uri: /x}\n  response: {status: {code: 200}, parsed_body: {b: 1.0, 1: é, c: 017}}\n',
      '{"b": 1.0, "1": "\\u00e9", "c": "017"}',
    ],
  ])('%s', (_, cassette, expected) => {
    expect(read(cassette).response.payload().bytes).toEqual(Buffer.from(expected));
  });

  test.each([
    ['gzip', gzipSync, ['gzip']],
    ['br', brotliCompressSync, ['brotli']],
    ['deflate', deflateRawSync, ['raw-deflate']],
    ['gzip, br', (text) => brotliCompressSync(gzipSync(text)), ['brotli', 'gzip']],
  ])('Content-Encoding %s is undone', (coding, pack, compression) => {
    const stored = pack('hello hello hello');
    const { response } = read(ruby({ base64_string: base64(stored) }, { 'Content-Encoding': [coding] }));
    expect(response.payload()).toEqual({ bytes: Buffer.from('hello hello hello'), stored, compression });
  });

  test('a downloaded gzip file stays one, and a cut stream is marked', () => {
    expect(read(ruby({ base64_string: base64(zipped) })).response.payload().bytes).toEqual(zipped);
    const cut = ruby({ base64_string: base64(zipped.subarray(0, -6)) }, { 'Content-Encoding': ['gzip'] });
    expect(read(cut).response.body()).toEqual({ kind: 'text', text: 'hello', damaged: true });
  });
});

test.each([
  [govcr({ Scheme: 'https', Host: 'a.test', Path: '/a b/é', RawQuery: 'k=%2F' }), 'https://a.test/a%20b/%C3%A9?k=%2F'],
  [govcr({ Scheme: 'https', Host: 'a.test', Path: '/a/b', RawPath: '/a%2Fb' }), 'https://a.test/a%2Fb'],
  [
    [{ request: { protocol: 'http', host: 'a.test', port: 8080, path: '/x?y' }, response: {} }],
    'http://a.test:8080/x?y',
  ],
  [nock({}), url],
  [
    {
      request: { method: 'GET', urlPath: '/x', queryParameters: { q: { equalTo: 'a&b' } } },
      response: { status: 200 },
    },
    '/x?q=a%26b',
  ],
  [
    {
      protocol: 'HTTP',
      request: { uri: 'GET /x?to=http://b.test', entrypoint: 'https://a.test/', query: { n: 1 } },
      response: { status: 200 },
    },
    'https://a.test/x?to=http://b.test&n=1',
  ],
])('the whole URL: %#', (cassette, expected) => {
  expect(read(cassette).url).toBe(expected);
});

test('headers keep their order, repeats and spelling', () => {
  const { response } = read(nock({ rawHeaders: ['X-B', '1', 'x-a', '2', 'X-b', '3'] }));
  expect(response.headerList().join(' ')).toBe('X-B,1 x-a,2 X-b,3');
  expect(response.headers().get('x-b')).toBe('1, 3');
});

test('exact numbers are there on request', () => {
  const text = '{"id":12345678901234567890,"ratio":1.0,"plain":2.5}';
  const { value } = read(goVcr(text)).response.exactBody();
  expect(value).toEqual({ id: new ExactNumber('12345678901234567890'), ratio: new ExactNumber('1.0'), plain: 2.5 });
  expect(writeJson(value)).toBe(text);
});

test('events have their names and times', () => {
  const sse = read(goVcr(': ping\r\n\r\nevent: a\r\nid: 7\r\ndata: 1\r\ndata: 2\r\n\r\ndata: {"cut":true}')).response;
  expect(sse.events()).toEqual([{ name: 'a', id: '7', data: '1\n2' }, { data: '{"cut":true}' }]);
  const chunks = [
    { data: { n: 1 }, event: 'a', t_offset_ms: 5 },
    { data: '[DONE]', event: null, t_offset_ms: 9 },
  ];
  const reel = read({
    provider: 'openai',
    request: { method: 'POST', path: '/x' },
    response: { status: 200, stream_chunks: chunks },
  });
  expect(reel.response.payload().bytes.toString()).toBe('event: a\ndata: {"n":1}\n\ndata: [DONE]\n\n');
  expect([reel.firstByteMs, reel.durationMs]).toEqual([5, 9]);
});

test("an AWS frame gives its event's type", () => {
  const uint32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const [headers, payload] = [Buffer.from('\x0b:event-type\x07\x00\x04stop'), Buffer.from('{"n":1}')];
  const lengths = Buffer.concat([uint32(16 + headers.length + payload.length), uint32(headers.length)]);
  const frame = Buffer.concat([lengths, uint32(crc32(lengths)), headers, payload, uint32(0)]);
  expect(read(ruby({ base64_string: base64(frame) })).response.events()).toEqual([{ name: 'stop', data: '{"n":1}' }]);
});

test('reason, version, duration and transport errors', () => {
  const go = read(goVcr('', {}, { status: '200 Fine', proto: 'HTTP/2.0', duration: '1m2.5s' }));
  expect([go.reason, go.response.version, go.durationMs]).toEqual(['Fine', 'HTTP/2.0', 62_500]);
  expect(read(govcr({}, { Response: null, ErrMsg: 'refused' }))).toMatchObject({ error: 'refused', status: undefined });
  expect(read(har({ status: 0, _error: 'net::ERR_FAILED' })).error).toBe('net::ERR_FAILED');
});

test('gRPC calls and WebSocket frames', () => {
  const call = {
    request: { method: '/a.B/C', body: 'CAc=' },
    response: { messages: ['CAE=', ''], code: 'NOT_FOUND' },
    rpc_type: 'server_streaming',
  };
  const grpc = read({ interactions: [call] });
  expect(grpc).toMatchObject({ protocol: 'grpc', url: '/a.B/C', status: 5, grpc: { type: 'server_streaming' } });
  expect(grpc.response.messages()).toEqual([Buffer.from([8, 1]), Buffer.alloc(0)]);
  const _webSocketMessages = [
    { type: 'send', opcode: 1, data: 'aGk=' },
    { type: 'receive', opcode: 2, data: 'aGk=' },
  ];
  expect(read(har({}, 'WebInspector', { _webSocketMessages })).frames()).toEqual([
    { sent: true, data: 'aGk=' },
    { sent: false, data: Buffer.from('hi') },
  ]);
});
