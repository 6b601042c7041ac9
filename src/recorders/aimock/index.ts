import { get, has, items, type Node, textOf } from '../../document/node.js';
import type { Reading } from '../../model/reading.js';
import type { StoredInteraction } from '../../model/stored.js';
import { amountOf } from '../../model/stored-values.js';
import { comparing } from '../matching.js';
import type { Convertible } from '../writing/writer.js';

const fixturesOf = (root: Node | undefined): Node[] => items(get(root, 'fixtures'));

/** A fixture keeps what was asked and answered, and nothing of the HTTP around it. */
const toInteraction = (node: Node): StoredInteraction => ({
  node,
  url: [],
  status: get(node, 'response', 'status'),
  request: { bodies: [get(node, 'match')] },
  response: { bodies: [get(node, 'response')] },
});

/** aimock serves a fixture in any provider's format. OpenAI's paths stand for them all. */
const PATHS = new Map([
  ['chat', '/v1/chat/completions'],
  ['embedding', '/v1/embeddings'],
  ['image', '/v1/images/generations'],
  ['speech', '/v1/audio/speech'],
  ['transcription', '/v1/audio/transcriptions'],
  ['translation', '/v1/audio/translations'],
  ['video', '/v1/videos'],
]);

function read({ node, status }: StoredInteraction): Reading {
  const response = get(node, 'response');
  const endpoint = textOf(get(node, 'match', 'endpoint')) ?? (has(response, 'embedding') ? 'embedding' : 'chat');
  return {
    method: 'POST',
    url: PATHS.get(endpoint) ?? '',
    status: textOf(status) ?? (has(response, 'error') ? '500' : '200'),
    durationMs: amountOf(get(node, 'recordedTimings', 'totalDurationMs')),
    firstTokenMs: amountOf(get(node, 'recordedTimings', 'ttftMs')),
  };
}

export const aimock: Convertible = {
  id: 'aimock',
  wasGuessed: true,
  matcher: { ...comparing('aimock', ['body']), isLoosenedByRemoval: true },
  recognise: ({ roots: [root] }) =>
    fixturesOf(root).some((fixture) => ['match', 'response'].every((key) => get(fixture, key)?.kind === 'map')),
  interactions: ({ roots: [root] }) => fixturesOf(root).map(toInteraction),
  read,
  fields: {
    measured: ['recordedTimings'],
    own: ['metadata', 'latency', 'chunkSize', 'truncateAfterChunks', 'disconnectAfterMs', 'streamingProfile', 'chaos'],
  },
  signs: {
    word: 'userMessage|inputText',
    json: /"fixtures": ?\[\s*\{\s*"match": ?\{\s*(?:"(?:userMessage|systemMessage|inputText|toolCallId|toolName|model|endpoint)"|\},\s*"response")/,
  },
  asSource: { refusal: () => 'aimock keeps what a model said, and not the request or response that carried it' },
};
