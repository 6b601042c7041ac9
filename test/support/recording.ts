import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { createInterface } from 'node:readline';
import { buffer, text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { recordCassette } from '../../src/index.js';
import { MAIN } from './sandbox.js';

/** Keeps a server on loopback until the test ends or `stop` is called. */
export async function onLoopback(server, scheme = 'http') {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(stop);
  return { origin: `${scheme}://127.0.0.1:${server.address().port}`, stop };
}

/** `answer` gets each request with its body, and returns a JSON value or writes the response itself. */
export async function upstreamOf(answer) {
  const seen = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const asked = { method, url, headers, body: await text(incoming) };
    seen.push(asked);
    const value = await answer(asked, response);
    if (!response.headersSent) response.setHeader('content-type', 'application/json').end(JSON.stringify(value));
  });
  return { ...(await onLoopback(server)), seen };
}

/** Resolves once the head of the answer is there. */
export async function begin(origin, path, { method = undefined, headers = {}, body = undefined } = {}) {
  const outgoing = request(origin, { path, method: method ?? (body ? 'POST' : 'GET'), headers, agent: false });
  const [response] = await once(outgoing.end(body), 'response');
  outgoing.on('error', () => {});
  return response;
}

export async function ask(origin, path, options = {}) {
  const response = await begin(origin, path, options);
  const bytes = await buffer(response);
  return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
}

/** The library's server, with its log. An upstream is always named, so that nothing can leave this machine. */
export async function recorder(path, { origin }, options = {}) {
  const log = [];
  const server = await recordCassette(path, { upstream: origin, onExchange: (each) => log.push(each), ...options });
  onTestFinished(async () => void (await server.close()));
  return { ...server, log, ask: (target, more = {}) => ask(server.url, target, more) };
}

/** The built CLI, without blocking the test's own servers. `prefix` is a program that runs it. */
export function started(args, { cwd, env = {}, prefix = [] }) {
  const [program, ...rest] = [...prefix, process.execPath, MAIN, ...args];
  const child = spawn(program, rest, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  const reader = createInterface({ input: child.stdout }).on('line', (line) => lines.push(line));
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
  return {
    child,
    url: async () => JSON.parse(lines[0] ?? (await once(reader, 'line'))[0]).url,
    ended: ended.then(([[status], stderr]) => ({ status, stdout: lines.join('\n'), stderr })),
  };
}
