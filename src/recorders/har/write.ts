import { isUtf8 } from 'node:buffer';
import { decodedPairs, splitUrl, withEscapedSpaces } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { get } from '../../document/node.js';
import type { Header } from '../../model/reading.js';
import { amountOf } from '../../model/stored-values.js';
import type { Call, Side } from '../writing/call.js';
import { headerOf, valuesOf } from '../writing/headers.js';
import type { Fields } from '../writing/serialise.js';
import { jsonFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE } from '../writing/writer.js';

const records = (pairs: Header[]): Fields[] => pairs.map(([name, value]) => ({ name, value }));

const cookies = (pairs: string[]): Fields[] =>
  pairs.flatMap((pair) => {
    const [, name, value] = /^\s*([^=;]+)=([^;]*)/.exec(pair) ?? [];
    return name === undefined ? [] : { name, value };
  });

const mimeType = (side: Side): string => headerOf(side, 'content-type') ?? side.contentType() ?? '';

/** HAR 1.2 gives a request's text no encoding, so that goes in a custom field. */
function textFields({ name, bytes, isUnknown }: Side): Fields {
  if (isUnknown) return {};
  return isUtf8(bytes)
    ? { text: bytes.toString() }
    : { text: bytes, [name === 'request' ? '_encoding' : 'encoding']: 'base64' };
}

export function harRequest(call: Call): Fields {
  const { request, response, stored } = call;
  const url = withEscapedSpaces(call.url);
  if (url !== call.url) call.lose('metadata', '/request/url', 'spaces in the URL are escaped');
  return {
    method: call.method,
    url,
    httpVersion: request.version ?? response.version ?? 'HTTP/1.1',
    cookies: cookies(valuesOf(request, 'cookie').flatMap((header) => header.split(';'))),
    headers: records(request.headers),
    queryString: records(decodedPairs(splitUrl(url).query)),
    postData: request.bytes.length > 0 ? { mimeType: mimeType(request), ...textFields(request) } : undefined,
    headersSize: -1,
    bodySize: request.isUnknown ? (amountOf(get(stored.request.node, 'bodySize')) ?? -1) : request.bytes.length,
  };
}

export function harResponse(call: Call, content = textFields(call.response)): Fields {
  const { response, stored, error } = call;
  const unsavedSize = response.isUnknown ? amountOf(get(stored.response.node, 'content', 'size')) : undefined;
  return {
    status: call.status,
    statusText: call.reason,
    httpVersion: response.version ?? 'HTTP/1.1',
    cookies: cookies(valuesOf(response, 'set-cookie')),
    headers: records(response.headers),
    content: { size: Math.round(unsavedSize ?? response.bytes.length), mimeType: mimeType(response), ...content },
    redirectURL: headerOf(response, 'location') ?? '',
    headersSize: -1,
    bodySize: response.isUnknown ? -1 : response.payload().stored.length,
    _error: error,
  };
}

function socketMessages({ frames, recordedAt }: Call): Writable[] {
  return frames().map(({ sent, data, offsetMs = 0 }) => ({
    type: sent ? 'send' : 'receive',
    time: (recordedAt.getTime() + offsetMs) / 1000,
    opcode: typeof data === 'string' ? 1 : 2,
    data,
  }));
}

export function harEntry(call: Call, request = harRequest(call), response = harResponse(call)): Fields {
  const { durationMs: time = 0, firstByteMs = time, protocol } = call;
  const wait = Math.min(firstByteMs, time);
  return {
    startedDateTime: call.recordedAt.toISOString(),
    time,
    request,
    response,
    cache: {},
    timings: { send: 0, wait, receive: Number((time - wait).toFixed(6)) },
    _webSocketMessages: protocol === 'websocket' ? socketMessages(call) : undefined,
  };
}

export const harWriter: Writer = {
  recorder: 'HAR',
  rank: 6,
  extensions: { '.har': JSON_FILE, '.json': JSON_FILE, '.gz': { ...JSON_FILE, compression: 'gzip' } },
  protocols: ['http', 'websocket'],
  holdsFailures: true,
  isArchive: true,
  keeps: ['reason', 'version', 'duration', 'recordedAt', 'userinfo', 'fragment'],
  holdsCompressed: () => false,
  needsContentType: [],
  write: (calls, { toolVersion }) =>
    jsonFile({
      log: {
        version: '1.2',
        creator: { name: 'cassette', version: toolVersion },
        entries: calls.map((call) => harEntry(call)),
      },
    }),
};
