import { isUtf8 } from 'node:buffer';
import { requestTarget, splitUrl } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { Parsed } from '../../document/json-text.js';
import { get, scalarsOf } from '../../document/node.js';
import { newScalar, replacing } from '../../document/tree-edit.js';
import { toNumber } from '../../document/value.js';
import type { Interaction } from '../../model/interaction.js';
import type { Call } from '../writing/call.js';
import type { DocumentEdit } from '../writing/decompress.js';
import { headerEdits } from '../writing/decompress.js';
import { grouped, headerOf, setLength } from '../writing/headers.js';
import { jsonFile, treeOf } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, queryAdvice } from '../writing/writer.js';

const isRounded = (text: string): boolean =>
  typeof toNumber(text) !== 'number' || (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)));

const survivesJavaScript = ({ node }: Parsed): boolean =>
  node.kind !== 'scalar' && !scalarsOf([node]).some(({ type, text }) => type === 'number' && isRounded(text));

interface NockResponse {
  value: Writable;
  isBinary: boolean;
  /** What nock replays for it. */
  replayed: Buffer;
}

/** nock parses and writes again any response that is JSON. Where that would change a value, only hex is safe. */
function nockResponse(bytes: Buffer, requestBytes: Buffer): NockResponse {
  const tree = treeOf(bytes);
  if (tree && survivesJavaScript(tree))
    return { value: tree, isBinary: false, replayed: Buffer.from(JSON.stringify(JSON.parse(bytes.toString()))) };
  // After a binary request, nock takes a text response for hex if it can.
  const isText =
    !tree && isUtf8(bytes) && (isUtf8(requestBytes) || !/^[0-9a-f]{2}/i.test(bytes.toString('latin1', 0, 2)));
  return { value: bytes.toString(isText ? 'utf8' : 'hex'), isBinary: !isText, replayed: bytes };
}

function responseOf(call: Call): Omit<NockResponse, 'replayed'> {
  const { request, response } = call;
  if (headerOf(response, 'content-encoding'))
    return { value: response.bytes.length > 0 ? [response.bytes.toString('hex')] : [], isBinary: false };
  const { replayed, ...stored } = nockResponse(response.bytes, request.bytes);
  if (!replayed.equals(response.bytes)) {
    call.lose('metadata', '/response/body', 'nock replays JSON with the same values but its own spacing');
    setLength(call, response, replayed.length);
  }
  return stored;
}

/** A parsed body matches however the client spaces it, and no body matches any. */
function requestBody(call: Call): Writable | undefined {
  const { bytes } = call.request;
  if (call.lacksBody) return undefined;
  const tree = treeOf(bytes);
  return tree && tree.node.kind !== 'scalar' ? tree : bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex');
}

function requestHeaders(call: Call): Writable | undefined {
  const { headers } = call.request;
  if (headers.length === 0) return undefined;
  if (call.isNative) return new Map(Array.from(grouped(headers), ([name, values]) => [name, values.join(', ')]));
  call.lose(
    'metadata',
    '/request/headers',
    'request headers are left out, since nock would demand each one of the client',
  );
  return undefined;
}

function toDefinition(call: Call): Writable {
  const { scheme, host } = splitUrl(call.url);
  const { value, isBinary } = responseOf(call);
  return {
    scope: `${scheme}://${host}${/:\d+$/.test(host) ? '' : scheme === 'https' ? ':443' : ':80'}`,
    method: call.method,
    path: requestTarget(call.url),
    body: requestBody(call),
    status: call.status,
    response: value,
    rawHeaders: call.response.headers.flat(),
    reqheaders: requestHeaders(call),
    responseIsBinary: isBinary,
  };
}

export const nockWriter: Writer = {
  recorder: 'nock',
  rank: 8,
  extensions: { '.json': JSON_FILE },
  protocols: ['http'],
  keeps: [],
  holdsCompressed: () => true,
  needsLatin1Headers: true,
  runsOnNode: true,
  write: (calls) => jsonFile(calls.map(toDefinition), 4),
  advise: (calls) =>
    queryAdvice(
      calls,
      'the options of nock.back()',
      "before: (call) => { call.filteringPath = (path) => path.split('?')[0]; }",
    ),
};

export function decompressDefinition(interaction: Interaction, bytes: Buffer): DocumentEdit[] {
  const { node } = interaction.stored;
  const { value, isBinary, replayed } = nockResponse(bytes, interaction.request.payload().stored);
  const flag = newScalar(String(isBinary), 'boolean');
  const marked = get(node, 'responseIsBinary');
  return [
    ...replacing(get(node, 'response'), value instanceof Parsed ? value.node : newScalar(String(value))),
    ...(!marked && isBinary && node?.kind === 'map'
      ? [{ kind: 'append' as const, node, key: 'responseIsBinary', value: flag }]
      : replacing(marked, flag)),
    ...headerEdits(interaction, replayed.length),
  ];
}
