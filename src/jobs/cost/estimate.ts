import { CassetteError, errorCode } from '../../document/errors.js';
import type { LlmCall } from '../../llm/call.js';
import { answerOf, promptOf } from '../../llm/call-text.js';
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
