import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp } from '../support/secrets.js';
import { adviceIn } from './support/advice.js';
import { bazaarClient, bazaarServer, EXPECTED } from './support/bazaar.js';
import { drive, Miss } from './support/driver.js';
import { whileServing } from './support/loopback.js';
import { migrated } from './support/migration.js';
import { record } from './support/recording.js';

// cassetter filters the usual names by itself, so these go under others.
const [ISSUED, OWN] = [madeUp('issued'), githubToken('own')];

const shop = () =>
  createServer(({ url }, response) => {
    const answers = { '/z-login': { session_token: ISSUED }, '/a-keys': { keys: [OWN] } };
    const body = JSON.stringify(answers[url] ?? { fine: true });
    response.writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': body.length }).end(body);
  });

/** Sorted by URL, each response here is on the other side of the request that shares its value. */
const client = (own) => async (send) => {
  const get = async (path) => {
    const { headers, body } = await send({ method: 'GET', path });
    expect(Buffer.from(body, 'base64')).toHaveLength(Number(headers['content-length']));
    return JSON.parse(Buffer.from(body, 'base64'));
  };
  const { session_token } = await get('/z-login');
  return [
    session_token,
    await get(`/b-orders?session_token=${session_token}`),
    await get(`/hooks/${own}`),
    await get('/a-keys'),
  ];
};

test.each(['flow.yaml', 'flow.toml'])('%s replays after redact, with exactly the printed stand-in', async (file) => {
  const folder = sandbox();
  const cassette = folder.path(file);
  const origin = await whileServing(shop(), async (origin) => {
    await drive('cassetter', { mode: 'record', cassette, origin }, client(OWN));
    return origin;
  });
  expect(folder.read(file).indexOf('/b-orders')).toBeLessThan(folder.read(file).indexOf('/z-login'));
  const { status, stdout } = folder.cassette(['redact']);
  expect(status).toBe(0);
  expect([ISSUED, OWN].filter((secret) => folder.read(file).includes(secret))).toEqual([]);
  const standIn = 'REDACTED-github-token';
  expect(adviceIn(stdout)).toEqual([{ kind: '/request/url', values: { '/request/url': standIn } }]);

  const replay = (own) => drive('cassetter', { mode: 'replay', cassette, origin }, client(own));
  expect(await replay(standIn)).toEqual([
    expect.stringMatching(/^REDACTED/),
    { fine: true },
    { fine: true },
    { keys: [standIn] },
  ]);
  await expect(replay(OWN)).rejects.toThrow(Miss);
});

test.each(['flow.yaml', 'flow.toml'])(
  'a VCR.py cassette replays as %s, with a parameter that cassetter filters',
  async (file) => {
    const withKey = (send) =>
      bazaarClient((request) =>
        send(request.path === '/v1/gone' ? { ...request, path: '/v1/gone?Token=t&a=1' } : request),
      );
    const { advised, replay } = migrated(await record('VCR.py', bazaarServer(), withKey), 'cassetter', { file });
    expect(advised).toEqual([]);
    expect(await replay(withKey)).toEqual({ responses: EXPECTED, cookies: ['a=1', 'b=2'] });
  },
);

const LOAD = `
import json, sys
from cassetter._core import Cassette
from cassetter.intercept._grpc import decode_chunks
grpc, = Cassette.load("grpc.yaml").grpc_interactions
socket, = Cassette.load("socket.yaml").ws_interactions
print(json.dumps([
    [grpc.request.method, grpc.request.body.content.hex(), [chunk.hex() for chunk in decode_chunks(grpc.response.body.content)]],
    [socket.uri, [[frame.direction, frame.frame_type, str(frame.body.content)] for frame in socket.frames]],
]))`;

test('it loads a gRPC stream and a WebSocket that were written for it', () => {
  const stream = {
    request: { method: '/shop.Shop/List', body: 'CAc=', metadata: {} },
    response: { messages: ['CAE=', 'CAI='], code: 'OK' },
    rpc_type: 'server_streaming',
  };
  const socket = {
    request: { method: 'GET', url: 'wss://shop.test/live', headers: [] },
    response: { status: 101, headers: [], content: {} },
    _webSocketMessages: [
      { type: 'send', opcode: 1, data: 'hi' },
      { type: 'receive', opcode: 2, data: '/w==' },
    ],
  };
  const folder = sandbox({
    'in/grpc.json': JSON.stringify({ version: 1, interactions: [stream] }),
    'in/socket.har': JSON.stringify({ log: { entries: [socket] } }),
  });
  expect(folder.json(['migrate', 'in', '--to', 'cassetter', '-o', './'])).toMatchObject({ status: 0 });
  expect(JSON.parse(folder.must(join(PROJECT, 'test/interop/.venv/bin/python'), ['-c', LOAD]))).toEqual([
    ['/shop.Shop/List', '0807', ['0801', '0802']],
    [
      'wss://shop.test/live',
      [
        ['send', 'text', 'hi'],
        ['recv', 'binary', "b'\\xff'"],
      ],
    ],
  ]);
  const back = JSON.parse(
    folder.json(['migrate', 'grpc.yaml', '--to', 'grpcvcr', '-o', 'back.json']) && folder.read('back.json'),
  );
  expect(back.interactions).toMatchObject([stream]);
});
