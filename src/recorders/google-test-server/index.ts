import { portOf, withoutDefaultPort } from '../../codecs/url-text.js';
import { jsonText } from '../../document/json-text.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { Reading } from '../../model/reading.js';
import type { Remedy } from '../../model/replay.js';
import type { StoredInteraction } from '../../model/stored.js';
import { SEND_STAND_INS } from '../matching.js';
import type { Convertible } from '../writing/writer.js';

const recordsOf = (root: Node | undefined): Node[] => items(get(root, 'interactions'));

/** A body is a JSON object, and one without members stands for none. */
const segmentsOf = (message: Node | undefined): Node[] =>
  items(get(message, 'bodySegments')).filter((segment) => segment.kind === 'map');

function toInteraction(node: Node): StoredInteraction {
  const [request, response] = [get(node, 'request'), get(node, 'response')];
  const [protocol, host, port, url] = ['protocol', 'serverAddress', 'port', 'url'].map((key) => get(request, key));
  const line = get(request, 'request');
  const segments = segmentsOf(response);
  const isStream = segments.length > 1 || Boolean(textOf(url)?.includes('alt=sse'));
  return {
    node,
    method: textOf(get(request, 'method')),
    url: [...(host ? [protocol ?? 'https', '://', host] : []), url],
    status: get(response, 'statusCode'),
    request: {
      node: request,
      headers: get(request, 'headers'),
      bodies: segmentsOf(request)
        .slice(0, 1)
        .filter((segment) => entries(segment).length > 0),
      rawHead: line,
      spellUrl: (pieces) => [
        [pieces.host ? protocol : undefined, pieces.scheme],
        [pieces.host ? host : undefined, pieces.hostname],
        [pieces.host ? port : undefined, portOf(pieces)],
        [url, pieces.rest],
        [line, (textOf(line) ?? '').replace(/ \S+ /, () => ` ${pieces.rest} `)],
      ],
    },
    response: {
      node: response,
      headers: get(response, 'headers'),
      ...(isStream ? { bodies: [], events: segments } : { bodies: segments }),
    },
    hints: [[line, { path: ['request', 'url'] }]],
  };
}

function read({ request: { node: request }, response: { events = [] } }: StoredInteraction): Reading {
  const [protocol = 'https', host, port, url = '', line] = ['protocol', 'serverAddress', 'port', 'url', 'request'].map(
    (key) => textOf(get(request, key)),
  );
  const origin = host && url.startsWith('/') ? `${protocol}://${host}${port ? `:${port}` : ''}` : '';
  return {
    url: withoutDefaultPort(origin + url),
    request: { version: line?.match(/HTTP\/[\d.]+$/)?.[0] },
    response: { events: () => events.flatMap((event) => (event ? { data: jsonText(event) } : [])) },
  };
}

/** Each hash covers the one before it, so none can be rebuilt alone. */
const RECORD_AGAIN: Remedy = {
  ...SEND_STAND_INS,
  message: (parts) =>
    `hashes ${parts}, where the client now sends back stand-ins. List each header in redact_request_headers and record again, or allow these:`,
};

export const googleTestServer: Convertible = {
  id: 'google-test-server',
  wasGuessed: true,
  matcher: {
    recorder: 'test-server',
    ignoresStoredRequest: true,
    advise: () => (edit) => (edit.returned ? RECORD_AGAIN : undefined),
  },
  recognise: ({ roots: [root] }) => recordsOf(root).some((record) => has(record, 'request', 'shaSum')),
  interactions: ({ roots: [root] }) => recordsOf(root).map(toInteraction),
  read,
  fields: {
    read: ['request.port'],
    bookkeeping: ['shaSum', 'request.previousRequest', '/recordID'],
    own: ['response.sdkResponseSegments'],
  },
  signs: { json: /^\s*\{\s*"recordID": ?"[^"]*",\s*"interactions"/ },
};
