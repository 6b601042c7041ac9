import { get, has, textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import type { Target } from '../../recorders/writing/target.js';

const PROTOCOLS = { http: 'HTTP requests', grpc: 'gRPC calls', websocket: 'WebSocket sessions' };

/** A pattern with no wildcard in it stands for one URL. */
const isOpenPattern = ({
  patterns,
  url,
  stored: {
    url: [stored],
  },
}: Interaction): boolean =>
  (typeof stored === 'object' && stored.kind === 'scalar' && stored.tag === '!ruby/regexp') ||
  (patterns.includes('URL') && !/^\/[\w/.%=&~-]*$/.test(url));

/** Why the target cannot hold the interaction at all. */
export function refusal(
  interaction: Interaction,
  { recorder, protocols, holdsFailures, isArchive, id }: Target,
): string | undefined {
  const { url, status, error, stored } = interaction;
  const protocol = /^wss?:/i.test(url) ? 'websocket' : interaction.protocol;
  if (!protocols.includes(protocol)) return `${recorder} cannot hold ${PROTOCOLS[protocol]}`;
  if (!isArchive && /^(?!https?:)[a-z][a-z+.-]*:(?!\d)/i.test(url))
    return `${recorder} cannot hold URLs other than http and https`;
  if (isOpenPattern(interaction)) return 'the URL is a pattern, which names no one request';
  if (has(stored.response.node, 'proxyBaseUrl')) return 'the stub passes the request on to a server';
  if (error !== undefined) return holdsFailures ? undefined : `${recorder} cannot hold a request that got no response`;
  if (typeof status !== 'number' && protocol !== 'websocket') return 'the source gives no status code';
  const isJsonOnly = textOf(get(stored.node, 'protocol')) === 'gRPC';
  return id === 'grpcvcr' && isJsonOnly
    ? 'gRPC messages in JSON cannot become protobuf without their schema'
    : undefined;
}
