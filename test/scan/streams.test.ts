import fc from 'fast-check';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { parseFile } from '../support/oracle.js';
import { field, onlyField, RECORDERS, vcrpy } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';
import { cut, piecesOf, STREAMS, sse } from '../support/streams.js';
import { lines } from '../support/writing.js';

const key = openaiKey();
const chat = STREAMS['openai text'];
const redactedTree = (stored) => parseFile(Buffer.from(redactCassette(stored).output));
const redactedBody = (parts) => RECORDERS['vcrpy.yaml'].read(redactedTree(vcrpy(parts))).body;
const redactedPieces = (stream, pieces) =>
  piecesOf(stream, redactedBody({ body: stream.framing.write(pieces.map(stream.event)) }));

test('a cut secret is reported once, at the event where it starts', () => {
  const body = sse.write(['Use ', ...cut(key, 30), '.'].map(chat.event));
  const folder = sandbox({ 'a.yaml': vcrpy({ body }) });
  const { findings } = folder.json(['check']);
  expect(findings).toMatchObject([
    { rule: 'openai-key', pointer: '/response/events/1/choices/0/delta/content', layers: ['sse', 'json', 'deltas'] },
  ]);
  expect(folder.read('a.yaml').split('\n')[findings[0].line - 1]).toContain(key.slice(0, 30));
});

test('however a text is cut, the client reads what it would have read from the whole', () => {
  const text = `Née 😀 ${key}, "quoted"\nmail jo.smith@shop.io or ${githubToken()}`;
  const characters = [...text];
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: characters.length - 1 }), { maxLength: 60 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(STREAMS)), cuts, (stream, offsets) => {
      const starts = [0, ...offsets.sort((a, b) => a - b)];
      const pieces = starts.map((start, index) => characters.slice(start, starts[index + 1]).join(''));
      const result = redactedPieces(stream, pieces);
      expect(result).toHaveLength(pieces.length);
      expect(result.join('')).toBe(
        'Née 😀 REDACTED-openai-key, "quoted"\nmail redacted@example.com or REDACTED-github-token',
      );
    }),
    { seed: 4, numRuns: Number(process.env.CASSETTE_PROPERTY_RUNS ?? 150) },
  );
});

test('a key that fills one piece is found even if it starts no word in the whole', () => {
  expect(redactedPieces(chat, ['Hello', githubToken(), ' there'])).toEqual([
    'Hello',
    'REDACTED-github-token',
    ' there',
  ]);
});

test('tool calls that are streamed in turns are joined apart', () => {
  const event = (index, piece) => ({
    choices: [{ delta: { tool_calls: [{ index, function: { arguments: piece } }] } }],
  });
  const [first, second] = ['a', 'b'].map((seed) => cut(JSON.stringify({ password: madeUp(seed, 12) }), 4));
  const events = first.flatMap((piece, at) => [event(0, piece), event(1, second[at])]);
  const calls = sse
    .read(redactedBody({ body: sse.write(events) }))
    .map(({ choices }) => choices[0].delta.tool_calls[0]);
  const joined = (index) => calls.flatMap((call) => (call.index === index ? call.function.arguments : [])).join('');
  expect([joined(0), joined(1)]).toEqual(['{"password":"REDACTED-password"}', '{"password":"REDACTED-password-b"}']);
});

test('a secret from a header is replaced where a stream repeats it in pieces', () => {
  const secret = madeUp('echo');
  const body = sse.write(cut(`got ${secret}!`, 3).map(chat.event));
  expect(piecesOf(chat, redactedBody({ requestHeaders: { 'X-Api-Key': secret }, body })).join('')).toBe(
    'got REDACTED-api-key!',
  );
});

test.each([
  ['written', (piece) => ({ data: chat.event(piece) }), ({ data }) => data.choices[0].delta.content],
  ['documented', (delta) => ({ delta }), ({ delta }) => delta],
])("Reel's %s chunks keep their number and timing", (_shape, toChunk, pieceOf) => {
  const chunks = cut(`Use ${key} now`, 7).map((piece, index) => ({ ...toChunk(piece), t_offset_ms: index * 10 }));
  const call = {
    provider: 'openai',
    request: { path: '/v1', fingerprint: 'sha256:0f' },
    response: { stream_chunks: chunks },
  };
  const [{ request, response }] = redactedTree(lines(call, call));
  expect(request).toEqual(call.request);
  expect(response.stream_chunks.map(({ t_offset_ms }) => t_offset_ms)).toEqual(
    chunks.map(({ t_offset_ms }) => t_offset_ms),
  );
  expect(response.stream_chunks.map(pieceOf).join('')).toBe('Use REDACTED-openai-key now');
});

test('both copies of a streamed xAI answer change, and the protobuf stays valid', () => {
  const pieces = cut(`Use ${key} now`, 35);
  const response_stream = {
    chunks_json: pieces.map((content) => ({ outputs: [{ delta: { content } }] })),
    chunks_raw: pieces.map((piece) => field(2, field(1, piece))),
  };
  const stored = yaml.dump({
    version: 1,
    interactions: [{ request_stream: { raw: Buffer.from('') }, response_stream }],
  });
  const { chunks_json, chunks_raw } = redactedTree(stored)[0].interactions[0].response_stream;
  expect(chunks_json.map(({ outputs }) => outputs[0].delta.content).join('')).toBe('Use REDACTED-openai-key now');
  expect(chunks_raw.map((raw) => onlyField(onlyField(raw))).join('')).toBe('Use REDACTED-openai-key now');
});

test('in an unknown stream a cut key is found, but a whole one does not run on into the next event', () => {
  const unknown = { framing: sse, event: (text) => ({ text }) };
  expect(redactedPieces(unknown, cut(`Use ${key} now`, 6)).join('')).toBe('Use REDACTED-openai-key now');
  expect(redactedPieces(unknown, [key, 'Next', 'jo@shop.io', 'Last'])).toEqual([
    'REDACTED-openai-key',
    'Next',
    'redacted@example.com',
    'Last',
  ]);
});

test('records that are no stream are not joined', () => {
  const body = lines(
    { completion: 'call 415-555' },
    { completion: '-2671 now' },
    { text: 'Bearer ' },
    { text: madeUp('id') },
  );
  expect(checkCassette(vcrpy({ body })).findings).toEqual([]);
});

test.each([
  ['/chunks/2', 1],
  ['/chunks/2/events/0/api_key', 1],
  ['/chunks/*/events/0/api_key', 0],
  ['/chunks/2/events/0/password', 2],
  ['/chunks/1', 2],
])('an allowance for %s, in a list that is read as one stream, leaves %i', (pointer, left) => {
  const event = (seed) => `data: {"api_key": "${madeUp(seed)}"}\n\n`;
  const chunks = ['data: {"a"', ': 1}\n\n', event('first'), event('second')];
  const { findings } = checkCassette(JSON.stringify({ chunks }), { config: { allow: [{ pointer }] } });
  expect(findings).toHaveLength(left);
});
