import { isAscii, isUtf8 } from 'node:buffer';
import { withoutDefaultPort, withRootPath } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import type { Call, Side } from '../writing/call.js';
import { grouped, headerOf } from '../writing/headers.js';
import { jsonFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, queryAdvice } from '../writing/writer.js';

/** `encoding` turns the string into bytes, and is also what requests decodes `response.text` with. */
function bodyOf(side: Side): Writable {
  const { bytes, isCompressed } = side;
  const charset = /charset=["']?([\w-]+)/i.exec(headerOf(side, 'content-type') ?? '')?.[1] ?? 'utf-8';
  const isText = /^utf-8$/i.test(charset)
    ? isUtf8(bytes)
    : /^(?:iso-8859-\d|us-ascii|windows-125\d)$/i.test(charset) && isAscii(bytes);
  if (isText && !isCompressed) return { encoding: charset, string: bytes.toString() };
  return { encoding: charset === 'utf-8' && !isCompressed ? null : charset, base64_string: bytes };
}

function toInteraction({ method, url, status, reason, request, response, recordedAt }: Call): Writable {
  const uri = withoutDefaultPort(withRootPath(url));
  return {
    request: { body: bodyOf(request), headers: grouped(request.headers), method, uri },
    response: {
      body: bodyOf(response),
      headers: grouped(response.headers),
      status: { code: status, message: reason },
      url: uri,
    },
    recorded_at: recordedAt.toISOString().replace(/\.\d+Z$/, ''),
  };
}

export const betamaxWriter: Writer = {
  recorder: 'Betamax',
  rank: 9,
  extensions: { '.json': JSON_FILE },
  protocols: ['http'],
  keeps: ['reason', 'recordedAt', 'userinfo', 'fragment'],
  holdsCompressed: () => true,
  origin: 'any text',
  placeholderSetting: 'define_cassette_placeholder',
  write: (calls) => jsonFile({ http_interactions: calls.map(toInteraction), recorded_with: 'betamax/0.9.0' }),
  advise: (calls) => queryAdvice(calls, 'use_cassette()', 'match_requests_on=["method", "host", "path"]'),
};
