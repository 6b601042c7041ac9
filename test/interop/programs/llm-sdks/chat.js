// Talks to whatever the base-URL variables name, and prints what it was told as JSON.
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';

for (const name of ['OPENAI_BASE_URL', 'ANTHROPIC_BASE_URL'])
  if (!process.env[name]?.startsWith('http://127.0.0.1:')) throw new Error(`${name} must be on loopback`);

const question = { role: 'user', content: 'What is the weather in Oslo?' };
const schema = { type: 'object', properties: { city: { type: 'string' } } };

async function withOpenai() {
  const { completions } = new OpenAI({ maxRetries: 0 }).chat;
  const model = 'gpt-4o';
  const tools = [{ type: 'function', function: { name: 'weather', parameters: schema } }];
  const plain = await completions.create({ model, messages: [question] });
  const asked = await completions.stream({ model, messages: [question], tools }).finalMessage();
  const [call] = asked.tool_calls;
  const result = { role: 'tool', tool_call_id: call.id, content: 'rain' };
  const messages = [question, { role: 'assistant', tool_calls: asked.tool_calls }, result];
  const pieces = [];
  for await (const { choices } of await completions.create({ model, messages, stream: true }))
    if (choices[0]?.delta.content) pieces.push(choices[0].delta.content);
  return { text: plain.choices[0].message.content, tool: JSON.parse(call.function.arguments), pieces };
}

async function withAnthropic() {
  const { messages: api } = new Anthropic({ maxRetries: 0 });
  const settings = { model: 'claude-haiku-4-5', max_tokens: 100 };
  const tools = [{ name: 'weather', input_schema: schema }];
  const plain = await api.create({ ...settings, messages: [question] });
  const [call] = (await api.stream({ ...settings, messages: [question], tools }).finalMessage()).content;
  const result = { role: 'user', content: [{ type: 'tool_result', tool_use_id: call.id, content: 'rain' }] };
  const messages = [question, { role: 'assistant', content: [call] }, result];
  const pieces = [];
  for await (const event of await api.create({ ...settings, messages, stream: true }))
    if (event.delta?.text) pieces.push(event.delta.text);
  return { text: plain.content[0].text, tool: call.input, pieces };
}

process.stdout.write(JSON.stringify({ openai: await withOpenai(), anthropic: await withAnthropic() }));
