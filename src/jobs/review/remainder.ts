import { exactValue, mapOf, type Tree, type TreeMap } from '../../document/exact-value.js';
import type { Node } from '../../document/node.js';
import { storedIn } from '../../model/body-files.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import type { Recorder } from '../../model/recorder.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import type { Mask } from '../mask/mask.js';
import { maskTree } from '../mask/mask.js';

/**
 * What a recorder's own field is. `decoded` ones are the source of something in the decoded interaction, and `copies`
 * repeat it. `bookkeeping` is what the recorder notes about its own work. Any other field is `recorder`.
 */
type FieldKind = 'decoded' | 'copies' | 'bookkeeping' | 'recorder';

const anyOf = (...names: string[]): RegExp => new RegExp(`^(?:${names.join('|')})$`, 'i');

const DECODED = anyOf(
  '(?:request)?method|protocol|port|path|query|entrypoint|cookies|status(?:text|message|code)?|message|explanation|reason|category',
  'errmsg|error|failuretext|trailers?|trailingmetadata|details|websocketmessages|eventsourcemessages|streamchunks|kind|direction|rpctype',
);

const COPIES = anyOf('ur[il]|requesturi|host|querystring|(?:post)?form|(?:post)?fields|params|mimetype|redirecturl');

const CLOCKS_AND_IDS = anyOf(
  'id|uuid|index|ts|time|timings|duration(?:ms)?|elapsed|timestamp|date|(?:recorded|created|updated)(?:at|with)?|version',
);

const BOOKKEEPING = anyOf(
  'order|fingerprint|hash|name|insertionindex|schemaversion|creator|browser|pages|pageref|starteddatetime|meta',
  '(?:headers|body|transfer)?size|contentlength|encoding|compression|uncompressed|transferencoding|responseisbinary|binary',
  'serveripaddress|connection|remoteaddr|curlinfo|tls|cache',
);

/** In a format without an adapter, a name promises nothing about what was decoded. */
function fieldKind(key: string, isKnownFormat: boolean): FieldKind {
  const name = key.replace(/[_:-]/g, '');
  if (CLOCKS_AND_IDS.test(name)) return 'bookkeeping';
  if (!isKnownFormat || key === '_meta' || key === '_file') return 'recorder';
  if (DECODED.test(name)) return 'decoded';
  if (COPIES.test(name)) return 'copies';
  // HAR's custom fields start with an underscore, and hold a browser's measurements.
  return key.startsWith('_') || BOOKKEEPING.test(name) ? 'bookkeeping' : 'recorder';
}

/** Whether the names below this field are the user's own. */
const holdsData = (key: string): boolean =>
  /^(?:cut|variables|options|metadata|\w*(?:Parameters|Patterns|headers)|\w+_interactions|serveEventListeners|postServeActions)$/i.test(
    key,
  );

/** Below this depth a field is data, whatever its name. */
const DEEPEST_NAME = 3;

interface Search {
  /** The nodes that are shown in another way. */
  taken: Set<unknown>;
  recorder: Recorder;
  mask: Mask;
}

/** The fields of one kind below a node, without anything empty. */
function prune(node: Node, wanted: FieldKind, depth: number, search: Search): Tree | undefined {
  if (search.taken.has(node)) return undefined;
  if (node.kind === 'scalar')
    return wanted === 'recorder' && node.type !== 'null' && node.text !== '' ? exactValue(node) : undefined;
  if (node.kind === 'list') {
    const items = node.items.map((item) => prune(item, wanted, depth, search)).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  const members = mapOf(
    node.entries.map(({ key: { text: key }, value }) => {
      const kind = depth < DEEPEST_NAME ? fieldKind(key, search.recorder.kind !== 'guessed') : 'recorder';
      if (kind === 'recorder') return [key, prune(value, wanted, holdsData(key) ? DEEPEST_NAME : depth + 1, search)];
      return [key, kind === wanted ? prune(value, 'recorder', DEEPEST_NAME, search) : undefined];
    }),
  );
  return Object.keys(members).length > 0 ? members : undefined;
}

function fieldsOfKind(node: Node | undefined, wanted: FieldKind, search: Search): Tree | undefined {
  const tree = node && prune(node, wanted, search.recorder.kind === 'data' ? DEEPEST_NAME : 0, search);
  return tree === undefined ? undefined : maskTree(tree, search.mask);
}

const ownFields = (node: Node | undefined, search: Search): TreeMap =>
  mapOf((['recorder', 'bookkeeping'] as const).map((kind) => [kind, fieldsOfKind(node, kind, search)]));

/** A message that is one scalar is the text that went over the wire. */
const contentOf = ({ node, headers, bodies, form, events = [], lengths = [] }: StoredMessage): unknown[] => [
  node?.kind === 'scalar' && node,
  headers,
  form,
  ...bodies,
  ...events,
  ...lengths,
];

/** What only this recorder stores about an interaction, such as a WireMock scenario or a request that is a pattern. */
export function remainderOf(interaction: Interaction, recorder: Recorder, mask: Mask): TreeMap {
  const { stored, patterns } = interaction;
  const { node, url, status, recordedAt, request, response, requestCopy, hints = [] } = stored;
  // The decoded query of a format without an adapter is only what its URL holds.
  const copies = recorder.kind === 'guessed' ? [] : hints.flatMap(([hinted, { path }]) => (path ? [hinted] : []));
  // The name of a body file matters only if its content is not there to compare.
  const files = (['request', 'response'] as const).map(
    (side) => !interaction[side].payload().missing && stored[side].bodyFile,
  );
  const sent = patterns.length > 0 ? [] : [...url, ...contentOf(request), ...copies];
  const taken = new Set([status, recordedAt, requestCopy?.node, ...files, ...sent, ...contentOf(response)]);
  return ownFields(node, { taken, recorder, mask });
}

/** The recorder's second copies of the URL and the bodies, such as go-vcr's `form`. */
export function copiesOf(
  { node, url, requestCopy, request, response }: StoredInteraction,
  recorder: Recorder,
  mask: Mask,
): TreeMap {
  const taken = new Set([
    ...url,
    requestCopy?.node,
    ...[request, response].flatMap((side) => contentOf({ ...side, form: undefined })),
  ]);
  return { recorder: fieldsOfKind(node, 'copies', { taken, recorder, mask }) ?? {} };
}

export const nodesOf = ({ node, request, response }: StoredInteraction): unknown[] =>
  node ? [node] : [request, response].flatMap((message) => [message.node, ...contentOf(message)]);

/** What a cassette holds outside its interactions. */
export function outsideOf(cassette: Cassette, mask: Mask): TreeMap {
  const { document, recorder } = cassette;
  const taken = new Set(storedIn(cassette).interactions.flatMap(nodesOf));
  const roots = document.roots.filter((root) => !taken.has(root));
  return ownFields(roots.length > 1 ? { kind: 'list', items: roots } : roots[0], { taken, recorder, mask });
}
