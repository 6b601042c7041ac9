// Cassettes of several interactions, for the commands that compare and list them.
import yaml from 'js-yaml';
import { sse } from './streams.js';
import { lines, lists, pairs, pretty, textOrBytes } from './writing.js';

const bytesOf = (body) =>
  Buffer.isBuffer(body) || typeof body === 'string' ? Buffer.from(body) : Buffer.from(JSON.stringify(body));

/** A body may be bytes, text or a JSON value. */
export const http = (path, parts = {}) => ({
  method: parts.sent === undefined ? 'GET' : 'POST',
  url: path.startsWith('/') ? `https://api.shop.test${path}` : path,
  requestHeaders: {},
  sent: '',
  status: 200,
  headers: {},
  body: { ok: true },
  ...parts,
});

const CHAT_URL = 'https://api.openai.com/v1/chat/completions';

export function chat(
  prompt,
  { model = 'gpt-4o', answer = 'Hello.', tokens = [10, 5], id = 'chatcmpl-1', extra = {}, ...parts } = {},
) {
  const message = typeof answer === 'string' ? { role: 'assistant', content: answer } : answer;
  const usage = { prompt_tokens: tokens[0], completion_tokens: tokens[1] };
  const sent = { model, messages: [{ role: 'user', content: prompt }], ...extra };
  return http(CHAT_URL, {
    sent,
    body: { id, object: 'chat.completion', model, choices: [{ index: 0, message }], usage },
    ...parts,
  });
}

export const streamed = (stream, pieces) =>
  http(CHAT_URL, { sent: { model: 'gpt-4o', stream: true }, body: stream.framing.write(pieces.map(stream.event)) });

export const eventSource = (events) => http('/events', { body: sse.write(events) });

export const asVcrpy = (...calls) =>
  yaml.dump({
    interactions: calls.map(({ method, url, requestHeaders, sent, status, headers, body }) => ({
      request: { body: textOrBytes(bytesOf(sent)), headers: lists(requestHeaders), method, uri: url },
      response: {
        body: { string: textOrBytes(bytesOf(body)) },
        headers: lists(headers),
        status: { code: status, message: '' },
      },
    })),
    version: 1,
  });

export const asHar = (...calls) =>
  pretty({
    log: {
      version: '1.2',
      creator: { name: 'WebInspector', version: '1' },
      entries: calls.map(({ method, url, requestHeaders, sent, status, headers, body, time = 1, more = {} }) => ({
        startedDateTime: '2026-01-02T03:04:05.000Z',
        time,
        request: { method, url, headers: pairs(requestHeaders), postData: { text: bytesOf(sent).toString() } },
        response: {
          status,
          headers: pairs(headers),
          content: { encoding: 'base64', text: bytesOf(body).toString('base64') },
        },
        ...more,
      })),
    },
  });

export const asReel = (...calls) =>
  lines(
    ...calls.map(({ method, url, sent, status, headers, body, chunks }) => ({
      provider: 'openai',
      request: { method, path: new URL(url).pathname, body: sent },
      response: { status, headers, body: chunks ? null : body, stream_chunks: chunks },
    })),
  );

export const asGrpcvcr = (...calls) =>
  yaml.dump({
    version: 1,
    interactions: calls.map(({ method, sent, body, code = 'OK', metadata = {} }) => ({
      request: { method, body: Buffer.from(sent).toString('base64'), metadata: lists(metadata) },
      response: { body: Buffer.from(body).toString('base64'), code, details: null },
      rpc_type: 'unary',
    })),
  });

export const interactionsOf = (report) => report.files.flatMap((file) => file.interactions);

export const changesOf = (report) => interactionsOf(report).flatMap((interaction) => interaction.changes);

export const pointersOf = (report) => changesOf(report).map(({ pointer }) => pointer);

/** Each reported interaction as its kind and its positions, such as `changed 0>1`. */
export const outlineOf = (report) =>
  interactionsOf(report).map(({ kind, before, after }) => `${kind} ${before?.index ?? ''}>${after?.index ?? ''}`);
