import { at, type Json } from '../document/value.js';
import { countAt, countLabelled } from './counts.js';
import { toUsage, type Usage } from './usage.js';

/** Reads one API's usage object. Field names tell them apart, since any host may speak any API. */
type Shape = (usage: Json, model: string) => Partial<Usage>;

/** Chat completions, and the many hosts that copy them. Cached tokens are inside the prompt's count. */
const openAiChat: Shape = (usage, model) => {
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
};

/** Anthropic's cache counts are apart from `input_tokens`. Those in OpenAI's details are inside it. */
const messagesOrResponses: Shape = (usage) => {
  const input = at(usage, 'input_tokens_details') ?? at(usage, 'input_token_details');
  const output = at(usage, 'output_tokens_details') ?? at(usage, 'output_token_details');
  const oneHour = countAt(usage, 'cache_creation.ephemeral_1h_input_tokens');
  const read = countAt(usage, 'cache_read_input_tokens');
  const written =
    countAt(usage, 'cache_creation_input_tokens') ||
    oneHour + countAt(usage, 'cache_creation.ephemeral_5m_input_tokens');
  const outputTokens = countAt(usage, 'output_tokens');
  return {
    inputTokens: countAt(usage, 'input_tokens') + read + written,
    cacheReadTokens: read || countAt(input, 'cached_tokens'),
    cacheWriteTokens: written || countAt(input, 'cache_write_tokens'),
    outputTokens,
    details: {
      cache_write_1h_tokens: oneHour,
      input_audio_tokens: countAt(input, 'audio_tokens'),
      input_image_tokens: countAt(input, 'image_tokens'),
      cache_audio_read_tokens: countAt(input, 'cached_tokens_details.audio_tokens'),
      cache_image_read_tokens: countAt(input, 'cached_tokens_details.image_tokens'),
      output_audio_tokens: countAt(output, 'audio_tokens'),
      output_image_tokens: countAt(output, 'image_tokens'),
      output_reasoning_tokens: countAt(output, 'reasoning_tokens'),
      web_searches: countAt(usage, 'server_tool_use.web_search_requests'),
    },
  };
};

/** Cached tokens are inside the prompt's count. Thinking, and what built-in tools fetched, are extra. */
const gemini: Shape = (usage) => {
  const count = (lists: string[], ...modalities: string[]): number =>
    lists.reduce((total, list) => total + countLabelled(usage, list, modalities), 0);
  const input = ['promptTokensDetails', 'toolUsePromptTokensDetails', 'input_tokens_by_modality'];
  const cached = ['cacheTokensDetails', 'cached_tokens_by_modality'];
  const output = ['candidatesTokensDetails', 'responseTokensDetails', 'output_tokens_by_modality'];
  const thinking = countAt(usage, 'thoughtsTokenCount', 'total_thought_tokens');
  return {
    inputTokens:
      countAt(usage, 'promptTokenCount', 'total_input_tokens') +
      countAt(usage, 'toolUsePromptTokenCount', 'total_tool_use_tokens'),
    cacheReadTokens: countAt(usage, 'cachedContentTokenCount', 'total_cached_tokens'),
    outputTokens: countAt(usage, 'candidatesTokenCount', 'responseTokenCount', 'total_output_tokens') + thinking,
    details: {
      output_reasoning_tokens: thinking,
      input_audio_tokens: count(input, 'audio'),
      input_image_tokens: count(input, 'image', 'document'),
      input_video_tokens: count(input, 'video'),
      cache_audio_read_tokens: count(cached, 'audio'),
      output_audio_tokens: count(output, 'audio'),
      output_image_tokens: count(output, 'image'),
      output_video_tokens: count(output, 'video'),
    },
  };
};

/** Converse, Nova and the metrics that end a stream. Cached tokens are apart from the input's count. */
const bedrock: Shape = (usage) => {
  const cacheReadTokens = countAt(usage, 'cacheReadInputTokens', 'cacheReadInputTokenCount');
  const cacheWriteTokens = countAt(usage, 'cacheWriteInputTokens', 'cacheWriteInputTokenCount');
  return {
    inputTokens: countAt(usage, 'inputTokens', 'inputTokenCount') + cacheReadTokens + cacheWriteTokens,
    cacheReadTokens,
    cacheWriteTokens,
    outputTokens: countAt(usage, 'outputTokens', 'outputTokenCount'),
    details: { cache_write_1h_tokens: countLabelled(usage, 'cacheDetails', ['1h']) },
  };
};

/** Embeddings that give only a total, and work that is not charged by the token. */
const otherUnits: Shape = (usage) => ({
  inputTokens: countAt(usage, 'total_tokens', 'totalTokenCount'),
  details: {
    audio_seconds: countAt(usage, 'seconds'),
    input_audio_seconds: countAt(usage, 'seconds'),
    rerank_searches: countAt(usage, 'search_units'),
    input_document_pages: countAt(usage, 'pages_processed'),
  },
});

const SHAPES: [telltales: string[], Shape][] = [
  [['prompt_tokens', 'completion_tokens'], openAiChat],
  [['input_tokens', 'output_tokens'], messagesOrResponses],
  [['promptTokenCount', 'candidatesTokenCount', 'total_input_tokens'], gemini],
  [['inputTokens', 'inputTokenCount', 'outputTokenCount'], bedrock],
];

export function readUsage(stated: Json | undefined, model = ''): Usage | undefined {
  if (stated === undefined) return undefined;
  // Cohere also counts tokens that it does not charge for.
  const usage = at(stated, 'billed_units') ?? stated;
  const shapes = SHAPES.filter(([telltales]) => telltales.some((key) => at(usage, key) !== undefined));
  for (const [, shape] of shapes) {
    const found = toUsage(shape(usage, model));
    if (found) return found;
  }
  return toUsage(otherUnits(usage, model));
}
