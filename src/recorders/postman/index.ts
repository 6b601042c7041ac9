import type { Document } from '../../document/document.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { NodeHint } from '../../model/stored.js';
import { authSettings, mapsIn, NO_RESPONSE, settingHints, variableHints } from '../api-clients.js';
import { listedValues, membersOf, type NamedValue } from '../named-values.js';
import type { Convertible } from '../writing/writer.js';
import { executionsOf, interactionsOf, read, redactPaths } from './requests.js';

const FILE_NAME = /\.postman_(?:collection|environment|globals)(?:\.json)?$/i;

const isVersion2 = (node: Node): boolean =>
  has(node, 'item') &&
  (has(get(node, 'info'), '_postman_id') || /postman\.com\//.test(textOf(get(node, 'info', 'schema')) ?? ''));

const isVersion1 = (node: Node): boolean =>
  items(get(node, 'requests')).some((request) => has(request, 'url', 'method', 'collectionId'));

/** Environments and globals. Old exports do not say what they are. */
function isVariables(node: Node): boolean {
  const values = items(get(node, 'values'));
  const isVariable = (each: Node): boolean => has(each, 'key', 'value', 'enabled');
  return (
    has(node, 'values', '_postman_variable_scope') ||
    (has(node, 'name') && values.length > 0 && values.every(isVariable))
  );
}

/** Postman's API wraps what it gives, and a dump of all its data has lists. */
const exportsIn = ({ roots: [root] }: Document): Node[] =>
  [root, get(root, 'collection'), get(root, 'environment')]
    .concat(['collections', 'environments'].flatMap((key) => items(get(root, key))))
    .filter((node) => node !== undefined);

/** Version 2.1 lists the settings under the kind's name, and 2.0 has a map there. */
function settingsOf(auth: Node | undefined): NamedValue[] {
  return entries(auth).flatMap(({ key, value }) =>
    authSettings(key.text, value.kind === 'list' ? listedValues(value) : membersOf(value)),
  );
}

function hints({ roots }: Document): NodeHint[] {
  const maps = roots.flatMap(mapsIn);
  const listed = (...keys: string[]): NamedValue[] =>
    maps.flatMap((map) => keys.flatMap((key) => listedValues(get(map, key))));
  const settings = maps.flatMap((map) => settingsOf(get(map, 'auth')));
  return [
    ...settingHints(settings),
    ...variableHints(listed('variable', 'variables'), [...settings, ...listed('header', 'headerData', 'query')]),
  ];
}

export const postman: Convertible = {
  id: 'postman',
  wasGuessed: true,
  recognise: (document, fileName) =>
    exportsIn(document).some(
      (node) =>
        isVersion2(node) || isVersion1(node) || isVariables(node) || (FILE_NAME.test(fileName) && node.kind === 'map'),
    ),
  interactions: (document) => [...exportsIn(document).flatMap(interactionsOf), ...document.roots.flatMap(executionsOf)],
  read,
  hints,
  afterRedact: redactPaths,
  fields: {
    read: ['*equest.url', '*equest.body', 'status', 'responseTime', 'response.stream'],
    bookkeeping: ['id', 'uid', '_postman_*', '/info._*'],
    own: [
      'name',
      'event',
      'protocolProfileBehavior',
      '*equest.auth',
      '*equest.description',
      '/auth',
      '/event',
      '/variable',
    ],
  },
  signs: {
    word: 'postman|"key": ?"[^"]*",\\s*"value"',
    fileName: FILE_NAME,
    json: /^\s*\{\s*"collection": ?\{\s*"_": ?\{\s*"postman_id"|^\s*\{\s*(?:"collection": ?\{\s*)?(?:"variables": ?\[\],\s*)?"info": ?\{[^{}]*(?:"_postman_id"|postman\.com\/json\/collection)|^\s*\{\s*"id": ?"[^"]*",\s*"name": ?"[^"]*",\s*"values": ?\[\s*\{\s*"key": ?"[^"]*",\s*"value"/,
  },
  asSource: { refusal: ({ stored }) => (stored.response.node ? undefined : NO_RESPONSE) },
};
