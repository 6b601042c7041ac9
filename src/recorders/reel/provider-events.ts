import type { StreamEvent } from '../../codecs/sse.js';
import { at, isMap, listAt, type Tree, textAt } from '../../document/value.js';

/** What is left of a streamed answer once its events are reduced to text. */
export interface Answer {
  id: string;
  model: string;
  created: number;
  deltas: { text: string; offsetMs: number | undefined }[];
  final: Tree | undefined;
  inputTokens: number | undefined;
  outputTokens: number | undefined;
}

/** The events before the text, the one for each piece of it, and those after. */
type Layout = (answer: Answer) => { before: object[]; delta(text: string): object; after: (object | string)[] };

const fieldsOf = (value: Tree | undefined): object => (isMap(value) ? value : {});

const chat: Layout = ({ id, model, created, final, inputTokens, outputTokens }) => {
  const chunk = (delta: object, finish_reason: string | null = null): object => ({
    id,
    object: 'chat.completion.chunk',
    created,
    model,
    choices: [{ index: 0, delta, finish_reason }],
  });
  const calls = listAt(final, 'choices.0.message.tool_calls').map((call, index) => ({ index, ...fieldsOf(call) }));
  const total = inputTokens === undefined || outputTokens === undefined ? undefined : inputTokens + outputTokens;
  const counted =
    total === undefined
      ? undefined
      : { prompt_tokens: inputTokens, completion_tokens: outputTokens, total_tokens: total };
  const last = chunk(calls.length > 0 ? { tool_calls: calls } : {}, textAt(final, 'choices.0.finish_reason') ?? 'stop');
  return {
    before: [chunk({ role: 'assistant', content: '' })],
    delta: (content) => chunk({ content }),
    after: [{ ...last, usage: at(final, 'usage') ?? counted }, '[DONE]'],
  };
};

const responses: Layout = ({ id, model, created, deltas, final, inputTokens, outputTokens }) => {
  const response = { id, object: 'response', created_at: created, model };
  const place = { item_id: `msg_${id}`, output_index: 0, content_index: 0 };
  const item = { id: place.item_id, type: 'message', role: 'assistant', content: [] };
  const part = { type: 'output_text', text: '', annotations: [] };
  const output = [{ ...item, content: [{ ...part, text: deltas.map(({ text }) => text).join('') }] }];
  const usage = inputTokens === undefined ? undefined : { input_tokens: inputTokens, output_tokens: outputTokens };
  return {
    before: [
      { type: 'response.created', response: { ...response, status: 'in_progress', output: [] } },
      { type: 'response.output_item.added', output_index: 0, item },
      { type: 'response.content_part.added', ...place, part },
    ],
    delta: (delta) => ({ type: 'response.output_text.delta', ...place, delta }),
    after: [
      { type: 'response.completed', response: { ...response, status: 'completed', output, usage, ...fieldsOf(final) } },
    ],
  };
};

const anthropic: Layout = ({ id, model, final, inputTokens = 0, outputTokens = 0 }) => {
  const usage = { input_tokens: inputTokens, output_tokens: outputTokens, ...fieldsOf(at(final, 'usage')) };
  const tools = listAt(final, 'content').filter((block) => at(block, 'type') === 'tool_use');
  return {
    before: [
      { type: 'message_start', message: { id, type: 'message', role: 'assistant', model, content: [], usage } },
      { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
    ],
    delta: (text) => ({ type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text } }),
    after: [
      { type: 'content_block_stop', index: 0 },
      ...tools.flatMap((tool, position) => {
        const index = position + 1;
        const delta = { type: 'input_json_delta', partial_json: JSON.stringify(at(tool, 'input') ?? {}) };
        return [
          { type: 'content_block_start', index, content_block: { ...fieldsOf(tool), input: {} } },
          { type: 'content_block_delta', index, delta },
          { type: 'content_block_stop', index },
        ];
      }),
      { type: 'message_delta', delta: { stop_reason: textAt(final, 'stop_reason') ?? 'end_turn' }, usage },
      { type: 'message_stop' },
    ],
  };
};

const gemini: Layout = ({ model, final, inputTokens, outputTokens }) => {
  const candidate = (parts: unknown[], finishReason?: string): object => ({
    candidates: [{ content: { role: 'model', parts }, finishReason, index: 0 }],
    modelVersion: model || undefined,
  });
  const calls = listAt(final, 'candidates.0.content.parts').filter((part) => at(part, 'functionCall'));
  const counted =
    inputTokens === undefined ? undefined : { promptTokenCount: inputTokens, candidatesTokenCount: outputTokens };
  const last = candidate(
    calls.length > 0 ? calls : [{ text: '' }],
    textAt(final, 'candidates.0.finishReason') ?? 'STOP',
  );
  return {
    before: [],
    delta: (text) => candidate([{ text }]),
    after: [{ ...last, usageMetadata: at(final, 'usageMetadata') ?? counted }],
  };
};

/** The events that the provider's SDK would assemble into this answer. */
export function providerEvents(provider: string, path: string, answer: Answer): StreamEvent[] {
  const openai = path.endsWith('/responses') ? responses : chat;
  const { before, delta, after } = (provider === 'anthropic' ? anthropic : provider === 'gemini' ? gemini : openai)(
    answer,
  );
  const event = (data: object | string, offsetMs: number | undefined): StreamEvent =>
    typeof data === 'string'
      ? { data, offsetMs }
      : { data: JSON.stringify(data), name: 'type' in data ? String(data.type) : undefined, offsetMs };
  return [
    ...before.map((data) => event(data, answer.deltas[0]?.offsetMs)),
    ...answer.deltas.map(({ text, offsetMs }) => event(delta(text), offsetMs)),
    ...after.map((data) => event(data, answer.deltas.at(-1)?.offsetMs)),
  ];
}
