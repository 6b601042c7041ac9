import type { Header } from '../../model/reading.js';
import type { Call, Side } from '../writing/call.js';
import { dropHeaders, grouped, headerOf, isToken } from '../writing/headers.js';

/** Go's recorders keep the headers that the program set, where the others keep those on the wire. */
export const isFromGo = (call: Call): boolean => ['go-vcr', 'govcr'].includes(call.cassette.recorder.id);

/** `Header.Get` finds no other spelling. */
const canonical = (name: string): string =>
  isToken(name) ? name.toLowerCase().replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase()) : name;

export const goHeader = (call: Call, headers: Header[]): Map<string, string[]> =>
  grouped(headers, isFromGo(call) ? undefined : canonical);

export function requestHeader(call: Call): Map<string, string[]> {
  const added = ['host', 'content-length', 'transfer-encoding', 'connection'];
  if (!isFromGo(call))
    dropHeaders(call, call.request, added, "request headers that Go's transport adds by itself are left out");
  return goHeader(call, call.request.headers);
}

export interface Protocol {
  name: string;
  major: number;
  minor: number;
}

/** A client's request says HTTP/1.1 whatever is then spoken. */
export function protocolOf(call: Call, side: Side): Protocol {
  const version = side.name === 'response' || isFromGo(call) ? side.version : undefined;
  const [, major = '1', minor = major === '1' ? '1' : '0'] = /(\d)(?:\.(\d))?/.exec(version ?? '') ?? [];
  return { name: `HTTP/${major}.${minor}`, major: Number(major), minor: Number(minor) };
}

export const responseLength = ({ method, response }: Call): number =>
  method === 'HEAD'
    ? Number(/^\d+$/.exec(headerOf(response, 'content-length') ?? '')?.[0] ?? -1)
    : response.bytes.length;

export const statusLine = ({ status, reason }: Call): string => `${status} ${reason}`.trimEnd();

export const strictMatcher = (where: string): string =>
  `compares every header and the body's bytes, which another client will not repeat. Add to ${where}:`;
