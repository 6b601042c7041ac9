import type { ServerResponse } from 'node:http';
import { constants, Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { groupBy } from '../document/group.js';
import { memoisedByIdentity } from '../document/memo.js';
import { headerOf } from '../jobs/match/live-request.js';
import type { Header } from '../model/reading.js';
import type { Answer } from './exchange.js';

export type Response = ServerResponse | Http2ServerResponse;

/** These describe one connection, and not the message. */
const FRAMING =
  /^(?:content-length|transfer-encoding|connection|proxy-connection|keep-alive|upgrade|trailer|te|http2-settings)$/i;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** Node writes a header as Latin-1, so other text goes as its UTF-8 bytes. */
const onOneLine = (text: string): string =>
  (/[\u0100-\uffff]/.test(text) ? Buffer.from(text).toString('latin1') : text)
    .replace(/[^\t -~\x80-\xff]+/g, ' ')
    .trim();

/** Without framing, and without what HTTP cannot carry. Chrome stores repeated cookies as lines of one value. */
export const sendable = (headers: Header[]): Header[] =>
  headers
    .filter(([name]) => TOKEN.test(name) && !FRAMING.test(name))
    .flatMap(([name, value]) =>
      (/^set-cookie$/i.test(name) ? value.split('\n') : [value]).map((each): Header => [name, onOneLine(each)]),
    );

/** Node refuses to repeat most standard headers in HTTP/2, and a list with commas means the same. */
function forHttp2(headers: Header[]): Record<string, string | string[]> {
  const byName = Array.from(
    groupBy(headers, ([name]) => name.toLowerCase()),
    ([name, all]) => {
      const values = all.map(([, value]) => value);
      const isStandard = `HTTP2_HEADER_${name.toUpperCase().replaceAll('-', '_')}` in constants;
      const isSingle = name !== 'set-cookie' && (isStandard || /^(?:dnt|tk)$/.test(name));
      return [name, isSingle ? values.join(', ') : values] as const;
    },
  );
  return Object.fromEntries(byName);
}

const hasNoBody = (status: number): boolean => status === 204 || status === 304;

/** A cassette's answer is sent many times, so its head is worked out once. */
const headOf = memoisedByIdentity(({ status, reason, headers, body, length, trailers }: Answer) => {
  const list = sendable(headers);
  // Only a chunked body can be followed by trailers.
  const size = Buffer.isBuffer(body) && !trailers ? body.length : length;
  if (size !== undefined && !hasNoBody(status)) list.push(['Content-Length', String(size)]);
  return { list, flat: list.flat(), reason: reason && onOneLine(reason) };
});

/** An answer to HEAD gives the length of a body that it does not have. */
function headersWithoutBody({ headers }: Answer): Header[] {
  const length = headerOf(headers, 'content-length')?.trim() ?? '';
  return /^\d+$/.test(length) ? [...sendable(headers), ['Content-Length', length]] : sendable(headers);
}

function writeHead(response: Response, answer: Answer, isHead: boolean): void {
  const { list, flat, reason } = headOf(answer);
  const own = isHead ? headersWithoutBody(answer) : undefined;
  if (response instanceof Http2ServerResponse) response.writeHead(answer.status, forHttp2(own ?? list));
  else response.writeHead(answer.status, reason || undefined, own?.flat() ?? flat);
}

/** Only plain TCP can send a reset. Any other stream is just closed. */
export function resetSocket(socket: Socket): void {
  if ('encrypted' in socket || socket.destroyed) socket.destroy();
  else socket.resetAndDestroy();
}

export function reset(response: Response): void {
  if (response instanceof Http2ServerResponse) response.stream.close(constants.NGHTTP2_INTERNAL_ERROR);
  else if (response.socket) resetSocket(response.socket);
  else response.destroy();
}

/** Waits until a piece has left, so that each travels alone and none piles up. False if the client has gone. */
function written(stream: Writable, piece: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    const gone = (): void => resolve(false);
    stream.once('close', gone);
    stream.write(piece, (error) => {
      stream.off('close', gone);
      resolve(!error);
    });
  });
}

async function sendPieces(response: Response, { body, trailers }: Answer): Promise<void> {
  if (!(response instanceof Http2ServerResponse)) response.flushHeaders();
  for await (const piece of Buffer.isBuffer(body) ? [body] : body)
    if (piece.length > 0 && !(await written(response, piece))) return;
  const last = sendable(trailers?.() ?? []);
  if (response instanceof Http2ServerResponse) response.addTrailers(forHttp2(last));
  else response.addTrailers(last);
  response.end();
}

/** Gives a promise only if the answer takes time. */
export function send(response: Response, answer: Answer, method: string): Promise<void> | undefined {
  writeHead(response, answer, method === 'HEAD');
  const { body, trailers } = answer;
  const stream: Writable = response;
  if (trailers || Symbol.asyncIterator in body) return sendPieces(response, answer);
  if (Array.isArray(body)) {
    for (const piece of body) stream.write(piece);
    stream.end();
  } else stream.end(body);
  return undefined;
}
