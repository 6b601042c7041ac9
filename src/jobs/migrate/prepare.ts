import { STATUS_CODES } from 'node:http';
import { has } from '../../document/node.js';
import type { Cassette } from '../../model/cassette.js';
import { ownFieldsOfFile } from '../../model/fields.js';
import type { Interaction } from '../../model/interaction.js';
import { interactionsOf } from '../../model/interaction.js';
import { EVENT_OFFSETS } from '../../model/reading.js';
import type { Call, Lose, LossLog, Side, SideName } from '../../recorders/writing/call.js';
import { OWN_FIELD, protocolSpoken, URL_IS_PATTERN } from '../../recorders/writing/call.js';
import type { Detail, FileType, Target, WriteSettings } from '../../recorders/writing/writer.js';
import { isFor, sourceTraits } from '../../recorders/writing/writer.js';
import { fitCall } from './fit.js';
import { keepsOwnFields, reportUnread, restoreFromLists } from './unread.js';

export const PROTOCOLS = { http: 'HTTP requests', grpc: 'gRPC calls', websocket: 'WebSocket sessions' };

const SWITCHING_PROTOCOLS = 101;

/** Why the target cannot hold the interaction at all. */
function refusal(interaction: Interaction, cassette: Cassette, target: Target, type: FileType): string | undefined {
  const { url, status, error, patterns } = interaction;
  const { recorder, protocols, holdsFailures, isArchive } = target;
  const protocol = protocolSpoken(interaction);
  if (!protocols.includes(protocol)) return `${recorder} cannot hold ${PROTOCOLS[protocol]}`;
  if (!isArchive && protocol === 'http' && /^(?!https?:)[a-z][a-z+.-]*:(?!\d)/i.test(url))
    return `${recorder} cannot hold URLs other than http and https`;
  // A pattern with no wildcard in it stands for one URL.
  if (patterns.includes('URL') && !/^\/[\w/.%=&~-]*$/.test(url)) return URL_IS_PATTERN;
  const bySource = sourceTraits(cassette).refusal?.(interaction);
  if (bySource) return bySource;
  if (error !== undefined) return holdsFailures ? undefined : `${recorder} cannot hold a request that got no response`;
  if (typeof status !== 'number' && protocol !== 'websocket') return 'the source gives no status code';
  return target.refusal?.(interaction, type);
}

function toSide(interaction: Interaction, name: SideName): Side {
  const message = interaction[name];
  const { stored, compression, missing } = message.payload();
  const isPattern = name === 'request' && interaction.patterns.includes('body');
  return {
    ...message,
    name,
    headers: message.headerList(),
    bytes: isPattern ? Buffer.alloc(0) : stored,
    isCompressed: compression.length > 0,
    isUnknown: isPattern || missing !== undefined,
  };
}

export function toCall(interaction: Interaction, cassette: Cassette, isNative: boolean, lose: Lose): Call {
  const { method, protocol } = interaction;
  const status =
    typeof interaction.status === 'number' ? interaction.status : protocol === 'websocket' ? SWITCHING_PROTOCOLS : 0;
  const request = toSide(interaction, 'request');
  return {
    ...interaction,
    cassette,
    isNative,
    method: !method || method === 'ANY' ? 'GET' : method,
    status,
    reason: interaction.reason ?? (protocol === 'grpc' ? '' : (STATUS_CODES[status] ?? '')),
    // A fixed time, so that converting twice gives the same file.
    recordedAt: interaction.recordedAt() ?? new Date(0),
    request,
    response: toSide(interaction, 'response'),
    lacksBody: request.isUnknown,
    lose,
  };
}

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
    ({ stored, response }) =>
      (stored.response.events?.length || has(stored.node, EVENT_OFFSETS)) &&
      response.events().some(({ offsetMs }) => offsetMs),
  ],
];

function reportDetails(interaction: Interaction, call: Call, target: Target): void {
  const { lose } = call;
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
}

function reportFileLosses(cassette: Cassette, target: Target, lose: Lose): void {
  const { document } = cassette;
  if (!keepsOwnFields(cassette, target))
    for (const path of ownFieldsOfFile(document.roots[0], cassette.recorder.fields))
      lose('metadata', '', OWN_FIELD + path);
  if (document.comments.length > 0) lose('metadata', '', 'comments are left out');
  sourceTraits(cassette).reportLosses?.(document, lose, isFor(cassette, target));
}

/** The interactions that the target can hold, numbered through all the cassettes and made ready for it. The rest go in the log. */
export function prepareCalls(cassettes: Cassette[], target: Target, settings: WriteSettings, log: LossLog): Call[] {
  for (const cassette of cassettes) reportFileLosses(cassette, target, log.at());
  const all = cassettes.flatMap((cassette) =>
    interactionsOf(cassette).map((interaction) => ({ cassette, interaction })),
  );
  const calls = all.flatMap(({ cassette, interaction }, index) => {
    const why = refusal(interaction, cassette, target, settings);
    if (why) {
      log.at(index)('interaction', '', why);
      return [];
    }
    const call = toCall({ ...interaction, index }, cassette, isFor(cassette, target), log.at(index));
    restoreFromLists(call);
    fitCall(call, target, settings);
    reportDetails(interaction, call, target);
    reportUnread(call, target);
    return call;
  });
  return target.order?.(calls) ?? calls;
}
