import { once } from 'node:events';
import { createServer as createHttpServer, type IncomingMessage } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { createServer, isIPv6, type Server, type Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { splitHost } from '../codecs/url-text.js';
import { CassetteError, errorCode, safeMessage } from '../document/errors.js';
import type { Authority } from './authority.js';
import { type Exchange, type Handler, refusal } from './exchange.js';
import { onRequest, type Service } from './requests.js';
import { type Entrance, headerPairs, isSelf, sdkVariables } from './routes.js';
import { onWebSocket, sendAndClose } from './upgrade.js';

export interface ListenOptions {
  /** The default is a free port. */
  port?: number | undefined;
  /** The default is `127.0.0.1`. */
  host?: string | undefined;
  /** Also act as an HTTP and HTTPS proxy. */
  proxy?: boolean | undefined;
  /** Called when a request has been dealt with. */
  onExchange?: ((exchange: Exchange) => void) | undefined;
}

export type Counts = Record<Exchange['outcome'], number>;

export interface Listener {
  url: string;
  /** The variables that point a program at the server. */
  env: Record<string, string>;
  /** Cuts every connection, and waits for the handlers to end. */
  close(): Promise<Counts>;
}

interface Shared extends Service {
  authority: Authority | undefined;
}

const HTTP2_PREFACE = 'PRI * HTTP/2.0';
const TLS_HANDSHAKE = 0x16;
const MOST_HEADER_BYTES = 256 * 1024;

/** Shows the first bytes of a connection, and leaves them to be read again. */
function peek(socket: Socket, use: (start: Buffer) => void, earlier = Buffer.alloc(0)): void {
  socket.once('readable', () => {
    const more: Buffer | null = socket.read();
    if (!more) return void socket.destroy();
    const start = Buffer.concat([earlier, more]);
    if (start.length < HTTP2_PREFACE.length && HTTP2_PREFACE.startsWith(start.toString('latin1')))
      return peek(socket, use, start);
    socket.unshift(start);
    // The stream takes until the next tick to notice that nothing waits for `readable` any more.
    process.nextTick(use, start);
  });
}

function refuseMalformed(error: Error, socket: Socket, { report }: Shared): void {
  const code = errorCode(error) ?? '';
  // Anything else is a client that has gone.
  if (!code.startsWith('HPE_') || code === 'HPE_INVALID_EOF_STATE' || !socket.writable) return void socket.destroy();
  const isTls = 'rawPacket' in error && Buffer.isBuffer(error.rawPacket) && error.rawPacket[0] === TLS_HANDSHAKE;
  const cause = isTls ? 'it is TLS, and this port takes http:// URLs' : `it is not valid HTTP (${code})`;
  report(refusal(400, cause).exchange);
  socket.end(`HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\ncassette: ${cause}\n`, () => socket.destroy());
}

async function openTls(socket: Socket, host: string, authority: Authority, shared: Shared): Promise<void> {
  const secureContext = await authority.contextFor(splitHost(host).hostname);
  if (socket.destroyed) return;
  const secure = new TLSSocket(socket, { isServer: true, secureContext, ALPNProtocols: ['http/1.1', 'h2'] });
  secure.on('error', (error) => {
    if (/ALERT_(?:UNKNOWN_CA|BAD_CERT|CERTIFICATE)/.test(errorCode(error) ?? ''))
      shared.report(refusal(495, `the client does not trust the proxy's CA, which is in ${authority.file}`).exchange);
    secure.destroy();
  });
  receiver({ host: '', port: 0, isProxy: false, tunnel: `https://${host}` }, shared)(secure);
}

/** The tunnel ends here: no connection is made to the host that it names. */
function onConnect(incoming: IncomingMessage, head: Buffer, entrance: Entrance, shared: Shared): void {
  const { socket, url: host = '' } = incoming;
  const { authority, report, track } = shared;
  if (!authority || !/^(?:[\w.-]{1,253}|\[[\da-f:.]+\]):\d{1,5}$/i.test(host)) {
    const { answer, exchange } = authority
      ? refusal(400, 'CONNECT takes a host and a port')
      : refusal(403, 'it is for a proxy; add --proxy');
    if (answer !== 'reset') track(sendAndClose(incoming, answer));
    report(exchange);
    return;
  }
  socket.write('HTTP/1.1 200 Connection Established\r\n\r\n');
  if (head.length > 0) socket.unshift(head);
  peek(socket, (start) => {
    if (start[0] === TLS_HANDSHAKE) track(openTls(socket, host, authority, shared).catch(() => void socket.destroy()));
    else receiver(isSelf(host, entrance) ? entrance : { ...entrance, tunnel: `http://${host}` }, shared)(socket);
  });
}

/** The request again, without its offer of another protocol. Java's client and `curl --http2` make one of h2c. */
function withoutUpgrade({ method, url, httpVersion, rawHeaders }: IncomingMessage, body: Buffer): Buffer {
  const lines = headerPairs(rawHeaders).flatMap(([name, value]) =>
    /^upgrade$/i.test(name) ? [] : `${name}: ${value}`,
  );
  const head = [`${method} ${url} HTTP/${httpVersion}`, ...lines, '', ''].join('\r\n');
  return Buffer.concat([Buffer.from(head, 'latin1'), body]);
}

/** Returns a function that serves a connection in the version of HTTP that it speaks. */
function receiver(entrance: Entrance, shared: Shared): (socket: Socket) => void {
  const http1 = createHttpServer({ maxHeaderSize: MOST_HEADER_BYTES, keepAliveTimeout: 0 }, (incoming, response) =>
    onRequest(incoming, response, entrance, shared),
  );
  http1.on('clientError', (error, socket: Socket) => refuseMalformed(error, socket, shared));
  http1.on('connect', (incoming, _socket, head) => onConnect(incoming, head, entrance, shared));
  http1.on('upgrade', (incoming, socket, head) => {
    if (/websocket/i.test(incoming.headers.upgrade ?? ''))
      return shared.track(onWebSocket(incoming, head, entrance, shared));
    socket.unshift(withoutUpgrade(incoming, head));
    http1.emit('connection', socket);
  });
  const http2 = createHttp2Server((incoming, response) => onRequest(incoming, response, entrance, shared));
  return (socket) =>
    peek(socket, (start) => {
      const isHttp2 = start.toString('latin1', 0, HTTP2_PREFACE.length) === HTTP2_PREFACE;
      // HTTP/2 never closes a socket that its client has half closed.
      if (isHttp2) socket.allowHalfOpen = false;
      (isHttp2 ? http2 : http1).emit('connection', socket);
    });
}

async function bind(server: Server, host: string, port: number): Promise<number> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    const code = errorCode(error);
    if (code === 'EADDRINUSE')
      throw new CassetteError(`port ${port} is in use; pass another --port, or 0 for a free one`);
    const cause = code === 'EADDRNOTAVAIL' ? 'this machine has no such address' : safeMessage(error);
    throw new CassetteError(`cannot listen on ${host}, port ${port}: ${cause}`);
  }
  const address = server.address();
  return typeof address === 'object' && address ? address.port : port;
}

function proxyVariables(url: string, { file }: Authority): Record<string, string> {
  // curl reads `http_proxy` in lower case only.
  const proxies = ['HTTP_PROXY', 'HTTPS_PROXY', 'http_proxy', 'https_proxy'];
  const bundles = ['SSL_CERT_FILE', 'REQUESTS_CA_BUNDLE', 'CURL_CA_BUNDLE', 'NODE_EXTRA_CA_CERTS'];
  return Object.fromEntries([...proxies.map((name) => [name, url]), ...bundles.map((name) => [name, file])]);
}

/** HTTP/1.1, cleartext HTTP/2, WebSocket and the proxy, all on one port. */
export async function listen(handler: Handler, options: ListenOptions): Promise<Listener> {
  const { port = 0, onExchange } = options;
  const host = options.host || '127.0.0.1';
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new CassetteError('--port takes a number from 0 to 65535');
  const counts: Counts = { served: 0, recorded: 0, passed: 0, missed: 0, refused: 0, failed: 0 };
  const [sockets, pending] = [new Set<Socket>(), new Set<Promise<unknown>>()];
  const authority = options.proxy ? await (await import('./authority.js')).createAuthority() : undefined;
  const shared: Shared = {
    handler,
    authority,
    report(exchange) {
      counts[exchange.outcome]++;
      onExchange?.(exchange);
    },
    track(work) {
      const ended: Promise<unknown> = work.finally(() => pending.delete(ended));
      pending.add(ended);
    },
  };

  const server = createServer({ noDelay: true, allowHalfOpen: true });
  const bound = await bind(server, host, port).catch((error: unknown) => {
    authority?.remove();
    throw error;
  });
  const receive = receiver({ host, port: bound, isProxy: authority !== undefined }, shared);
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    socket.on('error', () => socket.destroy());
    receive(socket);
  });

  const reachable = /^(?:0\.0\.0\.0|::)$/.test(host) ? '127.0.0.1' : host;
  const url = `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${bound}`;
  return {
    url,
    env: { CASSETTE_URL: url, ...sdkVariables(url), ...(authority && proxyVariables(url, authority)) },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
      while (pending.size > 0) await Promise.allSettled(pending);
      authority?.remove();
      return counts;
    },
  };
}
