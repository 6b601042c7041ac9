import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:http2';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { serveCassettes } from '../../dist/index.js';
import { sandbox } from './sandbox.js';
import { uint32 } from './streams.js';

/** One request by Node's own client. `target` is sent as it is. */
export function ask(url, target, { body = undefined, method = body === undefined ? 'GET' : 'POST', ...options } = {}) {
  const bytes = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  const headers = { ...(bytes?.length ? { 'content-length': Buffer.byteLength(bytes) } : {}), ...options.headers };
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent: false, maxHeaderSize: 2 ** 20, ...options, headers, method, path: target });
    sent.on('error', reject).end(bytes);
    sent.on('response', (response) => {
      const pieces = [];
      response.on('data', (piece) => pieces.push(piece)).on('error', reject);
      response.on('end', () => {
        const { statusCode: status, headers, trailers } = response;
        const bytes = Buffer.concat(pieces);
        resolve({ status, headers, trailers, pieces, bytes, text: bytes.toString() });
      });
    });
  });
}

export const grpcFrame = (message) => Buffer.concat([Buffer.from([0]), uint32(message.length), message]);

/** A gRPC call by hand. With `staysOpen`, the client never ends its side. */
export async function call(url, path, messages, { staysOpen = false } = {}) {
  const session = connect(url);
  const stream = session.request({ ':method': 'POST', ':path': path, 'content-type': 'application/grpc' });
  stream[staysOpen ? 'write' : 'end'](Buffer.concat(messages.map(grpcFrame)));
  const pieces = [];
  const [[trailers]] = await Promise.all([
    once(stream, 'trailers'),
    once(
      stream.on('data', (piece) => pieces.push(piece)),
      'end',
    ),
  ]);
  session.destroy();
  return { status: Number(trailers['grpc-status']), trailers, bytes: Buffer.concat(pieces) };
}

/** Sends its messages at once, and gives all that came until the server closed. */
export async function converse(url, messages) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'));
  const received = [];
  socket.on('message', (data, isBinary) => received.push(isBinary ? data : data.toString()));
  socket.on('open', () => messages.map((message) => socket.send(message)));
  await once(socket, 'close');
  return received;
}

/** Serves these files for one test. */
export async function serving(files, options = {}) {
  const folder = sandbox(typeof files === 'string' ? { 'flow.yaml': files } : files);
  const exchanges = [];
  const onExchange = (exchange) => exchanges.push(exchange);
  const server = await serveCassettes(folder.path(), { onExchange, ...options });
  onTestFinished(() => server.close());
  const get = (target, parts = {}) => ask(server.url, target, parts);
  /** The body, or the status if that is not 200. */
  const says = (target, parts = {}) => get(target, parts).then(({ status, text }) => (status === 200 ? text : status));
  return { ...server, folder, exchanges, get, says };
}
