import type { Tree, TreeMap } from '../../document/value.js';
import { asList, at, embeddedJson, listAt, mapAt, textAt, without } from '../../document/value.js';
import type { IsPiece } from '../fold.js';
import { foldBlocks } from '../fold.js';
import type { Usage } from '../usage.js';
import { countAt, toUsage } from '../usage.js';
import { responsesUsage } from './openai-responses.js';
import type { Protocol } from './protocol.js';
import { IN_DELTA } from './protocol.js';

/** The keys of OpenAI's Responses, with cache counts that are apart from `input_tokens`. */
function readUsage(usage: Tree): Usage {
  const common = responsesUsage(usage);
  const oneHour = countAt(usage, 'cache_creation.ephemeral_1h_input_tokens');
  const read = countAt(usage, 'cache_read_input_tokens');
  const written =
    countAt(usage, 'cache_creation_input_tokens') ||
    oneHour + countAt(usage, 'cache_creation.ephemeral_5m_input_tokens');
  const searches = countAt(usage, 'server_tool_use.web_search_requests');
  return {
    inputTokens: common.inputTokens + read + written,
    cacheReadTokens: read || common.cacheReadTokens,
    cacheWriteTokens: written || common.cacheWriteTokens,
    outputTokens: common.outputTokens,
    details: { cache_write_1h_tokens: oneHour, ...common.details, web_searches: searches },
  };
}

function contentsOf(event: TreeMap): TreeMap[] {
  const { citation, ...delta } = without(mapAt(event, 'delta'), 'type');
  const rest = without(event, 'type', 'index', 'message', 'content_block', 'delta');
  return [
    mapAt(event, 'message'),
    mapAt(event, 'content_block'),
    delta,
    citation ? { citations: [citation] } : {},
    rest,
  ];
}

function assemble(events: TreeMap[], isPiece: IsPiece): TreeMap {
  const { message, blocks } = foldBlocks(events, 'index', contentsOf, isPiece);
  const content = blocks.map(({ partial_json: input, ...block }) =>
    input ? { ...block, input: embeddedJson(input) ?? input } : block,
  );
  return { ...message, content: [...asList(message.content), ...content] };
}

/** Anthropic's Messages, also on Vertex AI. */
export const anthropic: Protocol = {
  uniquePosts: {
    'count-tokens': /\/messages\/count_tokens$|[:/]count-?tokens:rawPredict$/i,
    generate: /\/publishers\/.+:(?:stream)?rawPredict$/i,
    'start-batch': /\/messages\/batches$/,
  },
  posts: { generate: /(?<!\/threads\/[^/]+)\/messages$|\/complete$/ },
  pieces: [
    { under: IN_DELTA, name: /^(?:text|thinking|partial_json|input|content)$/ },
    { name: /^completion$/, needsFraming: true },
  ],
  firstDelta: 'content_block',
  indexes: ['index'],
  // Citations cut a text into blocks, but blocks can be separate texts too.
  listedPieces: [{ path: /^((?:.*\/)?content)\/\d+\/text$/, isSure: false }],
  stream: { recognise: ({ type }) => type === 'message_start' || type === 'content_block_delta', assemble },
  wrappers: ['message', 'delta'],
  usage: {
    keys: ['cache_read_input_tokens', 'cache_creation_input_tokens', 'cache_creation', 'server_tool_use'],
    read: readUsage,
  },
  // A container's time is free in a call that also searches or fetches.
  fees: ({ holders, stated }) => [
    holders.some((holder) => at(holder, 'container.expires_at')) &&
      countAt(stated, 'server_tool_use.web_search_requests', 'server_tool_use.web_fetch_requests') === 0 &&
      'code execution',
  ],
  details({ events, stated }, { tier }) {
    const has = (type: string): boolean => events.some((event) => event.type === type);
    return {
      extras: listAt(stated, 'iterations')
        .filter((run) => /^(?:compaction|advisor)/.test(textAt(run, 'type') ?? ''))
        .map((run) => ({ model: textAt(run, 'model'), usage: toUsage(readUsage(run)) })),
      tier: stated.speed === 'fast' ? 'fast' : tier,
      isUsOnly: stated.inference_geo === 'us',
      isCutShort: has('message_start') && !has('message_delta') && !has('message_stop'),
    };
  },
};
