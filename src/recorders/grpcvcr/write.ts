import { GRPC_CODES } from '../../model/interaction.js';
import type { Call } from '../writing/call.js';
import { when } from '../writing/gaps.js';
import { grouped } from '../writing/headers.js';
import { JSON_FILE, type Target, YAML_FILE } from '../writing/target.js';
import { jsonFile, type Value } from '../writing/write-json.js';
import { yamlFile } from '../writing/write-yaml.js';

/** The loader throws on a key that it does not know. */
function toInteraction({ interaction, url, status, reason, request, response }: Call): Value {
  const type = interaction.grpc?.type ?? 'unary';
  const messages = interaction.response.messages().map((message) => message.toString('base64'));
  const isStream = type === 'server_streaming' || type === 'bidi_streaming';
  return {
    request: {
      method: url.replace(/^\/?/, '/'),
      body: Buffer.concat(interaction.request.messages()).toString('base64'),
      metadata: grouped(request.headers),
    },
    response: {
      ...(isStream ? { messages } : { body: messages[0] ?? '' }),
      code: GRPC_CODES[status] ?? 'UNKNOWN',
      details: reason || null,
      trailing_metadata: grouped(response.headers),
      response_type: interaction.grpc?.responseType ?? null,
    },
    rpc_type: type,
  };
}

function reportReadableCopies({ interaction, lose }: Call): void {
  for (const side of ['request', 'response'] as const) {
    const hasCopy =
      interaction[side].payload().rebuilt || interaction.stored[side].events?.some((event) => event?.kind === 'map');
    if (hasCopy) lose('metadata', `/${side}/body`, 'grpcvcr stores the protobuf, and not its readable copy');
  }
}

export const grpcvcr: Target = {
  id: 'grpcvcr',
  recorder: 'grpcvcr',
  extensions: { '.yaml': YAML_FILE, '.yml': YAML_FILE, '.json': JSON_FILE },
  protocols: ['grpc'],
  isHostless: true,
  keeps: ['reason'],
  holdsCompressed: () => true,
  write(calls, { syntax }) {
    for (const call of calls) reportReadableCopies(call);
    const root = { version: 1, interactions: calls.map(toInteraction) };
    return syntax === 'yaml' ? yamlFile(root) : jsonFile(root);
  },
  advise: (calls) =>
    when(
      calls.some(({ interaction, status }) => status === 0 && !interaction.grpc?.responseType),
      "parses a response with the request's class unless the cassette names one, and the source does not. In each response, set:",
      'response_type: your_package.service_pb2.YourResponse',
    ),
};
