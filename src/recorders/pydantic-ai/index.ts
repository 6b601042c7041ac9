import { jsonText } from '../../document/json-text.js';
import { get, getMatching, has, items, type Node, textOf } from '../../document/node.js';
import { bytesOf } from '../../document/scalar-text.js';
import type { MessageReading, Reading } from '../../model/reading.js';
import type { Recorder } from '../../model/recorder.js';
import type { NodeHint, StoredInteraction, StoredMessage } from '../../model/stored.js';
import { jsonBody, plainBody } from '../../model/stored-values.js';
import { comparing } from '../matching.js';
import { vcrpyLayout } from '../vcrpy/index.js';

const listed = (roots: Node[]): Node[] => roots.flatMap((root) => items(get(root, 'interactions')));

/** VCR.py's layout, with JSON bodies stored as trees. */
export const pydanticAi: Recorder = {
  ...vcrpyLayout,
  id: 'pydantic-ai',
  recognise: ({ roots }) =>
    listed(roots).some((item) => get(item, 'request', 'parsed_body') ?? get(item, 'response', 'parsed_body')),
};

/** Each message is stored twice: as protobuf, which is replayed, and as a readable tree. */
function toGrpcCall(node: Node): StoredInteraction {
  const toMessage = (side: Node | undefined): StoredMessage => ({
    node: side,
    bodies: [get(side, 'json'), get(side, 'raw')],
    events: items(get(side, 'chunks_json')),
    contentType: 'application/x-protobuf',
  });
  const response = getMatching(node, /^response_/);
  return {
    node,
    url: [],
    request: toMessage(getMatching(node, /^request_/)),
    response: toMessage(response),
    hints: items(get(response, 'chunks_raw')).map(
      (chunk, index): NodeHint => [
        chunk,
        { path: ['response', 'events', String(index)], role: 'body', contentType: 'application/x-protobuf' },
      ],
    ),
  };
}

const readMessage = ({ node }: StoredMessage): MessageReading => ({
  messages: () => (has(node, 'raw') ? [get(node, 'raw')] : items(get(node, 'chunks_raw'))).map(bytesOf),
  body: () => jsonBody(get(node, 'json')) ?? plainBody(get(node, 'raw')),
});

/** The file names the call of xAI's SDK, which stands for one method of its Chat service. Failures are not kept. */
function readGrpcCall({ node, request, response }: StoredInteraction): Reading {
  const isStream = has(node, 'request_stream');
  const isChat = isStream || has(node, 'request_sample');
  return {
    url: isChat ? `/xai_api.Chat/GetCompletion${isStream ? 'Chunk' : ''}` : undefined,
    status: 'OK',
    grpc: { type: isStream ? 'server_streaming' : 'unary' },
    request: readMessage(request),
    response: readMessage(response),
  };
}

export const pydanticAiGrpc: Recorder = {
  id: 'pydantic-ai-grpc',
  recognise: ({ roots }) => listed(roots).some((item) => has(getMatching(item, /^request_/), 'raw')),
  interactions: ({ roots }) => listed(roots).map(toGrpcCall),
  read: readGrpcCall,
  fields: { read: ['response_*.chunks_raw'] },
};

/** The file is one WebSocket session. */
export const pydanticAiWebSocket: Recorder = {
  id: 'pydantic-ai-websocket',
  fields: { read: ['/interactions.kind', '/interactions.direction'] },
  matcher: comparing("pydantic-ai's WebSocket replay", ['body']),
  recognise: ({ roots }) =>
    has(roots[0], 'version') && listed(roots).some((item) => has(item, 'kind', 'direction', 'data')),
  interactions({ roots }) {
    const toMessage = (direction: string): StoredMessage => ({
      bodies: [],
      events: listed(roots)
        .filter((item) => textOf(get(item, 'direction')) === direction)
        .map((item) => get(item, 'data')),
    });
    return [{ url: [], request: toMessage('sent'), response: toMessage('received') }];
  },
  read: (_interaction, { roots }) => ({
    frames: () =>
      listed(roots).flatMap((item) => {
        const data = get(item, 'data');
        if (!data) return [];
        return {
          sent: textOf(get(item, 'direction')) === 'sent',
          data: data.kind === 'scalar' ? data.text : jsonText(data),
        };
      }),
  }),
};
