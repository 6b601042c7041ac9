import { normalize, resolve, sep } from 'node:path';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import { newScalar, replacing, type TreeEdit } from '../../document/tree-edit.js';
import type { Reading } from '../../model/reading.js';
import type { StoredInteraction } from '../../model/stored.js';
import { amountOf, decoded, isTrue, plainBody } from '../../model/stored-values.js';
import { comparing, WHOLE_REQUEST } from '../matching.js';
import type { Call } from '../writing/call.js';
import { decompressing, replacingBody } from '../writing/decompress.js';
import type { Convertible } from '../writing/writer.js';
import { readRequest, storedRequest } from './request.js';

const pairsIn = (root: Node | undefined): Node[] => items(get(root, 'data', 'pairs'));

function toInteraction(node: Node): StoredInteraction {
  const response = get(node, 'response');
  const body = get(response, 'body');
  return {
    ...storedRequest(get(node, 'request')),
    node,
    status: get(response, 'status'),
    response: {
      node: response,
      headers: get(response, 'headers'),
      bodies: [body],
      bodyFile: textOf(body) ? undefined : get(response, 'bodyFile'),
    },
  };
}

function read(stored: StoredInteraction): Reading {
  const { node } = stored.response;
  const body = get(node, 'body');
  return {
    ...readRequest(stored),
    durationMs: amountOf(get(node, 'fixedDelay')),
    response: { body: () => (isTrue(get(node, 'encodedBody')) ? { bytes: decoded(body, 'base64') } : plainBody(body)) },
  };
}

/** A pair that waited for the state that a dropped one set now waits for what that one waited for. */
function bridgeStates(all: StoredInteraction[], dropped: Set<StoredInteraction>): TreeEdit[] {
  const before = new Map<string, Node | undefined>();
  for (const { request, response } of dropped)
    for (const { key, value } of entries(get(response.node, 'transitionsState')))
      before.set(`${key.text} ${textOf(value)}`, get(request.node, 'requiresState', key.text));
  const required = all.flatMap((pair) => (dropped.has(pair) ? [] : entries(get(pair.request.node, 'requiresState'))));
  return required.flatMap(({ key, value }) => {
    let first = value;
    for (let hops = 0; hops < before.size; hops++) first = before.get(`${key.text} ${textOf(first)}`) ?? first;
    return first === value ? [] : replacing(value, newScalar(textOf(first) ?? ''));
  });
}

/** A name starts at the folder that Hoverfly runs in: that of the simulation, or one above it that the name leads back from. */
function bodyFilePlaces(name: string, folder: string): { root: string; name: string }[] {
  const steps = normalize(name).split(sep);
  return steps.flatMap((_step, count) =>
    count === 0 || resolve(folder).endsWith(sep + steps.slice(0, count).join(sep))
      ? { root: folder, name: steps.slice(count).join(sep) }
      : [],
  );
}

/** Before it had the `array` matcher, Hoverfly joined a parameter's values with semicolons. */
function reportJoinedValues({ url, lose }: Call): void {
  if (/\?.*%3B/.test(url))
    lose(
      'metadata',
      '/request/url',
      'a parameter with a semicolon is kept as one value, though it may have been several',
    );
}

const REQUEST_FIELDS = 'method scheme destination path body query deprecatedQuery *WithMatchers requestType'.split(' ');

export const hoverfly: Convertible = {
  id: 'hoverfly',
  wasGuessed: true,
  matcher: { ...comparing('Hoverfly', [...WHOLE_REQUEST, 'other']), isLoosenedByRemoval: true },
  recognise: ({ roots: [root] }) =>
    pairsIn(root).some((pair) => has(pair, 'request', 'response')) ||
    (has(get(root, 'data'), 'pairs') && has(get(root, 'meta'), 'schemaVersion')),
  interactions: ({ roots: [root] }) => pairsIn(root).map(toInteraction),
  read,
  listsValues: true,
  afterDrop: bridgeStates,
  // Nothing about a body file's name says that a simulation owns it.
  bodyFiles: { places: bodyFilePlaces, owners: () => [] },
  fields: {
    read: [...REQUEST_FIELDS.map((key) => `request.${key}`), 'response.encodedBody', 'response.fixedDelay'],
    bookkeeping: ['/meta'],
    own: [
      'labels',
      'request.requiresState',
      'response.*State',
      'response.templated',
      'response.logNormalDelay',
      'response.postServeAction',
      '/data.globalActions',
      '/data.literals',
      '/data.variables',
    ],
  },
  signs: { word: '"pairs"', json: /"data": ?\{\s*"pairs": ?\[\s*\{[^{}]*"re(?:quest|sponse)": ?\{/ },
  asSource: {
    complete: reportJoinedValues,
    decompress: decompressing((response, text) => [
      ...replacingBody(response, text),
      ...replacing(get(response.node, 'encodedBody'), newScalar('false', 'boolean')),
    ]),
  },
};
