import { at, isObject, type Json, listAt, textAt } from '../document/value.js';

const PROMPT_KEYS = ['system', 'instructions', 'systemInstruction', 'system_instruction', 'preamble', 'suffix'];
const MESSAGE_KEYS = ['messages', 'contents', 'input', 'prompt', 'chat_history', 'message'];
const EMBEDDED_KEYS = ['inputText', 'texts', 'content', 'requests', 'instances', 'singleEmbeddingParams'];
const TOOL_KEYS = ['tools', 'functions', 'toolConfig.tools', 'response_format.json_schema', 'text.format.schema'];
const ANSWER_KEYS = ['choices', 'content', 'output', 'outputs', 'candidates', 'generations', 'results', 'message'];
const PIECE_KEYS = ['deltaText', 'text', 'completion', 'generation', 'outputText'];

/** Labels, identifiers and encoded media, none of which the model reads or writes as text. */
const NOT_TEXT =
  /^(?:role|speaker|type|id|model|status|format|data|bytes|source|url|detail|logprobs|annotations|citations|cache_control|safetyRatings)$|(?:_id|Id|_url|[rR]eason|[sS]ignature|Metadata|_data|Data|_results|Mode|Purpose|[tT]askType)$|^encrypted/;

/** A tool's arguments, which the model writes as JSON. */
const isArguments = (key: string, value: Json): boolean => /^(?:input|args|arguments)$/.test(key) && isObject(value);

function textsIn(value: Json | undefined): string[] {
  if (typeof value === 'string') return value === '' ? [] : [value];
  if (Array.isArray(value)) return value.flatMap(textsIn);
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (NOT_TEXT.test(key)) return [];
    return isArguments(key, inner) ? [JSON.stringify(inner)] : textsIn(inner);
  });
}

const textsAt = (value: Json | undefined, keys: string[]): string[] => keys.flatMap((key) => textsIn(at(value, key)));

export interface Prompt {
  texts: string[];
  messages: number;
  /** Input that the client has already turned into tokens. */
  tokens: number;
  /** Definitions of tools and of the answer's layout. */
  schemas: Json[];
}

export function promptOf(request: Json | undefined): Prompt {
  const turns = MESSAGE_KEYS.flatMap((key) => listAt(request, key));
  const isPlainInput = typeof at(request, 'input') === 'string';
  return {
    texts: textsAt(request, [...PROMPT_KEYS, ...MESSAGE_KEYS, ...EMBEDDED_KEYS]),
    messages:
      turns.filter(isObject).length + Number(isPlainInput) + PROMPT_KEYS.filter((key) => at(request, key)).length,
    tokens: turns.flat().filter((item) => typeof item === 'number').length,
    schemas: TOOL_KEYS.flatMap((key) => at(request, key) ?? []),
  };
}

const DELTA_KEYS = ['delta', 'contentBlockDelta', 'content_block', 'start', 'item.name'];

/** Some hosts put the same text, or all of it so far, beside each delta. */
function deltasOf(event: Json): Json[] {
  if (textAt(event, 'type')?.endsWith('audio.delta') || textAt(event, 'type')?.endsWith('.done')) return [];
  return [event, ...listAt(event, 'choices')].flatMap((holder) => DELTA_KEYS.flatMap((key) => at(holder, key) ?? []));
}

/** What the model wrote, from a whole response or the events of a stream. */
export function answerOf(documents: Json[]): string {
  const streamed = textsIn(documents.flatMap(deltasOf)).join('');
  if (streamed) return streamed;
  let answer = '';
  for (const document of documents) {
    const piece = textsAt(document, [...ANSWER_KEYS, ...PIECE_KEYS]).join('') + (textAt(document, 'response') ?? '');
    // Older completion streams send all the text so far in each event.
    const isCumulative = at(document, 'completion') !== undefined && piece.startsWith(answer);
    answer = isCumulative ? piece : answer + piece;
  }
  return answer;
}
