import { withQuery } from '../../codecs/url-text.js';
import type { Document } from '../../document/document.js';
import { get, has, items, type Node, type Scalar, type ScalarEdit, textOf } from '../../document/node.js';
import { overlaps, replaceAll } from '../../document/splice.js';
import { headerLines, pairsOf } from '../../model/pairs.js';
import type { Header, Reading, StoredBody } from '../../model/reading.js';
import type { NodeHint, StoredInteraction, StoredMessage } from '../../model/stored.js';
import { amountOf, FORM_TYPE, formBody, plainBody } from '../../model/stored-values.js';
import { enabledRows, mapsIn } from '../api-clients.js';
import { listedValues, namedHints } from '../named-values.js';

/** A request may be just its URL, and a URL is a string or has its text beside its pieces. */
function urlOf(request: Node | undefined): Node | undefined {
  const url = request?.kind === 'scalar' ? request : get(request, 'url');
  return url?.kind === 'scalar' ? url : get(url, 'raw');
}

/** In each pair of alternatives here, the second is that of version 1. */
const formsOf = (request: Node | undefined): (Node | undefined)[] =>
  [get(request, 'body', 'urlencoded'), get(request, 'body', 'formdata'), get(request, 'data')].filter(
    (form) => form?.kind === 'list',
  );

const queryOf = (request: Node | undefined): Node | undefined =>
  get(request, 'url', 'query') ?? get(request, 'queryParams');

function toRequest(request: Node | undefined): StoredMessage {
  const headers = [get(request, 'header'), get(request, 'headerData')].find((each) => each?.kind === 'list');
  return {
    node: request?.kind === 'map' ? request : undefined,
    headers,
    bodies: [get(request, 'body', 'raw') ?? get(request, 'rawModeData'), get(request, 'body', 'graphql')],
    pairLists: { query: [queryOf(request)], form: formsOf(request) },
  };
}

const requestHints = (request: Node | undefined): NodeHint[] => [
  [urlOf(request), { path: ['request', 'url'] }],
  ...namedHints(listedValues(queryOf(request)), 'query'),
  ...namedHints(formsOf(request).flatMap(listedValues), 'form'),
];

function toInteraction(node: Node, request: Node | undefined, response?: Node): StoredInteraction {
  const cookies = get(response, 'cookie') ?? get(response, 'cookies');
  return {
    node,
    method: textOf(get(request, 'method')) ?? 'GET',
    url: [urlOf(request)],
    status: get(response, 'code') ?? get(response, 'responseCode', 'code'),
    request: toRequest(request),
    response: {
      node: response,
      headers: get(response, 'header') ?? get(response, 'headers'),
      bodies: [get(response, 'body') ?? get(response, 'text')],
      pairLists: { cookies: [cookies] },
    },
    hints: [...requestHints(request), [cookies, { name: 'cookies' }]],
  };
}

/** Each saved response is an interaction. So is the request that they are saved under, unless one has no other. */
function interactionsOfItem(item: Node, request: Node, saved: Node[]): StoredInteraction[] {
  const ownRequestOf = (response: Node): Node | undefined =>
    [get(response, 'originalRequest'), get(response, 'request')].find((each) => each?.kind === 'map');
  const borrower = saved.find((response) => !ownRequestOf(response));
  if (saved.length === 0 || (borrower && saved.length === 1)) return [toInteraction(item, request, borrower)];
  return [
    ...(borrower ? [] : [toInteraction(request, request)]),
    ...saved.map((response) =>
      toInteraction(response, response === borrower ? request : ownRequestOf(response), response),
    ),
  ];
}

/** Those of a collection, a folder or an item. */
export function interactionsOf(node: Node): StoredInteraction[] {
  const request = get(node, 'request');
  if (request) return interactionsOfItem(node, request, items(get(node, 'response')));
  return [
    ...items(get(node, 'item')).flatMap(interactionsOf),
    ...items(get(node, 'requests')).flatMap((each) => interactionsOfItem(each, each, items(get(each, 'responses')))),
  ];
}

/** A report of Newman, Postman's runner, has the calls that were made after the collection. */
export const executionsOf = (root: Node): StoredInteraction[] =>
  items(get(root, 'run', 'executions')).map((each) => toInteraction(each, get(each, 'request'), get(each, 'response')));

/** Newman stores it as Node writes a Buffer. */
function responseBody({ node, bodies: [text] }: StoredMessage): StoredBody | undefined {
  const bytes = get(node, 'stream', 'data');
  return bytes ? { bytes: Buffer.from(items(bytes).map((byte) => Number(textOf(byte)))) } : plainBody(text);
}

function requestBody({ node, bodies: [raw, graphql] }: StoredMessage): StoredBody | undefined {
  const mode = textOf(get(node, 'body', 'mode') ?? get(node, 'dataMode')) ?? 'raw';
  if (mode === 'raw') return plainBody(raw);
  if (mode === 'graphql') return plainBody(graphql);
  if (mode === 'file' || mode === 'binary') return { missing: 'Postman reads it from a file' };
  const fields = enabledRows(get(node, 'body', mode) ?? get(node, 'data'));
  return formBody(fields, mode === 'urlencoded' ? FORM_TYPE : 'multipart/form-data');
}

function headersOf({ node, headers }: StoredMessage): Header[] {
  if (headers?.kind === 'list') return pairsOf(enabledRows(headers));
  return headerLines((textOf(get(node, 'header') ?? get(node, 'headers')) ?? '').split('\n'));
}

/** For a URL that is stored only in pieces. */
function joinedUrl(url: Node | undefined): string {
  const [protocol, host, port, path] = [['protocol'], ['host', '.'], ['port'], ['path', '/']].map(
    ([key = '', separator]) => textOf(get(url, key)) ?? items(get(url, key)).map(textOf).join(separator),
  );
  const address = `${protocol && `${protocol}://`}${host}${port && `:${port}`}${path?.replace(/^(?=[^/])/, '/')}`;
  return withQuery(address, pairsOf(enabledRows(get(url, 'query'))));
}

export const read = ({ url: [url], request, response }: StoredInteraction): Reading => ({
  url: url ? undefined : joinedUrl(get(request.node, 'url')),
  reason: textOf(get(response.node, 'status')),
  durationMs: amountOf(get(response.node, 'responseTime')),
  request: { headers: () => headersOf(request), body: () => requestBody(request) },
  response: { headers: () => headersOf(response), body: () => responseBody(response) },
});

/** Postman sends a path's segments, in which a secret that spans several is not found. They follow the URL's text. */
export function redactPaths({ roots }: Document, standIns: ReadonlyMap<string, string>): ScalarEdit[] {
  const spanning = [...standIns].filter(([secret]) => secret.includes('/'));
  const urls = spanning.length > 0 ? roots.flatMap(mapsIn).filter((map) => has(map, 'raw', 'path')) : [];
  return urls.flatMap((url) => {
    const segments = items(get(url, 'path')).filter((item): item is Scalar => item.kind === 'scalar');
    const path = segments.map(({ text }) => text).join('/');
    let start = 0;
    return segments.flatMap((scalar) => {
      const range = { start, end: start + scalar.text.length };
      start = range.end + 1;
      const [, standIn] =
        spanning.find(([secret]) => {
          const at = path.indexOf(secret);
          return at >= 0 && overlaps(range, { start: at, end: at + secret.length });
        }) ?? [];
      return standIn ? { scalar, splices: replaceAll(scalar.text, standIn) } : [];
    });
  });
}
