import { anthropic } from './anthropic.js';
import { bedrock } from './bedrock.js';
import { gemini } from './gemini.js';
import { openaiChat } from './openai-chat.js';
import { openaiResponses } from './openai-responses.js';
import { cohere, ollama, textGeneration } from './others.js';
import type { Protocol } from './protocol.js';

/** Where two recognise a path, a stream or a usage object, the earlier one reads it. */
export const PROTOCOLS: Protocol[] = [
  openaiChat,
  anthropic,
  openaiResponses,
  gemini,
  bedrock,
  cohere,
  ollama,
  textGeneration,
];

/** What all the protocols list under one heading. */
export const fromAll = <T>(pick: (protocol: Protocol) => T | T[] | undefined): T[] =>
  PROTOCOLS.flatMap((protocol) => pick(protocol) ?? []);
