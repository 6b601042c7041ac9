import { CassetteError, errorCode } from '../../document/errors.js';
import type { Tree } from '../../document/value.js';
import { at, isMap, listAt, textAt } from '../../document/value.js';
import type { LlmCall } from '../../llm/call.js';
import { takeApart } from '../../llm/fold.js';
import { isDeltaText } from '../../llm/streams.js';
import { sum, toUsage, type Usage } from '../../llm/usage.js';
import { documentsOf } from '../../model/body.js';
import type { Interaction } from '../../model/interaction.js';

/** Returns nothing for a call whose cost does not follow from the recorded text. */
export type Estimator = (call: LlmCall, interaction: Interaction) => Usage | undefined;

/** Declared here so that the project compiles without the optional package. */
interface Encoding {
  countTokens(text: string, options: { disallowedSpecial: Set<string> }): number;
}

/** What OpenAI's chat format adds: marks and a role around each message, and the opening of the answer. */
const TOKENS_PER_MESSAGE = 4;
const TOKENS_PER_CHAT = 3;

/** About what Anthropic's own instructions on tools add to a prompt that has any. */
const CLAUDE_TOOL_PROMPT = 346;

const OLDER_ENCODING = /^(?:ft:)?(?:gpt-3|gpt-4(?:-|$)|text-embedding-)/;

async function loadCounter(name: string): Promise<(text: string) => number> {
  try {
    const encoding: Encoding = await import(`gpt-tokenizer/encoding/${name}`);
    const options = { disallowedSpecial: new Set<string>() };
    // Merging takes time quadratic in the length of an unbroken run, so long runs are cut.
    const pieces = (text: string): string[] => text.replace(/\S{500}|\s{500}/gu, '$&\0').split('\0');
    return (text) => sum(pieces(text).map((piece) => encoding.countTokens(piece, options)));
  } catch (error) {
    if (!errorCode(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new CassetteError('--estimate needs the optional package gpt-tokenizer; install it beside cassette-cli');
  }
}

export async function loadEstimator(): Promise<Estimator> {
  const [current, older] = await Promise.all([loadCounter('o200k_base'), loadCounter('cl100k_base')]);
  return ({ model = '', operation, usage }, { request, response }) => {
    if (!['generate', 'embed', 'store'].includes(operation)) return undefined;
    const count = OLDER_ENCODING.test(model) ? older : current;
    const isEmbedding = operation === 'embed' || /embed/.test(model);
    const outputTokens = isEmbedding ? 0 : count(answerOf(documentsOf(response.body())));
    if (usage) return { ...usage, outputTokens: Math.max(outputTokens, usage.outputTokens) };

    const { texts, messages, tokens, schemas } = promptOf(documentsOf(request.body())[0]);
    const written = tokens + sum(texts.map(count));
    // Half a call would pass for a whole one.
    if (written === 0 || (outputTokens === 0 && !isEmbedding)) return undefined;
    const isFramed = !isEmbedding && messages > 0 && !/gemini/.test(model);
    const framing = isFramed ? TOKENS_PER_CHAT + TOKENS_PER_MESSAGE * messages : 0;
    const definitions = sum(schemas.map((schema) => count(JSON.stringify(schema))));
    const toolPrompt = definitions > 0 && /claude/.test(model) ? CLAUDE_TOOL_PROMPT : 0;
    return toUsage({ inputTokens: written + framing + definitions + toolPrompt, outputTokens });
  };
}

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
const isArguments = (key: string, value: Tree): boolean => /^(?:input|args|arguments)$/.test(key) && isMap(value);

function textsIn(value: Tree | undefined): string[] {
  if (typeof value === 'string') return value === '' ? [] : [value];
  if (Array.isArray(value)) return value.flatMap(textsIn);
  if (!isMap(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (NOT_TEXT.test(key)) return [];
    return isArguments(key, inner) ? [JSON.stringify(inner)] : textsIn(inner);
  });
}

const textsAt = (value: Tree | undefined, keys: string[]): string[] => keys.flatMap((key) => textsIn(at(value, key)));

interface Prompt {
  texts: string[];
  messages: number;
  /** Input that the client has already turned into tokens. */
  tokens: number;
  /** Definitions of tools and of the answer's layout. */
  schemas: Tree[];
}

function promptOf(request: Tree | undefined): Prompt {
  const turns = MESSAGE_KEYS.flatMap((key) => listAt(request, key));
  const isPlainInput = typeof at(request, 'input') === 'string';
  return {
    texts: textsAt(request, [...PROMPT_KEYS, ...MESSAGE_KEYS, ...EMBEDDED_KEYS]),
    messages: turns.filter(isMap).length + Number(isPlainInput) + PROMPT_KEYS.filter((key) => at(request, key)).length,
    tokens: turns.flat().filter((item) => typeof item === 'number').length,
    schemas: TOOL_KEYS.flatMap((key) => at(request, key) ?? []),
  };
}

/** A stream gives a tool's name once, in the event that opens the call. */
const isToolName = (path: string, event: Tree): boolean =>
  /(?:delta\/.*|content_block|start\/toolUse|^item)\/name$/.test(path) && !textAt(event, 'type')?.endsWith('.done');

const deltasOf = (event: Tree): string[] =>
  takeApart(event, (path) => isDeltaText(path, event) || isToolName(path, event)).pieces;

/** What the model wrote, from a whole response or the events of a stream. */
function answerOf(documents: Tree[]): string {
  const streamed = documents.flatMap(deltasOf).join('');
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
