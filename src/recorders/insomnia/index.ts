import { withQuery } from '../../codecs/url-text.js';
import type { Document } from '../../document/document.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import { pairsOf } from '../../model/pairs.js';
import type { Reading, StoredBody } from '../../model/reading.js';
import type { NodeHint, StoredInteraction } from '../../model/stored.js';
import { formBody, plainBody } from '../../model/stored-values.js';
import { authSettings, enabledRows, mapsIn, NO_RESPONSE, settingHints, variableHints } from '../api-clients.js';
import { listedValues, membersOf, type NamedValue, namedHints } from '../named-values.js';
import type { Convertible } from '../writing/writer.js';

const FORMAT_5 = String.raw`\w+\.insomnia(?:\.rest)?/5\.`;

/** Before format 5, syncing with git wrote each resource to a file of its own. */
const SYNCED_ID = String.raw`(?:req|env|jar|fld|greq|ws-req)_[\da-f]{32,40}`;

function isExport(root: Node | undefined): boolean {
  if (textOf(get(root, '_type')) === 'export') return has(root, '__export_format');
  const isSynced = has(root, 'type', 'parentId') && new RegExp(`^${SYNCED_ID}$`).test(textOf(get(root, '_id')) ?? '');
  return isSynced || new RegExp(`^${FORMAT_5}`).test(textOf(get(root, 'type')) ?? '');
}

/** Formats 3 and 4 have one list of resources, and 5 has folders. */
const resourcesIn = (node: Node): Node[] => [
  node,
  ...['resources', 'collection', 'children'].flatMap((key) => items(get(node, key))).flatMap(resourcesIn),
];

const isRequest = (resource: Node): boolean =>
  has(resource, 'url') && !/mock/i.test(textOf(get(resource, '_type')) ?? '');

function toInteraction(node: Node): StoredInteraction {
  const [query, form] = [get(node, 'parameters'), get(node, 'body', 'params')];
  return {
    node,
    method: textOf(get(node, 'method')),
    url: [get(node, 'url')],
    request: {
      // The second is a gRPC call's.
      headers: get(node, 'headers') ?? get(node, 'metadata'),
      bodies: [get(node, 'body', 'text')],
      pairLists: { query: [query], form: [form] },
    },
    response: { bodies: [] },
    hints: [...namedHints(listedValues(query), 'query'), ...namedHints(listedValues(form), 'form')],
  };
}

function readBody(body: Node | undefined): StoredBody | undefined {
  if (textOf(get(body, 'fileName'))) return { missing: 'Insomnia reads it from a file' };
  return plainBody(get(body, 'text')) ?? formBody(enabledRows(get(body, 'params')), textOf(get(body, 'mimeType')));
}

const read = ({ node, request }: StoredInteraction): Reading => ({
  url: withQuery(textOf(get(node, 'url')) ?? '', pairsOf(enabledRows(get(node, 'parameters')))),
  request: {
    headers: () => pairsOf(enabledRows(request.headers)),
    contentType: textOf(get(node, 'body', 'mimeType')),
    body: () => readBody(get(node, 'body')),
  },
});

/** An environment's variables, under names such as `shop.key` where they are nested. */
const variablesIn = (data: Node | undefined, prefix = ''): NamedValue[] =>
  membersOf(data).flatMap(([name, value]): NamedValue[] =>
    value.kind === 'map' ? variablesIn(value, `${prefix}${name}.`) : [[prefix + name, value]],
  );

function hints({ roots }: Document): NodeHint[] {
  const maps = roots.flatMap(mapsIn);
  const below = (...keys: string[]): (Node | undefined)[] =>
    maps.flatMap((map) => keys.flatMap((key) => get(map, key) ?? []));
  const settings = below('authentication').flatMap((auth) => authSettings(textOf(get(auth, 'type')), membersOf(auth)));
  const variables = [
    ...below('data', 'environment').flatMap((data) => variablesIn(data)),
    ...below('kvPairData').flatMap(listedValues),
  ];
  // These list the names of an environment's variables, under the name of the one that holds them.
  const orders = below('dataPropertyOrder', 'environmentPropertyOrder').flatMap(entries);
  return [
    ...settingHints(settings),
    ...variableHints(variables, [...settings, ...below('headers', 'parameters').flatMap(listedValues)]),
    ...orders.map(({ value }): NodeHint => [value, { name: undefined }]),
  ];
}

export const insomnia: Convertible = {
  id: 'insomnia',
  wasGuessed: true,
  recognise: ({ roots: [root] }) => isExport(root),
  interactions: ({ roots }) => roots.flatMap(resourcesIn).filter(isRequest).map(toInteraction),
  read,
  hints,
  fields: {
    read: ['body.mimeType'],
    bookkeeping: ['_id', '_type', 'type', 'parentId', 'created', 'modified', 'meta*', '/__export_*', '/meta'],
    own: ['name', 'description', 'authentication', 'pathParameters', 'setting*', '*cript*', 'isPrivate'],
  },
  signs: {
    word: `__export_format|${FORMAT_5}|${SYNCED_ID}`,
    json: /^\s*\{\s*"_type": ?"export",\s*"__export_format"/,
    start: new RegExp(String.raw`^(?:type: ${FORMAT_5}|_type: export\s+__export_format:|_id: ${SYNCED_ID})`),
  },
  asSource: { refusal: () => NO_RESPONSE },
};
