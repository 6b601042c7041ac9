import { decodedPairs, formEncoded, requestTarget, splitUrl } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { FORM_TYPE } from '../../model/stored-values.js';
import type { Call, Side } from '../writing/call.js';
import { dropHeaders, grouped, headerOf } from '../writing/headers.js';
import type { Fields } from '../writing/serialise.js';
import { jsonFile, treeOf } from '../writing/serialise.js';
import type { Part, Writer } from '../writing/writer.js';
import { JSON_FILE } from '../writing/writer.js';

function bodyOf({ protocol, lose }: Call, side: Side): Writable | undefined {
  const { name, bytes } = side;
  const tree = treeOf(bytes);
  const isStream = protocol === 'grpc' && side.body().kind === 'stream';
  const isNull = tree?.node.kind === 'scalar' && tree.node.type === 'null';
  if (tree && side.messages().length > 0 && !isStream)
    lose('metadata', `/${name}/body`, 'filmReel stores the readable copy of a gRPC message, and not its protobuf');
  if (tree && !isStream && !isNull) return tree;
  if (bytes.length > 0 || isStream)
    lose('body', `/${name}/body`, `filmReel holds a ${name} body only if it is one JSON value`);
  return undefined;
}

/** A form is a map, so it cannot repeat a name. */
function formOf(call: Call): Writable | undefined {
  const { request } = call;
  const pairs = headerOf(request, 'content-type')?.startsWith(FORM_TYPE) ? decodedPairs(request.bytes.toString()) : [];
  const isForm =
    pairs.length > 0 && new Map(pairs).size === pairs.length && request.bytes.includes('=') && !treeOf(request.bytes);
  if (isForm && formEncoded(pairs) !== request.bytes.toString())
    call.lose('metadata', '/request/body', 'filmReel escapes the fields of a form in its own way');
  return isForm ? new Map(pairs) : undefined;
}

function requestOf(call: Call): Fields {
  const { request, url } = call;
  const own = ['host', 'content-length', 'transfer-encoding', 'connection', 'accept-encoding'];
  dropHeaders(call, request, own, "request headers that filmReel's client sets by itself are left out");
  const lists = [...grouped(request.headers)];
  if (lists.length < request.headers.length)
    call.lose('metadata', '/request/headers', 'filmReel joins the values of a repeated header with commas');
  const { scheme, host } = splitUrl(url);
  const form = formOf(call);
  return {
    header: lists.length > 0 ? new Map(lists.map(([name, values]) => [name, values.join(', ')])) : undefined,
    entrypoint: host ? `${scheme}://${host}` : undefined,
    uri: call.protocol === 'grpc' ? url.replace(/^\//, '') : `${call.method} ${requestTarget(url)}`,
    ...(form ? { form } : { body: bodyOf(call, request) }),
  };
}

function frameText(call: Call): string {
  if (call.response.headers.length > 0)
    call.lose('metadata', '/response/headers', 'filmReel stores no response headers');
  const frame = {
    protocol: call.protocol === 'grpc' ? 'gRPC' : 'HTTP',
    request: requestOf(call),
    response: { body: bodyOf(call, call.response), status: call.status },
  };
  // `${` would start a cut variable. It can only be inside a string, where JSON doubles the backslash.
  return jsonFile(frame).replaceAll('${', '\\\\${');
}

/** Only a plain word of the path goes into a file name, never an id or a token. */
function commandOf({ method, url, protocol }: Call): string {
  const steps = splitUrl(url).path.split('/');
  if (protocol === 'grpc') return steps.at(-1)?.replace(/\W/g, '').toLowerCase() || 'call';
  const word = steps.findLast((step) => /^[a-z]{2,15}(?:[_-][a-z]{2,15}){0,2}$/.test(step));
  return [method.toLowerCase().replace(/\W/g, ''), ...(word ? [word] : [])].join('_');
}

/** Dots separate the pieces of a frame's name, and darkroom finds frames with a glob. */
const reelName = (name: string): string => name.replace(/[^\p{L}\p{N}_-]+/gu, '_') || 'reel';

function toFrames(calls: Call[], reel: string): Part[] {
  // darkroom sorts the names as text.
  const width = Math.max(2, String(calls.length).length);
  return calls.map((call, index) => {
    const isError = call.protocol === 'grpc' ? call.status !== 0 : call.status >= 400;
    const step = `${String(index + 1).padStart(width, '0')}${isError ? 'e' : 's'}`;
    return { name: `${reel}.${step}.${commandOf(call)}.fr.json`, text: frameText(call) };
  });
}

export const filmreelWriter: Writer = {
  recorder: 'filmReel',
  rank: 11,
  extensions: { '.fr.json': JSON_FILE },
  protocols: ['http', 'grpc'],
  origin: 'optional',
  needsContentType: [],
  ignoresLength: true,
  keeps: [],
  holdsCompressed: () => false,
  pathFor: (name) => `${reelName(name)}.fr.json`,
  series: {
    noun: 'reel',
    partNoun: 'frame',
    parts: /\.fr\.json$/i,
    nameOf: (fileName) => (/\.(?:fr|cut)\.json$/i.test(fileName) ? fileName.split('.')[0] : undefined),
    // darkroom wants a cut file even if it is empty.
    companion: (name) => ({ name: `${name}.cut.json`, text: '{}\n' }),
    lostInCopy: "the cut file's values are not copied",
  },
  write: (calls, { name }) => toFrames(calls, reelName(name)),
};
