import type { Tree, TreeMap } from '../../document/value.js';
import { asList, at, isMap, mapOf } from '../../document/value.js';
import type { IsPiece } from '../fold.js';
import { byIndex, byIndexOrPosition, foldAll } from '../fold.js';
import type { Usage } from '../usage.js';
import { countAt, toAmount } from '../usage.js';
import type { Protocol } from './protocol.js';
import { IN_DELTA } from './protocol.js';

const XAI_TICKS_PER_USD = 1e10;

/** Cached tokens are inside the prompt's count. */
function readUsage(usage: Tree, model: string): Partial<Usage> {
  const inputTokens = countAt(usage, 'prompt_tokens');
  const completion = countAt(usage, 'completion_tokens');
  const reasoning = countAt(usage, 'completion_tokens_details.reasoning_tokens', 'reasoning_tokens');
  const citations = countAt(usage, 'citation_tokens');
  // xAI, Perplexity and Gemini leave reasoning out of the completion's count, which the total gives away.
  const surplus = Math.max(0, countAt(usage, 'total_tokens') - inputTokens - completion);
  const isApart = surplus === reasoning || reasoning > completion || citations > 0;
  const unreported = reasoning === 0 && /gemini/i.test(model) ? surplus : 0;
  return {
    inputTokens,
    cacheReadTokens: countAt(
      usage,
      'prompt_tokens_details.cached_tokens',
      'prompt_cache_hit_tokens',
      'cached_prompt_text_tokens',
      'cache_read_input_tokens',
      'cached_tokens',
      'num_cached_tokens',
    ),
    cacheWriteTokens: countAt(usage, 'prompt_tokens_details.cache_write_tokens', 'cache_creation_input_tokens'),
    outputTokens: completion + (isApart ? reasoning : 0) + unreported + citations,
    details: {
      input_audio_tokens: countAt(usage, 'prompt_tokens_details.audio_tokens'),
      output_audio_tokens: countAt(usage, 'completion_tokens_details.audio_tokens'),
      output_image_tokens: countAt(usage, 'completion_tokens_details.image_tokens'),
      output_reasoning_tokens: reasoning,
      output_citation_tokens: citations,
      audio_seconds: countAt(usage, 'prompt_audio_seconds'),
      web_searches: countAt(
        usage,
        'server_tool_use.web_search_requests',
        'server_tool_use_details.web_search_requests',
        'num_search_queries',
      ),
    },
  };
}

function statedCost(usage: TreeMap): number | undefined {
  const ticks = toAmount(usage.cost_in_usd_ticks);
  if (ticks !== undefined) return ticks / XAI_TICKS_PER_USD;
  const charged = toAmount(usage.cost) ?? toAmount(at(usage, 'cost.total_cost'));
  // With the user's own key, OpenRouter's `cost` is only its fee.
  const upstream = usage.is_byok === true ? countAt(usage, 'cost_details.upstream_inference_cost') : 0;
  return charged === undefined ? undefined : charged + upstream;
}

function assemble(events: TreeMap[], isPiece: IsPiece): TreeMap {
  const whole = foldAll(events, {
    isPiece: (path) => isPiece(path) || /^choices\/delta\/(?:.*\/)?data$/.test(path),
    // Perplexity sends all the text so far beside each delta.
    latest: /^choices\/message\/content$/,
    lists: { choices: byIndexOrPosition, tool_calls: byIndex, reasoning_details: byIndex },
  });
  const rename = (choice: Tree): Tree =>
    isMap(choice) && !choice.message
      ? mapOf(Object.entries(choice).map(([key, value]) => [key === 'delta' ? 'message' : key, value]))
      : choice;
  return { ...whole, choices: asList(whole.choices).map(rename) };
}

/** OpenAI's chat completions and the endpoints around them, and the many hosts that copy them. */
export const openaiChat: Protocol = {
  uniquePosts: {
    generate: /\/chat\/completions$|\/\.api\/completions\/\w+$/i,
    media: /\/images\/(?:generations|edits|variations)$|\/audio\/(?:speech|transcriptions|translations)$/,
  },
  posts: {
    generate: /\/completions$/,
    embed: /\/\w*embeddings$/,
    'start-batch': /\/(?:batches|batch\/jobs)$/,
    media: /\/(?:images|videos|ocr|fine_tuning\/jobs)$/,
  },
  gets: {
    fetch: /\/chat\/completions\/[^/]+$/,
    'fetch-batch': /\/(?:batches|batch\/jobs)\/[^/]+(?:\/results)?$|\/files\/[^/]+\/content$/,
  },
  modelInPath: [/\/openai\/deployments\/([^/]+)\//, 'azure'],
  pieces: [
    { under: IN_DELTA, name: /^(?:content|text|arguments|input|thinking|reasoning\w*|refusal|transcript)$/ },
    { under: /(?:^|\/)choices\/$/, name: /^text$/, needsFraming: true },
  ],
  indexes: ['index'],
  unorderedLists: ['choices', 'tool_calls'],
  listedPieces: [
    {
      path: /^(?!.*top_logprobs)(.*logprobs(?:\/content|\/refusal|\/tokens)?)\/\d+(?:\/token)?$/,
      isSure: true,
    },
  ],
  stream: {
    recognise: ({ choices }) => asList(choices).some((choice) => at(choice, 'delta') ?? at(choice, 'text')),
    assemble,
  },
  wrappers: ['x_groq', 'choices.0'],
  usageAt: ['usage', 'usage_info'],
  usage: { keys: ['prompt_tokens', 'completion_tokens'], read: readUsage },
  fees: ({ holders, stated }, model) => [
    (/-search-(?:preview|api)/.test(model) || countAt(stated, 'num_sources_used') > 0) && 'web search',
    // Groq's and xAI's own tools.
    (holders.some((holder) => at(holder, 'message.executed_tools.0') ?? at(holder, 'delta.executed_tools.0')) ||
      countAt(stated, 'num_server_side_tools_used') > 0) &&
      'built-in tools',
  ],
  details: ({ stated }) => ({ statedUsd: statedCost(stated) }),
};
