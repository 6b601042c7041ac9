import { listFields } from '../../codecs/fields.js';
import { withQuery } from '../../codecs/url-text.js';
import { entries, get, has, type Node, textOf } from '../../document/node.js';
import { pairsOf } from '../../model/pairs.js';
import type { Header, MessageReading, Reading } from '../../model/reading.js';
import type { Recorder } from '../../model/recorder.js';
import type { Remedy } from '../../model/replay.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import { FORM_TYPE, formBody, jsonBody } from '../../model/stored-values.js';
import type { Convertible } from '../writing/writer.js';
import { filmreelWriter } from './write.js';

function toInteraction(frame: Node): StoredInteraction {
  const request = get(frame, 'request');
  const response = get(frame, 'response');
  // `cut.to` maps a variable's name to a selector, so `"TOKEN": "'response'.'body'.'token'"` holds no token.
  const selectors = entries(get(frame, 'cut', 'to')).map(({ value }) => value);
  return {
    node: frame,
    url: [get(request, 'uri')],
    status: get(response, 'status'),
    request: {
      node: request,
      headers: get(request, 'header'),
      bodies: [get(request, 'body')],
      pairLists: { query: [get(request, 'query')], form: [get(request, 'form')] },
    },
    response: { node: response, bodies: [get(response, 'body')] },
    hints: [
      ...selectors.map((selector): [Node, { name: undefined }] => [selector, { name: undefined }]),
      [get(request, 'query'), { path: ['request', 'query'] }],
    ],
  };
}

/** A backslash keeps `${` from starting a variable. */
const unescaped = (text: string): string => text.replaceAll('\\${', '${');

const unescapedPairs = (node: Node | undefined): Header[] =>
  pairsOf(node).map(([name, value]) => [name, unescaped(value)]);

function unescapedTree(node: Node): Node {
  if (node.kind === 'scalar') return { ...node, text: unescaped(node.text) };
  if (node.kind === 'list') return { kind: 'list', items: node.items.map(unescapedTree) };
  const unescapedEntries = node.entries.map(({ key, value }) => ({
    key: { ...key, text: unescaped(key.text) },
    value: unescapedTree(value),
  }));
  return { kind: 'map', entries: unescapedEntries };
}

function readMessage({ node, headers, bodies: [body] }: StoredMessage): MessageReading {
  const form = get(node, 'form');
  return {
    headers: () => unescapedPairs(headers),
    contentType: form ? FORM_TYPE : 'application/json',
    body: () => formBody(form, undefined) ?? jsonBody(body && unescapedTree(body)),
  };
}

function read({ node, request, response }: StoredInteraction): Reading {
  const uri = unescaped(textOf(get(request.node, 'uri')) ?? '');
  const messages = { request: readMessage(request), response: readMessage(response) };
  if (textOf(get(node, 'protocol')) === 'gRPC')
    return { ...messages, url: uri.replace(/^\/?/, '/'), grpc: { type: 'unary' } };
  const [, method, target = uri] = /^([A-Za-z]+) +(.*)/s.exec(uri) ?? [];
  // An entrypoint that is a variable names no host.
  const entrypoint = /^https?:\/\/.*?(?=\/?$)/.exec(textOf(get(request.node, 'entrypoint')) ?? '')?.[0];
  const url = entrypoint && !/^https?:/.test(target) ? entrypoint + target.replace(/^\/?/, '/') : target;
  return { ...messages, method, url: withQuery(url, unescapedPairs(get(request.node, 'query'))) };
}

const USE_VARIABLES: Remedy = {
  message: () =>
    'sends frames to a live service. Put the real values in the cut file, keep it out of git, and list these in cut.from:',
  fix(edits) {
    const variables = new Map<string, string>();
    const counts = new Map<string, number>();
    for (const { standIn, rule } of edits) {
      if (variables.has(standIn)) continue;
      const count = (counts.get(rule) ?? 0) + 1;
      counts.set(rule, count);
      // The leading underscore has filmReel hide the value in its output.
      variables.set(standIn, `_${rule.toUpperCase().replaceAll('-', '_')}${count > 1 ? `_${count}` : ''}`);
    }
    return Array.from(variables, ([standIn, variable]) => `\${${variable}} in place of ${standIn}`);
  },
};

const MERGE_A_CUT: Remedy = {
  message: () =>
    "sends a cut file's values to a live service. Keep the real ones in a second cut file, out of git, and merge it:",
  fix: () => ['dark record FOLDER REEL secrets.cut.json'],
};

const FRAME_NAME = /^(.*\.)(\d+)(e|s|se)(?:_(\d+))?\.[^/\\]*fr\.json$/i;

const KIND_ORDER = ['e', 's', 'se'];

/** filmReel plays by number: at each, the errors, then the success, then the errors that follow it. */
function playOrder(file: string): string | undefined {
  const [, reel, number = '', kind = '', part = ''] = FRAME_NAME.exec(file) ?? [];
  if (reel === undefined) return undefined;
  return `${reel} ${number.padStart(9, '0')} ${KIND_ORDER.indexOf(kind.toLowerCase())} ${part.padStart(9, '0')} ${file}`;
}

export const filmreel: Convertible = {
  id: 'filmreel',
  // A frame is not a recording: its request is sent and its response is asserted, so every edit counts.
  matcher: { recorder: 'filmReel', ignoresStoredRequest: true, advise: () => () => USE_VARIABLES },
  playOrder,
  recognise: ({ roots: [root] }) => has(root, 'protocol', 'response') && has(get(root, 'request'), 'uri'),
  interactions: ({ roots }) => roots.map(toInteraction),
  read,
  companions: (fileName) => (/\.fr\.json$/i.test(fileName) ? [`${fileName.split('.')[0]}.cut.json`] : []),
  fields: {
    read: ['protocol', 'request.entrypoint', 'request.query', 'request.form'],
    own: ['cut', 'response.validation', 'request.attempts'],
  },
  signs: { fileName: /\.fr\.json$/i },
  endings: ['.fr.json'],
  asSource: {
    reportLosses({ text }, lose) {
      if (/(?<!\\)\$\{\w+\}/.test(text))
        lose('metadata', '', 'cut variables stay as placeholders, and the cut file is not read');
    },
  },
  writer: filmreelWriter,
};

/** A reel's variables. A leading underscore is filmReel's own mark for a value to keep hidden. */
export const filmreelCut: Recorder = {
  id: 'filmreel-cut',
  kind: 'data',
  matcher: { recorder: 'filmReel', ignoresStoredRequest: true, advise: () => () => MERGE_A_CUT },
  recognise: ({ roots: [root] }, fileName) => /\.cut\.json$/i.test(fileName) && root?.kind === 'map',
  interactions: () => [],
  hints: ({ roots: [root] }) =>
    entries(root)
      .filter(({ key }) => key.text.startsWith('_') && !/(?:password|api_?key|access_?token)$/i.test(key.text))
      .flatMap(({ value }) => listFields(value, { path: [] }))
      .filter(({ scalar, place }) => place.role !== 'key' && !/^\d{1,5}$/.test(scalar.text))
      .map(({ scalar }) => [scalar, { name: 'secret' }]),
  signs: { fileName: /\.cut\.json$/i },
};
