import { isBase64 } from '../../codecs/base64.js';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { bytesOf } from '../../document/scalar-text.js';
import type { HeaderLookup, MessageReading, StoredBody } from '../../model/reading.js';
import type { NodeHint, StoredInteraction, StoredMessage } from '../../model/stored.js';
import { decoded, isEmptyList, plainBody } from '../../model/stored-values.js';
import { comparing, WHOLE_REQUEST } from '../matching.js';
import type { Convertible } from '../writing/writer.js';

function toInteraction(node: Node): StoredInteraction {
  const toMessage = (side: string): StoredMessage => ({
    headers: get(node, `${side}Headers`),
    bodies: [get(node, `${side}Body`)],
  });
  const [request, response] = [toMessage('Request'), toMessage('Response')];
  // A JSON array is stored as a string, so a list is always the lines of one text.
  const lines = [...request.bodies, ...response.bodies].filter((body) => body?.kind === 'list');
  return {
    node,
    method: textOf(get(node, 'RequestMethod')),
    url: [get(node, 'RequestUri')],
    status: get(node, 'StatusCode'),
    request,
    response,
    hints: lines.map((body): NodeHint => [body, { declared: 'lines' }]),
  };
}

const TEXTUAL = /^text\/|^application\/json|(?:json|xml|-urlencoded)\s*(?:;|$)|charset="?utf-?8/i;

function lineBytes(line: Node): Buffer {
  const text = textOf(line) ?? '';
  return text.startsWith('b64:') ? Buffer.from(text.slice('b64:'.length), 'base64') : bytesOf(line);
}

/** The Content-Type alone says whether a string is base64. */
function readBody(body: Node | undefined, header: HeaderLookup): StoredBody | undefined {
  const type = header('content-type') ?? '';
  if (body?.kind === 'list' && body.items.every((line) => line.kind === 'scalar' && line.type === 'string'))
    return { bytes: Buffer.concat(body.items.map(/^multipart\//i.test(type) ? lineBytes : bytesOf)) };
  const isText = TEXTUAL.test(type) && !/docker.*manifest/i.test(type);
  return !isText && isBase64(textOf(body) ?? '') ? { bytes: decoded(body, 'base64') } : plainBody(body);
}

const readMessage = ({ bodies: [body] }: StoredMessage): MessageReading => ({
  body: (header) => readBody(body, header),
});

export const azure: Convertible = {
  id: 'azure',
  matcher: comparing('Azure test-proxy', WHOLE_REQUEST),
  recognise: ({ roots: [root] }) => items(get(root, 'Entries')).some((entry) => has(entry, 'RequestUri')),
  interactions: ({ roots }) => roots.flatMap((root) => items(get(root, 'Entries')).map(toInteraction)),
  read: ({ request, response }) => ({ request: readMessage(request), response: readMessage(response) }),
  // The proxy does the same to a live request before it compares the two.
  convention: { standIn: 'Sanitized', wholeHeaders: ['authorization', 'cookie'] },
  fields: { own: ['/Variables'] },
  signs: { json: /"RequestUri":/ },
  isEmpty: (root) => isEmptyList(get(root, 'Entries')),
};
