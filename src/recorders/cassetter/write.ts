import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Toml from 'smol-toml';
import { withoutDefaultPort, withRootPath } from '../../codecs/url-text.js';
import { type Parsed, PYTHON_STYLE, writeJson } from '../../document/json-text.js';
import type { Node } from '../../document/node.js';
import { entries } from '../../document/node.js';
import { childrenOf } from '../../document/tree-edit.js';
import type { RpcType } from '../../model/reading.js';
import type { Call, Side } from '../writing/call.js';
import { protocolSpoken, refuseWithoutProtobuf, reportReadableCopies } from '../writing/call.js';
import { grouped, headerOf, setLength } from '../writing/headers.js';
import type { Fields } from '../writing/serialise.js';
import { treeOf, yamlFile } from '../writing/serialise.js';
import type { FileType, Writer } from '../writing/writer.js';
import { queryAdvice, YAML_FILE } from '../writing/writer.js';

type TypedBody = { type: 'none' } | { type: 'text' | 'binary'; content: string } | { type: 'json'; content: Parsed };

const rawBody = (bytes: Buffer, isText = isUtf8(bytes)): TypedBody =>
  isText ? { type: 'text', content: bytes.toString() } : { type: 'binary', content: bytes.toString('hex') };

/** Whether parsing and writing again gives the same values: cassetter keeps 64 bits of a number, and one of two equal keys. */
function survives(node: Node): boolean {
  if (node.kind === 'map' && new Set(node.entries.map(({ key }) => key.text)).size < node.entries.length) return false;
  if (node.kind !== 'scalar') return [...entries(node).map(({ key }) => key), ...childrenOf(node)].every(survives);
  if (node.type !== 'number') return !/\p{Surrogate}/u.test(node.text);
  return /^(?:0|-?[1-9]\d{0,14})(?:\.0)?$|^-?(?:[1-9]\d{0,6}\.\d{0,7}|0\.(?!0000)\d{0,13})[1-9]$/.test(node.text);
}

const jsonOf = (side: Side): Parsed | undefined =>
  /json/i.test(headerOf(side, 'content-type') ?? '') ? treeOf(side.bytes) : undefined;

/** cassetter refuses YAML of over 250,000 nodes. This leaves room for all but the bodies. */
const MOST_BODY_NODES = 150_000;

const nodesIn = (node: Node | undefined): number =>
  node ? childrenOf(node).reduce((count, child) => count + nodesIn(child), 1 + entries(node).length) : 0;

/** Whether the responses must be stored as text, each of which is one node. */
const areCrowded = (calls: Call[]): boolean =>
  calls
    .flatMap(({ request, response }) => [request, response])
    .reduce((count, side) => count + nodesIn(jsonOf(side)?.node), 0) > MOST_BODY_NODES;

/** JSON is stored parsed, as cassetter's own matchers for bodies expect. It replays that as Python writes it. */
function bodyOf(call: Call, side: Side, isCrowded: boolean): TypedBody {
  const { bytes } = side;
  if (bytes.length === 0) return { type: 'none' };
  const tree = isCrowded && side.name === 'response' ? undefined : jsonOf(side);
  if (!tree || tree.node.kind === 'scalar' || !survives(tree.node)) return rawBody(bytes);
  const replayed = writeJson(tree, PYTHON_STYLE);
  if (side.name === 'response' && replayed !== bytes.toString()) {
    call.lose('metadata', '/response/body', 'cassetter replays JSON with the same values but its own spacing');
    setLength(call, side, replayed.length);
  }
  return { type: 'json', content: tree };
}

const ALWAYS_FILTERED =
  /(?<=[?&](?:api_?key|(?:access_)?token|client_secret|x-amz-(?:credential|signature|security-token))=)[^&#]*/gi;

/** cassetter does this to a live URL before it compares the two, and no setting stops it. */
function uriOf(call: Call): string {
  const url = withoutDefaultPort(withRootPath(call.url));
  const filtered = url.replace(/\?.*/s, (query) => query.replace(ALWAYS_FILTERED, '[FILTERED]'));
  if (filtered !== url)
    call.lose('metadata', '/request/url', 'the parameters that cassetter always filters become [FILTERED]');
  return filtered;
}

const headersOf = ({ headers }: Side): Map<string, string[]> => grouped(headers, (name) => name.toLowerCase());

function toHttpCall(call: Call, syntax: FileType['syntax'], isCrowded: boolean): Fields {
  const messageOf = (side: Side): Fields => {
    const body = bodyOf(call, side, isCrowded);
    if (syntax !== 'toml') return { headers: headersOf(side), body };
    const content = body.type === 'json' ? side.bytes.toString() : 'content' in body ? body.content : undefined;
    return { body_type: body.type, body_content: content, headers: Object.fromEntries(headersOf(side)) };
  };
  return {
    request: { method: call.method, uri: uriOf(call), ...messageOf(call.request) },
    response: { status: call.status, ...messageOf(call.response) },
    recorded_at: call.recordedAt.toISOString(),
  };
}

function framed(message: Buffer): Buffer[] {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(message.length);
  return [length, message];
}

function toGrpcCall(call: Call): Fields {
  const { url, grpc, status, reason, request, response } = call;
  reportReadableCopies(call, 'cassetter');
  const messageOf = (side: Side, streaming: RpcType): Fields => {
    const isStream = grpc?.type === streaming || grpc?.type === 'bidi_streaming';
    const bytes = Buffer.concat(isStream ? side.messages().flatMap(framed) : side.messages());
    return { metadata: headersOf(side), body: rawBody(bytes, false) };
  };
  return {
    request: { method: url.replace(/^\/?/, '/'), ...messageOf(request, 'client_streaming') },
    response: {
      status_code: status,
      status_message: reason || (status === 0 ? 'OK' : ''),
      ...messageOf(response, 'server_streaming'),
    },
    recorded_at: call.recordedAt.toISOString(),
  };
}

function toSocket(call: Call): Fields {
  call.lose('metadata', '/response', "cassetter stores no response to a WebSocket's handshake");
  call.lose('metadata', '/request/method', "cassetter stores no method for a WebSocket's handshake");
  const frames = call.frames().map(({ sent, data, offsetMs = 0 }) => {
    const body = rawBody(Buffer.from(data), typeof data === 'string');
    return { direction: sent ? 'send' : 'recv', frame_type: body.type, body, offset_ms: Math.round(offsetMs) };
  });
  return { uri: uriOf(call), headers: headersOf(call.request), frames, recorded_at: call.recordedAt.toISOString() };
}

/** The three lists of a file. */
const listsOf = (calls: Call[]): Call[][] =>
  ['http', 'grpc', 'websocket'].map((protocol) => calls.filter((call) => protocolSpoken(call) === protocol));

export const cassetterWriter: Writer = {
  recorder: 'cassetter',
  extensions: { '.yaml': YAML_FILE, '.yml': YAML_FILE, '.toml': { syntax: 'toml' } },
  protocols: ['http', 'grpc', 'websocket'],
  origin: 'any text',
  takesOnlyOwnKeys: true,
  keeps: ['recordedAt', 'userinfo'],
  holdsCompressed: () => false,
  refusal: (interaction, { syntax }) =>
    syntax === 'toml' && protocolSpoken(interaction) !== 'http'
      ? "cassetter's TOML holds only HTTP, though its YAML holds this"
      : refuseWithoutProtobuf(interaction),
  order: (calls) => listsOf(calls).flat(),
  write(calls, { syntax }) {
    const [http = [], grpc = [], sockets = []] = listsOf(calls);
    const isCrowded = syntax === 'yaml' && areCrowded(http);
    const root = { version: 1, interactions: http.map((call) => toHttpCall(call, syntax, isCrowded)) };
    if (syntax === 'toml') {
      const { stringify }: typeof Toml = createRequire(import.meta.url)('smol-toml');
      return stringify(root);
    }
    return yamlFile({
      ...root,
      grpc_interactions: grpc.length > 0 ? grpc.map(toGrpcCall) : undefined,
      ws_interactions: sockets.length > 0 ? sockets.map(toSocket) : undefined,
    });
  },
  advise: (calls) => queryAdvice(calls, 'use_cassette()', 'uri_normalizer=lambda uri: uri.split("?")[0]'),
};
