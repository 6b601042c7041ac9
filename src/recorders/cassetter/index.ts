import { jsonText } from '../../document/json-text.js';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { bytesOf, stringOf } from '../../document/scalar-text.js';
import { newScalar, replacing } from '../../document/tree-edit.js';
import type { Frame, MessageReading, Reading, StoredBody } from '../../model/reading.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import { amountOf, decoded, jsonBody } from '../../model/stored-values.js';
import { comparing, WHOLE_URL } from '../matching.js';
import { decompressing, replacingBody } from '../writing/decompress.js';
import type { Convertible } from '../writing/writer.js';

const contentOf = (node: Node | undefined): Node | undefined => get(node, 'body', 'content');

/** HTTP and gRPC calls share a layout. A gRPC call has a readable copy of each message in `json_debug`. */
function toCall(node: Node): StoredInteraction {
  const request = get(node, 'request');
  const isHttp = has(request, 'uri');
  const toMessage = (side: string): StoredMessage => ({
    node: get(node, side),
    headers: get(node, side, isHttp ? 'headers' : 'metadata'),
    bodies: [contentOf(get(node, side)), get(node, 'json_debug', side)],
    ...(isHttp ? {} : { contentType: 'application/x-protobuf' }),
  });
  return {
    node,
    method: isHttp ? textOf(get(request, 'method')) : undefined,
    url: [get(request, isHttp ? 'uri' : 'method')],
    status: get(node, 'response', isHttp ? 'status' : 'status_code'),
    recordedAt: get(node, 'recorded_at'),
    request: toMessage('request'),
    response: toMessage('response'),
  };
}

function toSocket(node: Node): StoredInteraction {
  const frames = (direction: string): (Node | undefined)[] =>
    items(get(node, 'frames'))
      .filter((frame) => textOf(get(frame, 'direction')) === direction)
      .map(contentOf);
  return {
    node,
    url: [get(node, 'uri')],
    recordedAt: get(node, 'recorded_at'),
    request: { headers: get(node, 'headers'), bodies: [], events: frames('send') },
    response: { bodies: [], events: frames('recv') },
  };
}

function readBody(holder: Node | undefined): StoredBody | undefined {
  const type = textOf(get(holder, 'body', 'type'));
  const content = contentOf(holder);
  if (type === 'json') return jsonBody(content);
  return { bytes: type === 'binary' ? decoded(content, 'hex') : bytesOf(content) };
}

function readFrame(frame: Node): Frame {
  const type = textOf(get(frame, 'body', 'type'));
  const content = contentOf(frame);
  const text = content && type === 'json' ? jsonText(content) : (stringOf(content) ?? '');
  return {
    sent: textOf(get(frame, 'direction')) === 'send',
    data: type === 'binary' ? decoded(content, 'hex') : text,
    offsetMs: amountOf(get(frame, 'offset_ms')),
  };
}

function read({ node, method, request, response }: StoredInteraction): Reading {
  if (has(node, 'frames')) return { frames: () => items(get(node, 'frames')).map(readFrame) };
  if (method)
    return { request: { body: () => readBody(request.node) }, response: { body: () => readBody(response.node) } };
  const readMessage = (message: StoredMessage): MessageReading => ({
    messages: () => [decoded(contentOf(message.node), 'hex')],
    body: () => jsonBody(message.bodies[1]) ?? readBody(message.node),
  });
  return {
    grpc: { type: 'unary' },
    reason: stringOf(get(response.node, 'status_message'))?.replace(/^OK$/, ''),
    request: readMessage(request),
    response: readMessage(response),
  };
}

const isHttpCall = (item: Node): boolean =>
  has(get(item, 'request'), 'uri') &&
  get(item, 'response', 'status')?.kind === 'scalar' &&
  has(get(item, 'response', 'body'), 'type');

export const cassetter: Convertible = {
  id: 'cassetter',
  matcher: comparing('cassetter', WHOLE_URL),
  listsValues: true,
  recognise: ({ roots: [root] }) =>
    items(get(root, 'interactions')).some(isHttpCall) ||
    items(get(root, 'grpc_interactions')).some((item) => has(item, 'request')) ||
    items(get(root, 'ws_interactions')).some((item) => has(item, 'frames')),
  interactions: ({ roots }) =>
    roots.flatMap((root) => [
      ...[...items(get(root, 'interactions')), ...items(get(root, 'grpc_interactions'))].map(toCall),
      ...items(get(root, 'ws_interactions')).map(toSocket),
    ]),
  read,
  fields: { own: ['json_debug'] },
  asSource: {
    decompress: decompressing((response, text) => [
      ...replacingBody(response, text),
      ...replacing(get(response.node, 'body', 'type'), newScalar('text')),
    ]),
  },
};
