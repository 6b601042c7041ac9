import { isIP } from 'node:net';
import { DEFAULT_PORTS, portOf, splitHost } from '../../codecs/url-text.js';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { bytesOf, stringOf } from '../../document/scalar-text.js';
import { TNETSTRING_START } from '../../document/tnetstring.js';
import { newScalar } from '../../document/tree-edit.js';
import { headerField, headerText } from '../../model/headers.js';
import { pairsOf } from '../../model/pairs.js';
import type { Frame, MessageReading, Reading } from '../../model/reading.js';
import type { Measure, NodeHint, StoredInteraction, StoredMessage } from '../../model/stored.js';
import { amountOf, isTrue } from '../../model/stored-values.js';
import { comparing, type Ignoring } from '../matching.js';
import type { Convertible } from '../writing/writer.js';

const typeOf = (flow: Node | undefined): string => textOf(get(flow, 'type')) ?? 'http';

interface StoredFrame {
  sent: boolean;
  isText: boolean;
  content: Node | undefined;
  seconds: number | undefined;
}

/** A WebSocket message starts with its opcode. One of TCP or UDP has none. Before version 7, a socket was its own flow. */
function framesOf(flow: Node | undefined): StoredFrame[] {
  const hasOpcode = typeOf(flow) === 'http' || typeOf(flow) === 'websocket';
  return items(get(flow, 'websocket', 'messages') ?? get(flow, 'messages')).map((message) => {
    const [fromClient, content, time] = items(message).slice(Number(hasOpcode));
    const isText = hasOpcode && textOf(items(message)[0]) === '1';
    return { sent: isTrue(fromClient), isText, content, seconds: amountOf(time) };
  });
}

function toMessage(flow: Node, side: 'request' | 'response'): StoredMessage {
  const node = get(flow, side);
  const frames = framesOf(flow).filter(({ sent }) => sent === (side === 'request'));
  return {
    node: node?.kind === 'map' ? node : undefined,
    headers: get(node, 'headers'),
    otherHeaders: [get(node, 'trailers')],
    bodies: [get(node, 'content') ?? get(node, 'body')],
    events: frames.map(({ content }) => content),
  };
}

/** A flow that was edited in mitmproxy keeps the request and the response that it first had. */
const backedUp = (flow: Node): StoredMessage[] => {
  const backup = get(flow, 'backup');
  return backup?.kind === 'map' ? [toMessage(backup, 'request'), toMessage(backup, 'response')] : [];
};

function lengthOf({ headers, bodies: [body] }: StoredMessage): Measure[] {
  const digits = headerField(headers, 'content-length')?.scalar;
  if (!digits || body?.kind !== 'scalar') return [];
  const encoding = body.type === 'bytes' ? 'latin1' : 'utf8';
  return [{ node: { ...digits, type: 'number' }, values: (text) => [Buffer.byteLength(text(body), encoding)] }];
}

const bodyHint = ({ headers, bodies: [body] }: StoredMessage): NodeHint => [
  body,
  {
    name: undefined,
    role: 'body',
    contentType: headerText(headers, 'content-type'),
    contentEncoding: headerText(headers, 'content-encoding'),
  },
];

function hintsOf(flow: Node): NodeHint[] {
  const isRaw = /^(?:tcp|udp)$/.test(typeOf(flow));
  const [user, password] = items(get(flow, 'metadata', 'proxyauth'));
  return [
    [user, { name: 'user' }],
    [password, { name: 'password' }],
    ...backedUp(flow).map(bodyHint),
    // As in `reverse:https://host:443@8080`, where 443 is no password.
    [get(flow, 'client_conn', 'proxy_mode'), { declared: 'plain' }],
    // The protocol is unknown, and may count its own bytes.
    ...(isRaw ? framesOf(flow) : []).map(({ content }): NodeHint => [content, { fixedLength: true }]),
  ];
}

/** A transparent proxy stores the address that the client connected to, and the name is then only in the request. */
function originOf(request: Node | undefined): string {
  const [scheme = 'http', host = '', port, authority] = ['scheme', 'host', 'port', 'authority'].map((key) =>
    stringOf(get(request, key)),
  );
  const named = authority || pairsOf(get(request, 'headers')).find(([name]) => /^host$/i.test(name))?.[1];
  const hostname = isIP(host) && named ? splitHost(named).hostname : isIP(host) === 6 ? `[${host}]` : host;
  return `${scheme}://${hostname}${port && port !== DEFAULT_PORTS[scheme] ? `:${port}` : ''}`;
}

function toInteraction(node: Node): StoredInteraction {
  const request = get(node, 'request');
  const [scheme, host, port, path, authority] = ['scheme', 'host', 'port', 'path', 'authority'].map((key) =>
    get(request, key),
  );
  const started = new Date(amountOf(get(request, 'timestamp_start'), 1000) ?? Number.NaN).toJSON();
  return {
    node,
    method: textOf(get(request, 'method')),
    url: path ? [originOf(request), path] : [],
    status: get(node, 'response', 'status_code') ?? get(node, 'response', 'code'),
    recordedAt: started ? newScalar(started) : undefined,
    request: {
      ...toMessage(node, 'request'),
      spellUrl: (url) => [
        [url.host ? scheme : undefined, url.scheme.replace(/^ws/, 'http')],
        [url.host ? host : undefined, url.hostname],
        [url.host ? port : undefined, portOf(url)],
        [url.host && textOf(authority) ? authority : undefined, url.host],
        [path, url.rest],
      ],
    },
    response: toMessage(node, 'response'),
    measures: () => backedUp(node).flatMap(lengthOf),
    hints: hintsOf(node),
  };
}

function readMessage({ node, bodies: [body] }: StoredMessage): MessageReading {
  const oldVersion = items(get(node, 'httpversion')).map(textOf).join('.');
  const isStreamed = body !== undefined && textOf(body) === undefined;
  return {
    version: textOf(get(node, 'http_version')) ?? (oldVersion ? `HTTP/${oldVersion}` : undefined),
    trailers: get(node, 'trailers'),
    body: () =>
      isStreamed ? { missing: 'mitmproxy streamed it without saving it' } : body && { bytes: bytesOf(body) },
  };
}

function read({ node, request, response, url: [origin, path] }: StoredInteraction): Reading {
  const started = amountOf(get(request.node, 'timestamp_start'));
  const sinceStart = (seconds: number | undefined): number | undefined =>
    started === undefined || seconds === undefined ? undefined : Math.max(0, Math.round((seconds - started) * 1000));
  const toFrame = ({ sent, isText, content, seconds }: StoredFrame): Frame => ({
    sent,
    data: isText ? (stringOf(content) ?? '') : bytesOf(content),
    offsetMs: sinceStart(seconds),
  });
  const hasFrames = has(get(node, 'websocket'), 'messages') || has(node, 'messages');
  const frames = hasFrames ? (): Frame[] => framesOf(node).map(toFrame) : undefined;
  if (typeof origin !== 'string' || typeof path !== 'object') {
    const address = get(node, 'server_conn', 'address');
    const hostAndPort = items(get(address, 'address') ?? address).slice(0, 2);
    return { url: `${typeOf(node)}://${hostAndPort.map(stringOf).join(':')}`, frames };
  }

  return {
    url: (frames ? origin.replace(/^http/, 'ws') : origin) + stringOf(path),
    reason: stringOf(get(response.node, 'reason') ?? get(response.node, 'msg')),
    error: response.node ? undefined : (stringOf(get(node, 'error', 'msg')) ?? 'no response was saved'),
    firstByteMs: sinceStart(amountOf(get(response.node, 'timestamp_start'))),
    durationMs: sinceStart(amountOf(get(response.node, 'timestamp_end'))),
    frames,
    request: readMessage(request),
    response: readMessage(response),
  };
}

const IGNORE_PARAMETERS: Ignoring = {
  part: 'query',
  message: () => 'compares the query in server replay. Add to its options:',
  fix: (edits) => [...new Set(edits.map(({ name }) => `--set server_replay_ignore_params=${name}`))].sort(),
};

export const mitmproxy: Convertible = {
  id: 'mitmproxy',
  wasGuessed: true,
  matcher: comparing('mitmproxy', ['path', 'query', 'body'], IGNORE_PARAMETERS),
  whenEmpty: 'no lines',
  recognise: ({ syntax, roots }) => syntax.name === 'tnetstring' && roots.some((root) => has(root, 'version')),
  interactions: ({ roots }) => roots.map(toInteraction),
  read,
  fields: {
    read: [
      ...['scheme', 'host', 'port'].map((key) => `request.${key}`),
      ...['http_version', 'httpversion', 'reason', 'msg', 'trailers'].map((key) => `re*.${key}`),
      ...['error.msg', 'messages', 'websocket.messages'],
    ],
    copies: ['request.authority', 'request.first_line_format', 'request.form_*'],
    bookkeeping: [
      ...['id', 'type', 'version', 'mode', 'marked', 'intercepted', '*_conn', 'is_replay', 'timestamp*'],
      ...['*.timestamp*', 're*.is_replay', 'request.sticky*', 'websocket.closed_by_client'],
    ],
    own: ['comment', 'metadata', 'backup', 'websocket.close_code', 'websocket.close_reason'],
  },
  signs: { word: TNETSTRING_START.source, start: TNETSTRING_START },
  asSource: {
    refusal: ({ stored: { node } }) => (typeOf(node) === 'http' ? undefined : 'the flow is not an HTTP request'),
  },
};
