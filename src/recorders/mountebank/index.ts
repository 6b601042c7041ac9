import type { Document } from '../../document/document.js';
import { groupBy } from '../../document/group.js';
import { entries, get, getMatching, has, hasOnly, items, type Node, textOf } from '../../document/node.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { childrenOf, newScalar, replacing } from '../../document/tree-edit.js';
import type { Interaction } from '../../model/interaction.js';
import type { Reading } from '../../model/reading.js';
import type { StoredInteraction } from '../../model/stored.js';
import { amountOf, decoded, isEmptyList, plainBody } from '../../model/stored-values.js';
import { comparing, WHOLE_REQUEST } from '../matching.js';
import { type Lose, OWN_FIELD } from '../writing/call.js';
import { decompressing, removing, replacingBody } from '../writing/decompress.js';
import type { Convertible } from '../writing/writer.js';
import { readRequest, repeatedRequest, storedRequest } from './predicates.js';

/** A file holds several imposters, or one. Files that others include hold one stub, and `--datadir` one response. */
const impostersOf = (root: Node | undefined): Node[] => {
  const list = get(root, 'imposters') ?? root;
  return list?.kind === 'map' ? [list] : items(list);
};

const stubsOf = (imposter: Node): Node[] => (has(imposter, 'stubs') ? items(get(imposter, 'stubs')) : [imposter]);

const responsesOf = (stub: Node): Node[] => (has(stub, 'is') ? [stub] : items(get(stub, 'responses')));

const isResponse = (node: Node): boolean =>
  hasOnly(node, 'is', 'proxy', 'inject', 'fault', 'repeat', 'behaviors', '_behaviors') &&
  (getMatching(get(node, 'is'), /^(?:statusCode|headers|body|data|_mode)$/) !== undefined ||
    has(get(node, 'proxy'), 'to'));

function isImposter(node: Node): boolean {
  const stubs = stubsOf(node);
  if (stubs.flatMap(responsesOf).some(isResponse)) return true;
  const holdsTraffic =
    stubs.some((stub) => stub !== node && (has(stub, 'predicates') || has(stub, 'responses'))) ||
    items(get(node, 'requests')).some((request) => has(request, 'requestFrom'));
  return has(node, 'protocol') && holdsTraffic;
}

const STUBS = new WeakMap<StoredInteraction, Node>();

/** A stub gives its responses in turn, so each is an interaction. A proxy is what records them, and is none itself. */
function interactionsOf(stub: Node, imposter: Node): StoredInteraction[] {
  const responses = responsesOf(stub);
  return responses
    .filter((response) => !has(response, 'proxy'))
    .map((response, index) => {
      const node = get(response, 'is');
      const stored: StoredInteraction = {
        ...(index === 0 ? storedRequest : repeatedRequest)(get(stub, 'predicates')),
        node: responses.length === 1 ? stub : response,
        status: get(node, 'statusCode') ?? get(imposter, 'defaultResponse', 'statusCode'),
        response: { node, headers: get(node, 'headers'), bodies: [get(node, 'body') ?? get(node, 'data')] },
      };
      STUBS.set(stored, stub);
      return stored;
    });
}

/** A stub that has lost all its responses would still match, and answer with nothing. */
function removeEmptied(_all: StoredInteraction[], dropped: Set<StoredInteraction>): TreeEdit[] {
  return [...groupBy([...dropped], (stored) => STUBS.get(stored))].flatMap(([stub, gone]) =>
    stub && gone.length > 1 && gone.length === responsesOf(stub).length ? removing(stub) : [],
  );
}

const responseOf = ({ node }: StoredInteraction): Node | undefined => node && (responsesOf(node)[0] ?? node);

function read(stored: StoredInteraction): Reading {
  const { node, bodies } = stored.response;
  const [body] = bodies;
  const isBinary = textOf(get(node, '_mode')) === 'binary';
  return {
    ...readRequest(stored),
    status: textOf(stored.status) ?? '200',
    error: textOf(get(responseOf(stored), 'fault')),
    durationMs: amountOf(get(node, '_proxyResponseTime')),
    response: { body: () => (isBinary ? { bytes: decoded(body, 'base64') } : plainBody(body)) },
  };
}

function refusal({ stored }: Interaction): string | undefined {
  if (has(responseOf(stored), 'inject')) return 'the response is made by a script';
  return has(stored.response.node, 'data') ? 'the imposter does not speak HTTP' : undefined;
}

const BESIDE_THE_RESPONSES = /^(?:defaultResponse|requests|proxy|matches)$/;

function reportLosses({ roots: [root] }: Document, lose: Lose): void {
  const imposters = impostersOf(root);
  const stubs = imposters.flatMap(stubsOf);
  for (const { key, value } of [...imposters, ...stubs, ...stubs.flatMap(responsesOf)].flatMap(entries))
    if (BESIDE_THE_RESPONSES.test(key.text) && childrenOf(value).length > 0) lose('metadata', '', OWN_FIELD + key.text);
}

const LOOSE_PREDICATES = 'contains startsWith endsWith matches exists not or inject except *path'.split(' ');

/** Below a stub, or where it has several, below one response. */
const inResponse = (...paths: string[]): string[] => paths.flatMap((path) => [path, `responses.${path}`]);

export const mountebank: Convertible = {
  id: 'mountebank',
  wasGuessed: true,
  matcher: { ...comparing('Mountebank', [...WHOLE_REQUEST, 'other']), isLoosenedByRemoval: true },
  recognise: ({ roots: [root] }) => impostersOf(root).some(isImposter),
  interactions: ({ roots: [root] }) =>
    impostersOf(root).flatMap((imposter) => stubsOf(imposter).flatMap((stub) => interactionsOf(stub, imposter))),
  read,
  afterDrop: removeEmptied,
  fields: {
    read: ['predicates.caseSensitive', ...inResponse('is._mode', 'is._proxyResponseTime', 'fault')],
    bookkeeping: ['_links'],
    own: [
      'matches',
      ...LOOSE_PREDICATES.flatMap((key) => [`predicates.${key}`, `predicates.and.${key}`]),
      ...inResponse('*behaviors', 'repeat', 'inject'),
    ],
  },
  signs: {
    word: '"stubs"|"is"',
    // A config file may be an EJS template, which is no JSON until Mountebank has filled it in.
    json: /^(?![\s\S]*<%)[\s\S]{0,2000}?(?:"imposters": ?\[\s*\{\s*"(?:protocol|port)"|"stubs": ?\[\s*\{\s*"(?:predicates|responses)": ?\[)/,
  },
  isEmpty: (root) => isEmptyList(get(root, 'imposters')),
  asSource: {
    refusal,
    reportLosses,
    decompress: decompressing((response, text) => [
      ...replacingBody(response, text),
      ...replacing(get(response.node, '_mode'), newScalar('text')),
    ]),
  },
};
