import type { TreeMap } from '../../document/value.js';
import { at } from '../../document/value.js';
import { byIndex, foldAll } from '../fold.js';
import { countAt } from '../usage.js';
import type { Protocol } from './protocol.js';
import { IN_DELTA } from './protocol.js';
export const cohere: Protocol = {
  posts: {
    'count-tokens': /\/tokenize(?:-text)?$/,
    generate: /\/(?:chat|generate)$/,
    embed: /\/embed$/,
    media: /\/rerank$/,
  },
  pieces: [
    { under: IN_DELTA, name: /^(?:text|arguments|tool_plan)$/ },
    { under: /^$/, name: /^text$/, beside: { event_type: /^text-generation$/ } },
  ],
  usageAt: ['meta'],
};

const OLLAMA_LINE = { created_at: /^/, model: /^/ };

const isFromOwnServer = (event: TreeMap): boolean =>
  event.system_fingerprint === 'fp_ollama' || Boolean(at(event, 'timings.predicted_n') ?? event.total_duration);

/** Ollama's own API, and the marks that it and llama.cpp leave on OpenAI's. */
export const ollama: Protocol = {
  posts: { generate: /\/(?:chat|generate)$/, embed: /\/embed$/ },
  pieces: [
    { under: /^$/, name: /^(?:response|thinking)$/, beside: OLLAMA_LINE },
    { under: /^message\/$/, name: /^(?:content|thinking)$/, beside: OLLAMA_LINE },
  ],
  stream: {
    recognise: (event) => Boolean(event.model && event.created_at && (event.message ?? event.response) !== undefined),
    assemble: (events, isPiece) => foldAll(events, { isPiece, latest: /^done$/, lists: { tool_calls: byIndex } }),
  },
  looseCounts: (events) => ({
    inputTokens: countAt(events.at(-1), 'prompt_eval_count'),
    outputTokens: countAt(events.at(-1), 'eval_count'),
  }),
  details: ({ events }) => ({ isSelfHosted: events.some(isFromOwnServer) }),
};

/** Hugging Face's text generation, Vercel's AI SDK and Cloudflare's Workers AI. */
export const textGeneration: Protocol = {
  pieces: [
    { under: /(?:^|\/)token\/$/, name: /^text$/, needsFraming: true },
    { name: /^\w+Delta$/, needsFraming: true },
  ],
  wrappers: ['result'],
};
