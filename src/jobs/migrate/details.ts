import { STATUS_CODES } from 'node:http';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import { type Call, comesFrom } from '../../recorders/writing/call.js';
import { type Lose, OWN_FIELD } from '../../recorders/writing/losses.js';
import type { Detail, Target } from '../../recorders/writing/target.js';

const DETAILS: [Detail, string, string, (interaction: Interaction) => unknown][] = [
  [
    'reason',
    '/response/reason',
    'reason phrases',
    ({ reason, status }) => reason && reason !== STATUS_CODES[status ?? 0],
  ],
  [
    'version',
    '/response/version',
    'HTTP versions',
    ({ response }) => response.version && response.version !== 'HTTP/1.1',
  ],
  ['duration', '', 'durations', ({ durationMs }) => durationMs],
  ['recordedAt', '', 'times of recording', ({ stored }) => stored.recordedAt],
  [
    'trailers',
    '/response/trailers',
    'trailers',
    ({ request, response }) => request.trailers().length + response.trailers().length,
  ],
  [
    'eventTimes',
    '/response/events',
    'timings of stream events',
    ({ stored, response }) => stored.response.events?.length && response.events().some(({ offsetMs }) => offsetMs),
  ],
];

const HAR_FIELDS = ['timings', 'serverIPAddress', 'pageref', 'comment', 'cache'];

/** Fields of an interaction, and after a slash of the file, that mean something to one recorder alone. */
const OWN_FIELDS: Record<string, string[]> = {
  har: [...HAR_FIELDS, '_initiator', '/log.pages'],
  playwright: [...HAR_FIELDS, '_securityDetails', '/log.pages'],
  'php-vcr': ['response.curl_info', 'request.post_files'],
  govcr: ['Response.TLS'],
  reel: ['meta', '/_meta'],
  filmreel: ['cut', 'response.validation', 'request.attempts'],
  wiremock: [
    'scenarioName',
    'priority',
    'response.transformers',
    'postServeActions',
    'serveEventListeners',
    'metadata',
  ],
  azure: ['/Variables'],
  'ruby-vcr': ['response.adapter_metadata', '/metadata'],
  exvcr: ['request.options'],
  nock: ['badheaders', 'options'],
  cassetter: ['json_debug'],
};

const isFilled = (node: Node | undefined): boolean =>
  Boolean(textOf(node) || entries(node).length || items(node).length);

function reportOwnFields(format: string, prefix: '' | '/', node: Node | undefined, lose: Lose): void {
  const paths = (OWN_FIELDS[format] ?? []).filter((path) => path.startsWith('/') === (prefix === '/'));
  const filled = paths
    .map((path) => path.slice(prefix.length))
    .filter((path) => isFilled(get(node, ...path.split('.'))));
  for (const path of filled) lose('metadata', '', `${OWN_FIELD}${path}`);
}

const keepsOwnFields = (cassette: Cassette, target: Target): boolean =>
  target.id === 'reel' && comesFrom({ cassette }, 'reel');

export function reportDetails(call: Call, target: Target): void {
  const { interaction, cassette, lose } = call;
  for (const [detail, pointer, words, isPresent] of DETAILS) {
    if (!target.keeps.includes(detail) && isPresent(interaction))
      lose('metadata', pointer, `${target.recorder} stores no ${words}`);
  }
  if (target.keeps.includes('recordedAt') && !interaction.recordedAt())
    lose('metadata', '', 'the source gives no time of recording, so 1 January 1970 stands in');
  if (interaction.protocol === 'http' && call.method !== interaction.method)
    lose('metadata', '/request/method', 'GET stands in where any method matched');
  if (interaction.protocol === 'websocket') {
    const message = "the usual GET and 101 stand in for a WebSocket's handshake";
    if (interaction.method === undefined) lose('metadata', '/request/method', message);
    if (interaction.status === undefined) lose('metadata', '/response/status', message);
  }
  for (const part of interaction.patterns.filter((pattern) => pattern === 'query' || pattern === 'headers'))
    lose('metadata', `/request/${part}`, `patterns for the ${part} are left out`);
  if (!keepsOwnFields(cassette, target)) reportOwnFields(cassette.recorder.id, '', interaction.stored.node, lose);
}

export function reportFileDetails(cassette: Cassette, target: Target, lose: Lose): void {
  const { recorder, document } = cassette;
  if (!keepsOwnFields(cassette, target)) reportOwnFields(recorder.id, '/', document.roots[0], lose);
  const isStray = (line: Node): boolean => !has(line, '_meta') && !has(line, 'provider', 'request', 'response');
  if (recorder.id === 'reel' && document.roots.some(isStray))
    lose('interaction', '', 'a line lacks its provider, request or response');
  if (document.comments.length > 0) lose('metadata', '', 'comments are left out');
  if (recorder.id === 'ruby-vcr' && target.id !== 'ruby-vcr' && document.text.includes('<%='))
    lose('metadata', '', 'ERB is copied as text and will not be run');
  if (recorder.id === 'ruby-vcr' && target.id === 'ruby-vcr' && /<%=[^%\n]*["\\][^%\n]*%>/.test(document.text))
    lose('metadata', '', 'quotes and backslashes inside ERB tags are now escaped; undo that if the tags are run');
  if (recorder.id === 'filmreel' && /(?<!\\)\$\{\w+\}/.test(document.text))
    lose('metadata', '', 'cut variables stay as placeholders, and the cut file is not read');
}
