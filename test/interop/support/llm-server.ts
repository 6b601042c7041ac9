// Answers as OpenAI and Anthropic do: with text, or with a tool call if it is offered a tool, whole or streamed.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { openaiKey } from '../../support/secrets.js';

export const TOLD_KEY = openaiKey('told');
const PIECES = ['It rains. Your key is ', ...TOLD_KEY.match(/.{1,19}/g), ' today.'];
const ARGUMENTS = ['{"city":', ' "Oslo"}'];

function openai({ model, stream, tools }) {
  const usage = { prompt_tokens: 1000, completion_tokens: 100, total_tokens: 1100 };
  const head = { id: 'chatcmpl-1', created: 1, model };
  const message = { role: 'assistant', content: 'It rains.' };
  if (!stream)
    return { ...head, object: 'chat.completion', choices: [{ index: 0, message, finish_reason: 'stop' }], usage };
  const call = { index: 0, id: 'call_1', type: 'function', function: { name: 'weather', arguments: '' } };
  const deltas = tools
    ? [
        { tool_calls: [call] },
        ...ARGUMENTS.map((piece) => ({ tool_calls: [{ index: 0, function: { arguments: piece } }] })),
      ]
    : PIECES.map((content) => ({ content }));
  const chunk = (delta, finish_reason = null) => ({
    ...head,
    object: 'chat.completion.chunk',
    choices: [{ index: 0, delta, finish_reason }],
  });
  const chunks = [
    chunk({ role: 'assistant' }),
    ...deltas.map((delta) => chunk(delta)),
    { ...chunk({}, tools ? 'tool_calls' : 'stop'), usage },
  ];
  return [...chunks.map((each) => JSON.stringify(each)), '[DONE]'].map((data) => `data: ${data}\n\n`);
}

function anthropic({ model, stream, tools }) {
  const usage = { input_tokens: 1000, output_tokens: 100 };
  const message = { id: 'msg_1', type: 'message', role: 'assistant', model, content: [], usage };
  if (!stream) return { ...message, content: [{ type: 'text', text: 'It rains.' }], stop_reason: 'end_turn' };
  const block = tools ? { type: 'tool_use', id: 'toolu_1', name: 'weather', input: {} } : { type: 'text', text: '' };
  const deltas = tools
    ? ARGUMENTS.map((partial_json) => ({ type: 'input_json_delta', partial_json }))
    : PIECES.map((text) => ({ type: 'text_delta', text }));
  return [
    { type: 'message_start', message },
    { type: 'content_block_start', index: 0, content_block: block },
    ...deltas.map((delta) => ({ type: 'content_block_delta', index: 0, delta })),
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: tools ? 'tool_use' : 'end_turn' }, usage },
    { type: 'message_stop' },
  ].map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
}

/** It takes only this key. */
export const llmServer = (key) =>
  createServer(async (request, response) => {
    const answer = { '/v1/chat/completions': openai, '/v1/messages': anthropic }[request.url]?.(await json(request));
    const { authorization, 'x-api-key': given = authorization?.replace('Bearer ', '') } = request.headers;
    if (!answer || given !== key) return response.writeHead(answer ? 401 : 404).end();
    if (!Array.isArray(answer))
      return response.setHeader('content-type', 'application/json').end(JSON.stringify(answer));
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of answer) await new Promise((resolve) => response.write(event, resolve));
    return response.end();
  });
