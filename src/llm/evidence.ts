import { at, type Json, textAt } from '../document/value.js';
import { documentsOf } from '../model/body.js';
import type { Interaction } from '../model/interaction.js';
import type { Endpoint } from './endpoint.js';
import type { Reply } from './reply.js';

const PROMPT_KEYS = ['messages', 'prompt', 'input', 'contents', 'texts'];

function holdsPrompt({ request }: Interaction): boolean {
  const [body] = documentsOf(request.body());
  return textAt(body, 'model') !== undefined && PROMPT_KEYS.some((key) => at(body, key) !== undefined);
}

const isCompletion = (document: Json): boolean =>
  /^(?:chat\.completion|text_completion|response$|thread\.run$)/.test(textAt(document, 'object') ?? '') ||
  textAt(document, 'type') === 'message_start' ||
  (textAt(document, 'type') === 'message' && textAt(document, 'role') === 'assistant') ||
  (at(document, 'candidates') !== undefined && at(document, 'usageMetadata') !== undefined);

/**
 * Whether the bodies show an LLM call where the address does not. Other APIs have `/messages` and `/responses` too,
 * and tracing services are sent a model, a prompt and usage without running anything.
 */
export function looksLikeLlmCall(interaction: Interaction, { operation, provider }: Endpoint, reply: Reply): boolean {
  const documents = documentsOf(interaction.response.body());
  if (reply.model && documents.some(isCompletion)) return Boolean(operation || reply.usage);
  if (operation === 'start-batch') return textAt(documents[0], 'object') === 'batch';
  if (operation) return holdsPrompt(interaction) || Boolean(reply.usage && reply.model);
  const hasAnswer = documents.some((document) => at(document, 'choices') ?? at(document, 'outputs'));
  return Boolean(reply.usage && (hasAnswer || (provider && holdsPrompt(interaction))));
}
