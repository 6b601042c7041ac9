// Requests a second of `cassette serve`, a bare node:http server and talkback, each in a process of its own and
// sending the same bytes. Fails if a target is missed. talkback comes from `bash test/interop/install.sh`.
// Usage: node bench/serve.mjs [SECONDS] [ROUNDS]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const [SECONDS = 3, ROUNDS = 3] = process.argv.slice(2).map(Number);
const CONNECTIONS = 16;
const MANY = 10_000;
const PATH = '/v1/chat/completions';
const HEADERS = { 'content-type': 'application/json' };

const question = (number) =>
  JSON.stringify({ model: 'gpt-4o', messages: [{ role: 'user', content: `Question ${number}` }] });
const ANSWER = JSON.stringify({ choices: [{ message: { role: 'assistant', content: 'An answer. '.repeat(80) } }] });

const folder = mkdtempSync(join(tmpdir(), 'cassette-bench-'));

function serve(count) {
  const interactions = Array.from({ length: count }, (_, number) => ({
    request: { method: 'POST', uri: `https://api.shop.test${PATH}`, headers: {}, body: question(number) },
    response: {
      status: { code: 200, message: 'OK' },
      headers: { 'content-type': [HEADERS['content-type']] },
      body: { string: ANSWER },
    },
  }));
  const file = join(folder, `${count}.json`);
  writeFileSync(file, JSON.stringify({ version: 1, interactions }));
  return ['dist/cli/main.js', 'serve', file];
}

const PRINT_URL = "console.log('http://127.0.0.1:' + server.address().port)";

const BARE = `
  const body = Buffer.from(${JSON.stringify(ANSWER)});
  const headers = { ...${JSON.stringify(HEADERS)}, 'content-length': body.length };
  const server = require('node:http').createServer((request, response) =>
    request.resume().on('end', () => response.writeHead(200, headers).end(body)));
  server.listen(0, '127.0.0.1', () => ${PRINT_URL});`;

/** Its own server listens on every address, so its handler is put behind one that does not. */
function talkback() {
  const path = join(folder, 'tapes');
  const tape = {
    meta: { host: 'http://127.0.0.1', reqHumanReadable: true, resHumanReadable: true },
    req: { url: PATH, method: 'POST', headers: HEADERS, body: question(0) },
    res: { status: 200, headers: { 'content-type': [HEADERS['content-type']] }, body: ANSWER },
  };
  mkdirSync(path);
  writeFileSync(join(path, 'tape.json5'), JSON.stringify(tape));
  const options = { host: tape.meta.host, path, record: 'DISABLED', silent: true, allowHeaders: ['content-type'] };
  return `
    const talkback = require(${JSON.stringify(resolve('test/interop/programs/talkback/node_modules/talkback'))});
    talkback.requestHandler(${JSON.stringify(options)}).then((handler) => {
      const server = require('node:http').createServer((request, response) => {
        const pieces = [];
        request.on('data', (piece) => pieces.push(piece)).on('end', async () => {
          const { url, method, headers } = request;
          const answer = await handler.handle({ url, method, headers, body: Buffer.concat(pieces) });
          response.writeHead(answer.status, { ...answer.headers, 'content-length': answer.body.length }).end(answer.body);
        });
      });
      server.listen(0, '127.0.0.1', () => ${PRINT_URL});
    });`;
}

const requestsFor = (count) =>
  Array.from({ length: count }, (_, number) => {
    const body = question(number);
    const head = `POST ${PATH} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json`;
    return Buffer.from(`${head}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  });

/** A client on bare sockets, so that the server is what limits the rate. */
async function rate({ port, requests }, seconds, least = 0) {
  const start = performance.now();
  let [sent, answered] = [0, 0];
  const client = () =>
    new Promise((done, fail) => {
      const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1').on('error', fail);
      const next = () => socket.write(requests[sent++ % requests.length]);
      let received = '';
      socket.on('data', (text) => {
        received += text;
        if (!received.startsWith('HTTP/1.1 200')) fail(new Error(`unexpected answer: ${received}`));
        if (!received.endsWith(ANSWER)) return;
        received = '';
        answered++;
        if (performance.now() - start < seconds * 1000 || sent < least) next();
        else done(socket.destroy());
      });
      next();
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return answered / ((performance.now() - start) / 1000);
}

const servers = [
  { name: 'node:http', args: ['-e', BARE], count: 1 },
  { name: 'talkback', args: ['-e', talkback()], count: 1 },
  { name: 'cassette serve', args: serve(1), count: 1 },
  { name: `cassette serve, ${MANY} interactions`, args: serve(MANY), count: MANY },
];

try {
  for (const server of servers) {
    server.child = spawn(process.execPath, server.args, { stdio: ['ignore', 'pipe', 'ignore'] });
    const [first] = await Promise.race([once(server.child.stdout, 'data'), once(server.child, 'exit')]);
    const port = Number(/127\.0\.0\.1:(\d+)/.exec(first)?.[1]);
    if (!port) throw new Error(`${server.name} did not start`);
    Object.assign(server, { port, requests: requestsFor(server.count), rates: [] });
    await rate(server, SECONDS, MANY);
  }
  for (let round = 0; round < ROUNDS; round++)
    for (const server of servers) server.rates.push(await rate(server, SECONDS));
} finally {
  for (const { child } of servers) child?.kill('SIGKILL');
  rmSync(folder, { recursive: true });
}

const medians = servers.map(({ rates }) => rates.sort((a, b) => a - b)[Math.floor(rates.length / 2)]);
for (const [at, { name }] of servers.entries()) console.log(`${name.padEnd(36)} ${Math.round(medians[at])} requests/s`);
const [bare, rival, one, many] = medians;
for (const [name, ratio, least] of [
  ['against node:http', one / bare, 0.8],
  ['against talkback', one / rival, 1],
  [`${MANY} interactions against one`, many / one, 0.7],
]) {
  console.log(`${name.padEnd(36)} ${ratio.toFixed(2)} (target ${least})${ratio < least ? ' MISSED' : ''}`);
  if (ratio < least) process.exitCode = 1;
}
