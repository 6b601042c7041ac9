import type { Writable } from '../../document/json-text.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { Call } from '../writing/call.js';
import { refuseWithoutProtobuf, reportReadableCopies } from '../writing/call.js';
import { grouped } from '../writing/headers.js';
import { jsonFile, yamlFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, when, YAML_FILE } from '../writing/writer.js';

/** The loader throws on a key that it does not know. */
function toInteraction({ grpc, url, status, reason, request, response }: Call): Writable {
  const type = grpc?.type ?? 'unary';
  const messages = response.messages().map((message) => message.toString('base64'));
  const isStream = type === 'server_streaming' || type === 'bidi_streaming';
  return {
    request: {
      method: url.replace(/^\/?/, '/'),
      body: Buffer.concat(request.messages()).toString('base64'),
      metadata: grouped(request.headers),
    },
    response: {
      ...(isStream ? { messages } : { body: messages[0] ?? '' }),
      code: GRPC_CODES[status] ?? 'UNKNOWN',
      details: reason || null,
      trailing_metadata: grouped(response.headers),
      response_type: grpc?.responseType ?? null,
    },
    rpc_type: type,
  };
}

export const grpcvcrWriter: Writer = {
  recorder: 'grpcvcr',
  rank: 10,
  extensions: { '.yaml': YAML_FILE, '.yml': YAML_FILE, '.json': JSON_FILE },
  protocols: ['grpc'],
  origin: 'optional',
  needsContentType: [],
  ignoresLength: true,
  keeps: ['reason'],
  holdsCompressed: () => true,
  refusal: refuseWithoutProtobuf,
  write(calls, { syntax }) {
    for (const call of calls) reportReadableCopies(call, 'grpcvcr');
    const root = { version: 1, interactions: calls.map(toInteraction) };
    return syntax === 'yaml' ? yamlFile(root) : jsonFile(root);
  },
  advise: (calls) =>
    when(
      calls.some(({ grpc, status }) => status === 0 && !grpc?.responseType),
      "parses a response with the request's class unless the cassette names one, and the source does not. In each response, set:",
      'response_type: your_package.service_pb2.YourResponse',
    ),
};
