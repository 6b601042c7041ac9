import { goEscapedPath, percentDecoded, splitUrl } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { get, has, items, textOf } from '../../document/node.js';
import {
  goHeader,
  isFromGo,
  protocolOf,
  requestHeader,
  responseLength,
  statusLine,
  strictMatcher,
} from '../go-vcr/go.js';
import type { Call, Side } from '../writing/call.js';
import type { Fields } from '../writing/serialise.js';
import { jsonFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, lacksQuery, when } from '../writing/writer.js';

/** The matcher compares `RawPath` too, which Go sets only where the usual escaping of `Path` would differ. */
function urlFields(url: string): Writable {
  const { scheme, host, path, query, fragment = '' } = splitUrl(url);
  return {
    Scheme: scheme,
    Opaque: '',
    User: null,
    Host: host,
    Path: percentDecoded(path),
    RawPath: goEscapedPath(percentDecoded(path)) === path ? '' : path,
    ForceQuery: query === '',
    RawQuery: query ?? '',
    Fragment: percentDecoded(fragment),
  };
}

function messageFields(call: Call, side: Side): Fields {
  const { name, major, minor } = protocolOf(call, side);
  const trailers = side.trailers();
  const isRequest = side.name === 'request';
  return {
    Proto: name,
    ProtoMajor: major,
    ProtoMinor: minor,
    Header: isRequest ? requestHeader(call) : goHeader(call, side.headers),
    Body: side.bytes.length > 0 ? side.bytes : null,
    ContentLength: isRequest ? side.bytes.length : responseLength(call),
    Trailer: trailers.length > 0 ? goHeader(call, trailers) : null,
  };
}

function toTrack(call: Call): Writable {
  const { error, stored } = call;
  const failed = error !== undefined;
  return {
    Request: {
      Method: call.method,
      URL: urlFields(call.url),
      ...messageFields(call, call.request),
      Host: splitUrl(call.url).host,
    },
    Response: failed
      ? null
      : { Status: statusLine(call), StatusCode: call.status, ...messageFields(call, call.response) },
    // Any type but null, even an empty one, replays as an error.
    ErrType: failed ? textOf(get(stored.node, 'ErrType')) || '*net.OpError' : null,
    ErrMsg: error ?? null,
  };
}

export const govcrWriter: Writer = {
  recorder: 'govcr',
  rank: 5,
  extensions: { '.json': JSON_FILE, '.cassette': JSON_FILE, '.gz': { ...JSON_FILE, compression: 'gzip' } },
  protocols: ['http'],
  holdsFailures: true,
  keeps: ['reason', 'version', 'trailers', 'fragment'],
  bypassesDecompression: "Go's http.Transport",
  holdsCompressed: () => true,
  // Version 4 wrote the cassette's name, and an empty ErrType that now replays as an error.
  isOutdated: (root) =>
    has(root, 'Name') || items(get(root, 'Tracks')).some((track) => textOf(get(track, 'ErrType')) === ''),
  write: (calls) => jsonFile({ Tracks: calls.map(toTrack) }),
  advise: (calls) =>
    when(
      !calls.every(isFromGo),
      strictMatcher('govcr.NewVCR()'),
      calls.some(lacksQuery)
        ? 'govcr.WithRequestMatchers(govcr.DefaultMethodMatcher, func(a, b *track.Request) bool { return a.URL.Path == b.URL.Path })'
        : 'govcr.WithRequestMatchers(govcr.DefaultMethodMatcher, govcr.DefaultURLMatcher)',
    ),
};
