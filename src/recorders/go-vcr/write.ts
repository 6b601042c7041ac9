import { splitUrl } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { get, textOf } from '../../document/node.js';
import { FORM_TYPE } from '../../model/stored-values.js';
import type { Call, Side } from '../writing/call.js';
import { headerOf } from '../writing/headers.js';
import type { Fields } from '../writing/serialise.js';
import { textOrBytes, yamlFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { lacksQuery, when, YAML_FILE } from '../writing/writer.js';
import { goHeader, isFromGo, protocolOf, requestHeader, responseLength, statusLine, strictMatcher } from './go.js';

const unescaped = (latin1: string): Buffer =>
  Buffer.from(
    latin1
      .replaceAll('+', ' ')
      .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16))),
    'latin1',
  );

/** What `Request.ParseForm` gives: the fields of a form body, then those of the query. */
function formOf({ method, url, request }: Call): Map<string, Writable[]> | undefined {
  const hasForm =
    /^(?:POST|PUT|PATCH)$/.test(method) && headerOf(request, 'content-type')?.toLowerCase().startsWith(FORM_TYPE);
  const sources = [
    hasForm && !request.isCompressed ? request.bytes : Buffer.alloc(0),
    Buffer.from(splitUrl(url).query ?? ''),
  ];
  const form = new Map<string, Writable[]>();
  for (const pair of sources.flatMap((source) => source.toString('latin1').split('&')).filter(Boolean)) {
    const [key = '', ...value] = pair.split('=');
    const name = unescaped(key).toString();
    form.set(name, [...(form.get(name) ?? []), textOrBytes(unescaped(value.join('=')))]);
  }
  return form.size > 0 ? form : undefined;
}

function headOf(call: Call, side: Side): Fields {
  const { name, major, minor } = protocolOf(call, side);
  const trailers = side.trailers();
  return {
    proto: name,
    proto_major: major,
    proto_minor: minor,
    trailer: trailers.length > 0 ? goHeader(call, trailers) : undefined,
  };
}

const toInteraction = (call: Call, id: number): Writable => ({
  id,
  request: {
    ...headOf(call, call.request),
    content_length: call.request.bytes.length,
    host: splitUrl(call.url).host,
    body: textOrBytes(call.request.bytes),
    form: formOf(call),
    headers: requestHeader(call),
    url: call.url,
    method: call.method,
  },
  response: {
    ...headOf(call, call.response),
    content_length: responseLength(call),
    body: textOrBytes(call.response.bytes),
    headers: goHeader(call, call.response.headers),
    status: statusLine(call),
    code: call.status,
    duration: call.durationMs ? `${Number(call.durationMs.toFixed(6))}ms` : '0s',
  },
});

export const goVcrWriter: Writer = {
  recorder: 'go-vcr',
  rank: 4,
  extensions: { '.yaml': YAML_FILE },
  alsoWrites: { '.yml': YAML_FILE },
  protocols: ['http'],
  keeps: ['reason', 'version', 'duration', 'trailers', 'userinfo', 'fragment'],
  bypassesDecompression: "Go's http.Transport",
  holdsCompressed: () => true,
  origin: 'any text',
  numbering: { key: 'id' },
  isOutdated: (root) => textOf(get(root, 'version')) !== '2',
  write: (calls) =>
    `---\n${yamlFile({ version: 2, interactions: calls.map(toInteraction) }, { indent: 4, indentSeq: true })}`,
  advise(calls) {
    const live = calls.some(lacksQuery) ? 'r.URL.Scheme+"://"+r.URL.Host+r.URL.EscapedPath()' : 'r.URL.String()';
    return when(
      !calls.every(isFromGo),
      strictMatcher('recorder.New()'),
      'recorder.WithMatcher(func(r *http.Request, i cassette.Request) bool {',
      `  return r.Method == i.Method && ${live} == i.URL`,
      '})',
    );
  },
};
