import { at, isObject, type Json, type JsonObject, listAt, textAt } from '../document/value.js';
import { countAt, toAmount } from './counts.js';
import { sum, toUsage, type Usage } from './usage.js';
import { readUsage } from './usage-shapes.js';

/** What a response, or all the events of a stream, say about one call. */
export interface Reply {
  id: string | undefined;
  model: string | undefined;
  usage: Usage | undefined;
  /** Further runs of a model that the usage leaves out: Anthropic's compaction and advisor. */
  extras: { model: string | undefined; usage: Usage | undefined }[];
  tier: string | undefined;
  isUsOnly: boolean;
  statedUsd: number | undefined;
  /** It comes from Ollama or llama.cpp. */
  isSelfHosted: boolean;
  hasError: boolean;
  /** The stream stops before its last count. */
  isCutShort: boolean;
}

/** Stream events carry the response under one of these keys. */
const WRAPPERS = ['message', 'response', 'interaction', 'metadata', 'delta', 'x_groq', 'result'];
const USAGE_KEYS = ['usage', 'usageMetadata', 'usage_info', 'meta'];
const TIER_PATHS = ['service_tier', 'serviceTier.type', 'serviceTier', 'trafficType'];
const XAI_TICKS_PER_USD = 1e10;

/** A stream's counts are running totals, so the latest wins. Some events leave a count out, or send zero for it. */
function overlay(earlier: JsonObject, later: JsonObject): JsonObject {
  const kept = Object.entries(later).filter(([key, value]) => value || !Object.hasOwn(earlier, key));
  return { ...earlier, ...Object.fromEntries(kept) };
}

function runningTotal(holders: JsonObject[], keys: string[]): JsonObject {
  const stated = holders.flatMap((holder) => keys.map((key) => holder[key]).filter(isObject));
  return stated.reduce(overlay, {});
}

/** Ollama, Vertex embeddings and Bedrock's Titan and Llama have no usage object. */
function looseCounts(last: Json | undefined): Usage | undefined {
  const embedded = listAt(last, 'predictions').map((item) => countAt(item, 'embeddings.statistics.token_count'));
  return toUsage({
    inputTokens: countAt(last, 'prompt_eval_count', 'inputTextTokenCount', 'prompt_token_count') || sum(embedded),
    outputTokens: countAt(last, 'eval_count', 'results.0.tokenCount', 'generation_token_count'),
  });
}

/** OpenAI charges for each search, and counts them nowhere but in the output. */
function withSearches(usage: Usage, holders: JsonObject[]): Usage {
  const output = listAt(
    holders.findLast((holder) => Array.isArray(holder.output)),
    'output',
  );
  const searches = output.filter((item) => (textAt(item, 'action.type') ?? 'search') === 'search');
  const count = (type: string): number => searches.filter((item) => textAt(item, 'type') === type).length;
  const counts = { web_searches: count('web_search_call'), storage_searches: count('file_search_call') };
  return toUsage({ ...usage, details: { ...counts, ...usage.details } }) ?? usage;
}

function statedCost(usage: JsonObject): number | undefined {
  const ticks = toAmount(usage.cost_in_usd_ticks);
  if (ticks !== undefined) return ticks / XAI_TICKS_PER_USD;
  const charged = toAmount(usage.cost) ?? toAmount(at(usage, 'cost.total_cost'));
  // With the user's own key, OpenRouter's `cost` is only its fee.
  const upstream = usage.is_byok === true ? countAt(usage, 'cost_details.upstream_inference_cost') : 0;
  return charged === undefined ? undefined : charged + upstream;
}

function tierOf(usage: JsonObject, stated: string | undefined): string | undefined {
  const tier = (usage.speed === 'fast' ? 'fast' : (textAt(usage, ...TIER_PATHS) ?? stated))?.toLowerCase();
  return /flex|priority|fast|batch|scale|reserved|provisioned/.exec(tier ?? '')?.[0];
}

const reportsError = (holder: JsonObject): boolean =>
  Boolean(holder.error) || holder.type === 'error' || holder.status === 'failed';

const isFromOwnServer = (event: JsonObject): boolean =>
  event.system_fingerprint === 'fp_ollama' || Boolean(at(event, 'timings.predicted_n') ?? event.total_duration);

/** An event and the objects in it that may hold usage. Moonshot puts it in a choice. */
const holdersIn = (event: JsonObject): JsonObject[] =>
  [event, ...WRAPPERS.map((key) => event[key]), Array.isArray(event.choices) ? event.choices[0] : null].filter(
    isObject,
  );

/** An assistant's stream also has threads, steps and messages, each with an id of its own. */
const idOf = (holders: JsonObject[]): string | undefined =>
  textAt(holders.find((holder) => holder.object === 'thread.run') ?? holders.find((holder) => holder.id), 'id');

export function readReply(documents: Json[]): Reply {
  const events = documents.filter(isObject);
  const holders = events.flatMap(holdersIn);
  const latest = (...paths: string[]): string | undefined =>
    textAt(
      holders.findLast((holder) => textAt(holder, ...paths)),
      ...paths,
    );
  const hasEvent = (type: string): boolean => events.some((event) => event.type === type);

  const model = latest('model', 'modelVersion');
  const stated = runningTotal(holders, USAGE_KEYS);
  const metrics = readUsage(runningTotal(events, ['amazon-bedrock-invocationMetrics']));
  const usage = readUsage(stated, model) ?? metrics ?? looseCounts(events.at(-1));
  return {
    id: idOf(holders),
    model,
    usage: usage && withSearches(usage, holders),
    extras: listAt(stated, 'iterations')
      .filter((iteration) => /^(?:compaction|advisor)/.test(textAt(iteration, 'type') ?? ''))
      .map((iteration) => ({ model: textAt(iteration, 'model'), usage: readUsage(iteration) })),
    tier: tierOf(stated, latest(...TIER_PATHS)),
    isUsOnly: stated.inference_geo === 'us',
    statedUsd: statedCost(stated),
    isSelfHosted: events.some(isFromOwnServer),
    hasError: holders.some(reportsError),
    isCutShort: hasEvent('message_start') && !hasEvent('message_delta') && !hasEvent('message_stop'),
  };
}
