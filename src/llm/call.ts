import { get, textOf } from '../document/node.js';
import { documentsOf } from '../model/body.js';
import type { Interaction } from '../model/interaction.js';
import { type Endpoint, endpointOf, type Operation } from './endpoint.js';
import { looksLikeLlmCall } from './evidence.js';
import { bareModel, requestedModel } from './model-name.js';
import { canonicalProvider, isLocalHost, makerOf } from './providers.js';
import { batchReplies, sessionReplies, soleReply } from './replies.js';
import type { Reply } from './reply.js';
import type { Usage } from './usage.js';

/** One run of a model. Its names are the cassette's own text: pass them through `shownName` before showing them. */
export interface LlmCall extends Pick<Reply, 'id' | 'tier' | 'isUsOnly' | 'statedUsd' | 'isCutShort' | 'isSelfHosted'> {
  /** As the price list names it, or else `local`, the host, or `unknown`. */
  provider: string;
  model: string | undefined;
  usage: Usage | undefined;
  operation: Operation;
  /** Only `billed` is a charge of its own. A poll may carry the usage of a call made earlier. */
  billing: 'billed' | 'failed' | 'token-count' | 'poll';
  /** The names to look for a price under, best first. */
  modelNames: string[];
  host: string;
  /** Where the provider's name came from. */
  providerFrom: 'address' | 'recorder' | 'model' | 'nowhere';
}

function providerOf(
  interaction: Interaction,
  endpoint: Endpoint,
  model = '',
): Pick<LlmCall, 'provider' | 'providerFrom'> {
  if (endpoint.provider) return { provider: endpoint.provider, providerFrom: 'address' };
  const recorded = recordedProvider(interaction);
  if (recorded) return { provider: canonicalProvider(recorded), providerFrom: 'recorder' };
  const maker = makerOf(model);
  if (maker) return { provider: maker, providerFrom: 'model' };
  return { provider: isLocalHost(endpoint.host) ? 'local' : endpoint.host || 'unknown', providerFrom: 'nowhere' };
}

const recordedProvider = ({ stored }: Interaction): string | undefined => textOf(get(stored.node, 'provider'));

/** The response names the release that ran. On Bedrock the price also depends on the region that the URL names. */
function modelNamesOf(interaction: Interaction, endpoint: Endpoint, reply: Reply): string[] {
  const requested = requestedModel(interaction.request.body());
  const names =
    endpoint.provider === 'aws' ? [endpoint.model, requested, reply.model] : [reply.model, endpoint.model, requested];
  return [...new Set(names.flatMap((name) => (name && bareModel(name)) || []))];
}

function hasFailed({ status, method }: Interaction, reply: Reply): boolean {
  if (reply.hasError && !reply.usage) return true;
  if (typeof status !== 'number') return status !== undefined && !/^ok$/i.test(status) && !reply.usage;
  // Zero is gRPC's success, and a browser's word for a request that got no answer.
  if (status === 0) return method !== undefined && !reply.usage;
  return status !== 101 && (status < 200 || status >= 300);
}

function toCalls(interaction: Interaction, endpoint: Endpoint, reply: Reply): LlmCall[] {
  const { operation = 'generate', host } = endpoint;
  const { id, usage, tier, isUsOnly, statedUsd, isCutShort, isSelfHosted } = reply;
  const modelNames = modelNamesOf(interaction, endpoint, reply);
  const [model] = modelNames;
  const success = operation === 'count-tokens' ? 'token-count' : operation.startsWith('fetch') ? 'poll' : 'billed';
  const { provider, providerFrom } = providerOf(interaction, endpoint, model);
  const call: LlmCall = {
    provider,
    providerFrom,
    id,
    model,
    modelNames,
    host,
    operation,
    usage,
    tier,
    isUsOnly,
    statedUsd,
    isCutShort,
    isSelfHosted,
    billing: hasFailed(interaction, reply) ? 'failed' : success,
  };
  const extras = reply.extras.map((extra) => ({
    ...call,
    ...(extra.model ? { model: extra.model, modelNames: [extra.model] } : {}),
    usage: extra.usage,
    statedUsd: undefined,
  }));
  return [call, ...extras];
}

function repliesOf(interaction: Interaction, endpoint: Endpoint): Reply[] {
  const { method, url, request, response } = interaction;
  const { operation, isTelling, provider, path } = endpoint;
  const isSocket = interaction.status === 101 || url.startsWith('ws');
  if (isSocket || (url === '' && request.body().kind === 'stream')) {
    return sessionReplies(documentsOf(request.body()), documentsOf(response.body()));
  }
  if (!operation && method !== undefined && method !== 'POST') return [];
  const isLlmHost = Boolean(provider ?? recordedProvider(interaction));
  if (operation === 'fetch-batch') {
    const results = batchReplies(documentsOf(response.body()));
    return results.length === 0 && isLlmHost && !path.includes('/files/') ? [soleReply(interaction)] : results;
  }
  const reply = soleReply(interaction);
  const isCertain = isTelling || (isLlmHost && Boolean(operation ?? (!provider && reply.usage)));
  return isCertain || looksLikeLlmCall(interaction, endpoint, reply) ? [reply] : [];
}

/**
 * The LLM calls in an interaction: none for other traffic, and usually one. A realtime session or a batch's results hold
 * several, which `totalTokens` adds up. It does not load the price list.
 */
export function llmCallsOf(interaction: Interaction): LlmCall[] {
  const endpoint = endpointOf(interaction.method, interaction.url);
  return repliesOf(interaction, endpoint).flatMap((reply) => toCalls(interaction, endpoint, reply));
}
