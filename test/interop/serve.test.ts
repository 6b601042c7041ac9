import { createServer } from 'node:http2';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createAuthority } from '../../src/server/authority.js';
import { onLoopback, started } from '../support/recording.js';
import { PROJECT, sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';
import { grpcFrame } from '../support/serving.js';
import { asHar, asVcrpy, http } from '../support/traffic.js';
import { record } from './support/recording.js';

const PYTHON = join(PROJECT, 'test/interop/.venv/bin/python');
const env = { NO_PROXY: '', no_proxy: '' };

function shop() {
  const folder = sandbox({
    'flow.yaml': asVcrpy(
      http('/login', { sent: `user=ada&password=${madeUp('password')}`, body: 'welcome' }),
      http('http://plain.test/x', { body: 'plain' }),
    ),
  });
  expect(folder.cassette(['redact']).stdout).toContain('1 password');
  return folder;
}

test.each(['--http1.1', '--http2'])('curl %s goes through the proxy', (version) => {
  const login = [version, '-d', 'user=ada&password=other', 'https://api.shop.test/login'];
  const command = ['curl', '-sS', ...login, '--next', version, 'http://plain.test/x'];
  expect(shop().binary(['serve', '--proxy', '--', ...command], { env })).toMatchObject({
    status: 0,
    stdout: 'welcomeplain',
  });
});

test('Python requests goes through the proxy, and a strict client accepts its certificates', () => {
  const code = `
import requests, ssl, urllib.request
print(requests.post("https://api.shop.test/login", data={"user": "ada", "password": "other"}).text)
context = ssl.create_default_context()
context.verify_flags |= ssl.VERIFY_X509_STRICT
print(urllib.request.urlopen("https://api.shop.test/login", b"user=ada&password=other", context=context).read().decode())
print(requests.get("http://plain.test/x").text)`;
  const result = shop().binary(['serve', '--proxy', '--', PYTHON, '-c', code], { env });
  expect(result).toMatchObject({ status: 0, stdout: 'welcome\nwelcome\nplain\n' });
});

const REQUESTS = 'import requests, sys; print(requests.post(sys.argv[1], data={"password": sys.argv[2]}).text)';

test.each([
  ['curl', (url, password) => ['curl', '-sS', '-d', `password=${password}`, url]],
  ['Python requests', (url, password) => [PYTHON, '-c', REQUESTS, url, password]],
])('%s records through the proxy, and replays with the server stopped', async (_name, client) => {
  const authority = await createAuthority();
  onTestFinished(authority.remove);
  const SNICallback = (name, done) => authority.contextFor(name).then((context) => done(null, context));
  const server = createTlsServer({ SNICallback }, (_request, response) => response.end(`key ${openaiKey()}`));
  const { origin, stop } = await onLoopback(server, 'https');
  const url = `${origin.replace('127.0.0.1', 'localhost')}/login`;
  const folder = sandbox();
  const run = (args, password) =>
    started([...args, '--proxy', '--', ...client(url, password)], {
      cwd: folder.path(),
      env: { ...env, NODE_EXTRA_CA_CERTS: authority.file },
    }).ended;

  const recorded = await run(['record', 'flow.yaml', '--upstream', new URL(url).origin], madeUp('password'));
  expect(recorded).toMatchObject({ status: 0, stdout: `key ${openaiKey()}` });
  expect(folder.read('flow.yaml')).not.toContain(madeUp('password'));
  await stop();
  expect(await run(['serve', 'flow.yaml'], 'other')).toMatchObject({ status: 0, stdout: 'key REDACTED-openai-key' });
});

test('grpcio replays what grpcvcr recorded, once redacted', async () => {
  const message = (text) => Buffer.from([10, text.length, ...Buffer.from(text)]);
  const upstream = createServer((request, response) => {
    request.resume().on('end', () => {
      response.writeHead(200, { 'content-type': 'application/grpc' });
      response.addTrailers({ 'grpc-status': '0', region: 'eu' });
      response.end(Buffer.concat((request.url.endsWith('List') ? ['a', 'b'] : ['hi']).map(message).map(grpcFrame)));
    });
  });
  const recording = await record('grpcvcr', upstream, async (send) => [
    await send({ method: 'unary_unary', path: '/shop.Shop/Login', body: message(openaiKey()) }),
    await send({ method: 'unary_stream', path: '/shop.Shop/List', body: message('all') }),
  ]);
  recording.redact();
  const code = `
import grpc, os
channel = grpc.insecure_channel(os.environ["CASSETTE_URL"].removeprefix("http://"))
reply, call = channel.unary_unary("/shop.Shop/Login").with_call(b"\\n\\x05dummy", timeout=30)
print(reply[2:].decode(), dict(call.trailing_metadata())["region"])
print(*[each[2:].decode() for each in channel.unary_stream("/shop.Shop/List")(b"\\n\\x03all", timeout=30)])
try:
    channel.unary_unary("/shop.Shop/Other")(b"", timeout=30)
except grpc.RpcError as error:
    print(error.code().name)`;
  const result = sandbox().binary(['serve', recording.cassette, '--', PYTHON, '-c', code]);
  expect(result).toMatchObject({ status: 1, stdout: 'hi eu\na b\nNOT_FOUND\n' });
});

test("Python's websockets holds a recorded conversation, directly and through the proxy", () => {
  const _webSocketMessages = ['send', 'receive'].map((type) => ({ type, opcode: 1, data: type }));
  const folder = sandbox({
    'live.har': asHar(http('wss://live.test/feed', { status: 101, more: { _webSocketMessages } })),
  });
  const code = `
import os
from websockets.sync.client import connect
for url in [os.environ["CASSETTE_URL"].replace("http", "ws") + "/feed", "wss://live.test/feed"]:
    with connect(url, proxy=os.environ["HTTPS_PROXY"] if url.startswith("wss") else None) as socket:
        socket.send("send")
        print(*socket)`;
  const result = folder.binary(['serve', '--proxy', '--', PYTHON, '-c', code], { env });
  expect(result).toMatchObject({ status: 0, stdout: 'receive\nreceive\n' });
});
