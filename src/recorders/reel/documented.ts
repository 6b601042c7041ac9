import type { StreamEvent } from '../../codecs/sse.js';
import { sseText } from '../../codecs/sse.js';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { nodeValue } from '../../document/value.js';
import { amountOf } from '../../model/stored-values.js';
import type { Call } from '../writing/call.js';
import { headerOf } from '../writing/headers.js';
import { providerEvents } from './provider-events.js';

/** The shape on Reel's architecture page, which Reel itself refuses to load. */
export const isDocumentedShape = (line: Node | undefined): boolean =>
  has(line, 'endpoint') && !get(line, 'request', 'path');

function rebuildStream(line: Node | undefined, url: string): StreamEvent[] | undefined {
  const chunks = items(get(line, 'response', 'stream_chunks'));
  if (chunks.length === 0 || !chunks.every((chunk) => textOf(get(chunk, 'delta')) !== undefined)) return undefined;
  const final = get(line, 'response', 'final');
  return providerEvents(textOf(get(line, 'provider')) ?? '', url, {
    id: textOf(get(final, 'id') ?? get(line, 'id')) ?? '',
    model: textOf(get(final, 'model') ?? get(line, 'request', 'model')) ?? '',
    created: Math.floor((Date.parse(textOf(get(line, 'ts')) ?? '') || 0) / 1000),
    deltas: chunks.map((chunk) => ({
      text: textOf(get(chunk, 'delta')) ?? '',
      offsetMs: amountOf(get(chunk, 't_offset_ms')),
    })),
    final: final && nodeValue(final),
    inputTokens: amountOf(get(line, 'meta', 'tokens_in')),
    outputTokens: amountOf(get(line, 'meta', 'tokens_out')),
  });
}

/** That shape keeps no headers and only a stream's text, and no SDK can read either without the rest. */
export function completeDocumented(call: Call): void {
  const { node } = call.stored;
  if (!isDocumentedShape(node)) return;
  const { response, lose } = call;
  const events = rebuildStream(node, call.url);
  if (events) {
    Object.assign(response, { bytes: Buffer.from(sseText(events)), events: () => events });
    const place = call.isNative ? ', which moves to meta.final' : '';
    lose(
      'metadata',
      '/response/body',
      `the provider's stream events are rebuilt from the text deltas and the final message${place}`,
    );
  }
  if (response.bytes.length === 0 || headerOf(response, 'content-type') !== undefined) return;
  response.headers = [
    ...response.headers,
    ['content-type', response.events().length > 0 ? 'text/event-stream' : 'application/json'],
  ];
  lose('metadata', '/response/headers/content-type', 'Content-Type is added where the source only implies it');
}
