import { withQuery } from '../../codecs/url-text.js';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { pairsOf } from '../../model/pairs.js';
import type { StoredInteraction } from '../../model/stored.js';
import { isEmptyList } from '../../model/stored-values.js';
import { comparing, WHOLE_URL } from '../matching.js';
import { membersOf, spellQuery } from '../named-values.js';
import type { Convertible } from '../writing/writer.js';

const recordingsOf = (root: Node | undefined): Node[] => items(get(root, 'recordings') ?? root);

function toInteraction(node: Node): StoredInteraction {
  const [url, query] = [get(node, 'url'), get(node, 'query')];
  return {
    node,
    method: textOf(get(node, 'method')),
    url: [url],
    status: get(node, 'status'),
    request: {
      bodies: [get(node, 'requestBody')],
      pairLists: { query: [query] },
      spellUrl: (pieces) => [
        [url, `${pieces.host && `${pieces.scheme}://${pieces.host}`}${pieces.path}`],
        ...spellQuery(membersOf(query), pieces),
      ],
    },
    response: { headers: get(node, 'responseHeaders'), bodies: [get(node, 'response')] },
    hints: [[query, { path: ['request', 'query'] }]],
  };
}

/** What the Azure SDK for JavaScript recorded in a browser, before it moved to the test-proxy. */
export const azureBrowser: Convertible = {
  id: 'azure-browser',
  wasGuessed: true,
  matcher: comparing("Azure's browser recorder", [...WHOLE_URL, 'body']),
  recognise: ({ roots: [root] }) =>
    recordingsOf(root).some((each) => has(each, 'method', 'url', 'query', 'status', 'responseHeaders')),
  interactions: ({ roots: [root] }) => recordingsOf(root).map(toInteraction),
  read: ({ node }) => ({ url: withQuery(textOf(get(node, 'url')) ?? '', pairsOf(get(node, 'query'))) }),
  fields: { bookkeeping: ['/hash'], own: ['/uniqueTestInfo'] },
  signs: { word: '"recordings"', json: /"recordings": ?\[\s*\{\s*"method": ?"[A-Z]+",\s*"url"/ },
  isEmpty: (root) => has(root, 'uniqueTestInfo') && isEmptyList(get(root, 'recordings')),
};
