import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkCassette, redactCassette } from '../../src/index.js';
import { parseFile } from '../support/oracle.js';
import { RECORDERS, vcrpy } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';
import { cut, STREAMS, sse } from '../support/streams.js';

const RUNS = { seed: 14, numRuns: Number(process.env.CASSETTE_PROPERTY_RUNS ?? 120) };
const [key, token] = [openaiKey(), githubToken()];
const TEXT = `Née ${key}, "quoted"\nor ${token} now`;
const CLEAN = 'Née REDACTED-openai-key, "quoted"\nor REDACTED-github-token now';
const [chat, ollama] = [STREAMS['openai text'], STREAMS['ollama text']];

const recording = (response) =>
  JSON.stringify(
    {
      recordings: [
        {
          request: { url: 'https://llm.shop.test/v1/chat', method: 'POST' },
          response: { status: 200, headers: { 'content-type': 'text/event-stream' }, ...response },
        },
      ],
    },
    null,
    2,
  );
const redacted = (content) => JSON.parse(Buffer.from(redactCassette(content).output));
const responseOf = (tree) => tree.recordings[0].response;
const redactedResponse = (response) => responseOf(redacted(recording(response)));

const encoded = (encoding) => ({
  write: (chunks) => recording({ chunks: chunks.map((chunk) => Buffer.from(chunk).toString(encoding)) }),
  read: (tree) => responseOf(tree).chunks.map((chunk) => Buffer.from(chunk, encoding).toString()),
});
const listed = (name) => ({ write: (chunks) => recording({ [name]: chunks }), read: (tree) => responseOf(tree)[name] });

const LAYOUTS = {
  chunks: listed('chunks'),
  body: listed('body'),
  'a name that says nothing': listed('received'),
  'no request at all': { write: (seen) => JSON.stringify({ log: { seen } }), read: (tree) => tree.log.seen },
  timed: {
    write: (chunks) => recording({ stream: chunks.map((data, delay) => ({ delay, data })) }),
    read: (tree) => responseOf(tree).stream.map(({ data }) => data),
  },
  base64: encoded('base64'),
  hex: encoded('hex'),
};

const cutAt = (text, offsets) => {
  const starts = [0, ...new Set(offsets.map((offset) => 1 + (offset % (text.length - 1))))].sort((a, b) => a - b);
  return starts.map((start, index) => text.slice(start, starts[index + 1]));
};
const offsets = fc.array(fc.nat(), { minLength: 1, maxLength: 30 });
const textIn = (events) => events.map((event) => event.choices?.[0].delta.content ?? event.message.content).join('');

describe.each(Object.entries(LAYOUTS))('chunks stored as: %s', (_name, { write, read }) => {
  test('a stream may be cut anywhere, and its text too', () => {
    fc.assert(
      fc.property(fc.constantFrom(chat, ollama), offsets, offsets, ({ framing, event }, inText, inStream) => {
        const chunks = cutAt(framing.write(cutAt(TEXT, inText).map(event)), inStream);
        const result = read(redacted(write(chunks)));
        expect(result).toHaveLength(chunks.length);
        expect(textIn(framing.read(result.join('')))).toBe(CLEAN);
      }),
      { ...RUNS, numRuns: RUNS.numRuns / 4 },
    );
  });

  test.each(['\n\n', ''])('a chunk that is one event stays one: %j', (end) => {
    const chunks = cut(TEXT, 9).map((piece) => `data: ${JSON.stringify(chat.event(piece))}${end}`);
    const result = read(redacted(write(chunks)));
    expect(textIn(result.map((chunk) => JSON.parse(chunk.slice('data: '.length))))).toBe(CLEAN);
  });
});

test.each(['chunks', 'body', 'received', 'timed', 'base64'])('plain text is joined too: %s', (name) => {
  const { write, read } = LAYOUTS[name] ?? listed(name);
  for (const size of [7, 30, 70]) expect(read(redacted(write(cut(TEXT, size)))).join('')).toBe(CLEAN);
});

test('chunks that the recorder has parsed are joined', () => {
  expect(textIn(redactedResponse({ chunks: cut(TEXT, 9).map(chat.event) }).chunks)).toBe(CLEAN);
});

test("an API's own list of passages keeps each one's words", () => {
  const body = { chunks: [`Use ${key}`, 'Next', 'jo@shop.io', 'Last'] };
  expect(redactedResponse({ body }).body.chunks).toEqual([
    'Use REDACTED-openai-key',
    'Next',
    'redacted@example.com',
    'Last',
  ]);
});

test('the commands find a key that is cut inside an event, and show no part of it', () => {
  const stream = sse.write([chat.event(`Use ${token} now`)]);
  const at = stream.indexOf(token) + 20;
  const chunks = [stream.slice(0, at), stream.slice(at)];
  const folder = sandbox({
    'a.json': recording({ chunks }),
    'b.json': recording({ body: chunks }),
    'c.json': recording({ body: JSON.stringify({ seen: chunks }) }),
  });
  const { findings } = folder.json(['check']);
  expect(findings.map(({ rule }) => rule)).toEqual(Array(3).fill('github-token'));
  expect(folder.read('a.json').split('\n')[findings[0].line - 1]).toContain(token.slice(0, 20));
  const shown = JSON.stringify([folder.json(['inspect', '-v']), folder.json(['diff', 'a.json', 'b.json', '--all'])]);
  for (const { file, pointer } of findings)
    expect(folder.cassette(['inspect', file, '--select', pointer]).stdout).toMatch(/Use .*github-token.* now/);
  for (const part of [token.slice(4, 20), token.slice(20)]) expect(shown).not.toContain(part);
  folder.cassette(['redact']);
  const { chunks: result } = responseOf(JSON.parse(folder.read('a.json')));
  expect(textIn(sse.read(result.join('')))).toBe('Use REDACTED-github-token now');
});

describe('content blocks', () => {
  const BLOCKS = {
    anthropic: [
      (text, index) => ({ type: 'content_block_delta', index, delta: { type: 'text_delta', text } }),
      ({ delta }) => delta.text,
    ],
    bedrock: [(text, contentBlockIndex) => ({ contentBlockIndex, delta: { text } }), ({ delta }) => delta.text],
    responses: [
      (delta, index) => ({ type: 'response.output_text.delta', item_id: `msg_${index}`, output_index: index, delta }),
      ({ delta }) => delta,
    ],
    cohere: [
      (text, index) => ({ type: 'content-delta', index, delta: { message: { content: { text } } } }),
      ({ delta }) => delta.message.content.text,
    ],
  };
  const redactedBody = (body) =>
    RECORDERS['vcrpy.yaml'].read(parseFile(Buffer.from(redactCassette(vcrpy({ body })).output))).body;
  function redactedBlocks([event, pieceOf], blocks, size) {
    const pieces = blocks.map((text) => cut(text, size));
    const result = sse.read(
      redactedBody(sse.write(pieces.flatMap((own, index) => own.map((piece) => event(piece, index))))),
    );
    return pieces.map((own) => result.splice(0, own.length).map(pieceOf).join(''));
  }

  test.each(Object.keys(BLOCKS))('a key that runs on into the next block is removed: %s', (name) => {
    for (const [blockSize, size] of [
      [12, 12],
      [25, 6],
      [60, 11],
      [60, 60],
    ])
      expect(redactedBlocks(BLOCKS[name], cut(TEXT, blockSize), size).join('')).toBe(CLEAN);
  });

  test('each block is still read as a text of its own', () => {
    const blocks = [`Use ${key}`, 'Next', JSON.stringify({ password: madeUp('block', 12) })];
    expect(redactedBlocks(BLOCKS.anthropic, blocks, 5)).toEqual([
      'Use REDACTED-openai-key',
      'Next',
      '{"password":"REDACTED-password"}',
    ]);
  });

  test('choices that run side by side are no blocks', () => {
    const events = cut(token, 20).map((content, index) => ({ choices: [{ index, delta: { content } }] }));
    expect(checkCassette(vcrpy({ body: sse.write(events) })).findings).toEqual([]);
  });

  test("the parts of Gemini's whole answer are joined", () => {
    const parts = cut(TEXT, 25).map((text) => ({ text }));
    const { candidates } = JSON.parse(redactedBody(JSON.stringify({ candidates: [{ content: { parts } }] })));
    expect(candidates[0].content.parts.map(({ text }) => text).join('')).toBe(CLEAN);
  });
});
