import { get } from '../document/node.js';
import { at, type Json, listAt, nodeValue, textAt } from '../document/value.js';
import { documentsOf } from '../model/body.js';
import type { Interaction } from '../model/interaction.js';
import { countAt, toAmount } from './counts.js';
import { type Reply, readReply } from './reply.js';
import { toUsage, type Usage } from './usage.js';

/** Bedrock's InvokeModel gives the counts here, whatever the model's own body looks like. */
function headerUsage({ response }: Interaction): Usage | undefined {
  const count = (name: string): number => toAmount(response.headers().get(`x-amzn-bedrock-${name}-token-count`)) ?? 0;
  const [cacheReadTokens, cacheWriteTokens] = [count('cache-read-input'), count('cache-write-input')];
  const inputTokens = count('input') + cacheReadTokens + cacheWriteTokens;
  return toUsage({ inputTokens, cacheReadTokens, cacheWriteTokens, outputTokens: count('output') });
}

/** The one reply of an ordinary call, with counts from beside the body if it has none. */
export function soleReply(interaction: Interaction): Reply {
  const reply = readReply(documentsOf(interaction.response.body()));
  if (reply.usage) return reply;
  const node = get(interaction.stored.node, 'meta');
  const reelMeta = node && nodeValue(node);
  const counts = { inputTokens: countAt(reelMeta, 'tokens_in'), outputTokens: countAt(reelMeta, 'tokens_out') };
  const statedUsd = reply.statedUsd ?? (countAt(reelMeta, 'cost_usd') || undefined);
  return { ...reply, usage: toUsage(counts) ?? headerUsage(interaction), statedUsd };
}

const INLINE_RESULTS = 'response.inlinedResponses.inlinedResponses';

/** A reply for each finished request of a batch, from OpenAI, Mistral, Anthropic or Gemini. */
export function batchReplies(documents: Json[]): Reply[] {
  const lines = documents.flatMap((document) => [document, ...listAt(document, INLINE_RESULTS)]);
  return lines.flatMap((line) => {
    const result = at(line, 'response.body') ?? at(line, 'result.message') ?? at(line, 'response');
    const reply = result === undefined ? undefined : readReply([result]);
    return reply?.usage ? [{ ...reply, tier: 'batch' }] : [];
  });
}

/** A reply for each turn of a realtime session, and for each transcription, which another model makes. */
export function sessionReplies(sent: Json[], received: Json[]): Reply[] {
  const setting = (...paths: string[]): string | undefined =>
    [...received, ...sent].map((event) => textAt(event, ...paths)).find(Boolean);
  const model = setting('session.model', 'setup.model');
  const transcriber = setting('session.audio.input.transcription.model', 'session.input_audio_transcription.model');
  const turns = received.flatMap((event) => {
    const type = textAt(event, 'type') ?? '';
    const isTranscript = type.endsWith('input_audio_transcription.completed');
    const isTurn = /^response\.(?:done|completed|incomplete)$/.test(type) || at(event, 'usageMetadata');
    const reply = isTurn || isTranscript ? readReply([event]) : undefined;
    return reply ? [{ ...reply, model: reply.model ?? (isTranscript ? transcriber : model) }] : [];
  });
  return turns.length === 0 && model ? [{ ...readReply([]), model }] : turns;
}
