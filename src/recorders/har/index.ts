import { isAscii, isUtf8 } from 'node:buffer';
import { dirname } from 'node:path';
import { get, has, items, type Node, textOf } from '../../document/node.js';
import { bytesOf, stringOf } from '../../document/scalar-text.js';
import type { FieldAccount } from '../../model/fields.js';
import { answerHasBody } from '../../model/headers.js';
import { pairsOf } from '../../model/pairs.js';
import type { Frame, Header, MessageReading, Reading, StoredBody } from '../../model/reading.js';
import type { Recorder } from '../../model/recorder.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import { amountOf, decoded, formBody, isTrue, plainBody } from '../../model/stored-values.js';
import type { Call, Side } from '../writing/call.js';
import { decompressing, removing, replacingBody } from '../writing/decompress.js';
import { headerOf } from '../writing/headers.js';
import type { Convertible, SourceTraits } from '../writing/writer.js';
import { harSizes } from './sizes.js';
import { harWriter } from './write.js';

/** Chrome and Playwright keep a socket's frames in the entry, and Chrome the events of an EventSource too. */
function framesOf(entry: Node, direction: string): (Node | undefined)[] {
  const frames = items(get(entry, '_webSocketMessages')).filter((frame) => textOf(get(frame, 'type')) === direction);
  const events = direction === 'receive' ? items(get(entry, '_eventSourceMessages')) : [];
  return [...frames, ...events].map((frame) => get(frame, 'data'));
}

/** Sourcegraph Cody's persister adds `textJSON` and `textDecoded`. */
const toMessage = (node: Node | undefined, content: Node | undefined): StoredMessage => ({
  node,
  headers: get(node, 'headers'),
  bodies: ['text', 'textJSON', 'textDecoded'].map((key) => get(content, key)),
  bodyFile: get(content, '_file'),
  lengths: [get(node, 'bodySize'), get(content, 'size')],
  pairLists: { query: [get(node, 'queryString')], form: [get(content, 'params')], cookies: [get(node, 'cookies')] },
});

function toInteraction(entry: Node): StoredInteraction {
  const request = get(entry, 'request');
  const response = get(entry, 'response');
  return {
    node: entry,
    method: textOf(get(request, 'method')),
    url: [get(request, 'url')],
    status: get(response, 'status'),
    recordedAt: get(entry, 'startedDateTime'),
    request: { ...toMessage(request, get(request, 'postData')), events: framesOf(entry, 'send') },
    response: { ...toMessage(response, get(response, 'content')), events: framesOf(entry, 'receive') },
    measures: () => harSizes(request, response),
    hints: [
      [get(request, 'queryString'), { path: ['request', 'query'] }],
      [get(request, 'postData', 'params'), { path: ['request', 'body'], name: 'form' }],
    ],
  };
}

const HAR_FIELDS: FieldAccount = {
  read: [
    'time',
    '_webSocketMessages',
    '_eventSourceMessages',
    '*.httpVersion',
    'request.postData.mimeType',
    'request.postData.params',
    'request.postData.*encoding',
    'request.postData._isBinary',
    'response.statusText',
    'response._error',
    'response._failureText',
    'response.content.mimeType',
    'response.content.encoding',
    'response.content._isBinary',
  ],
  copies: ['response.redirectURL', 'request.postData.mimeType', 'request.postData.params', 'response.content.mimeType'],
  measured: [
    'timings',
    'serverIPAddress',
    'pageref',
    'comment',
    'cache',
    '_initiator',
    '_securityDetails',
    '/log.pages',
  ],
  // Custom fields start with an underscore.
  bookkeeping: [
    'time',
    'response.content.encoding',
    '/log.version',
    '/log.creator',
    '/log.browser',
    '/log.pages',
    '/log._*',
    '_*',
    'connection',
    '*._*',
    '*.headersSize',
    '*.comment',
    'response.content.comment',
    'request.postData.comment',
    'request.postData._*',
    'response.from*',
    'response.content._*',
    'response.content.compression',
  ],
};

export const HAR_TRAITS: SourceTraits = {
  mayOmitBodies: true,
  decompress: decompressing((response, text) => [
    ...replacingBody(response, text),
    ...removing(...['encoding', '_isBinary', 'compression'].map((key) => get(response.node, 'content', key))),
  ]),
};

/** A browser decodes a text before it saves it, so the charset that the header names no longer fits. */
export function fitCharset(call: Call, side: Side): void {
  const declared = /charset=(?!"?utf-?8)"?[\w-]+"?/i;
  const isDecoded = side.name === 'response' && !isAscii(side.bytes) && isUtf8(side.bytes);
  if (!isDecoded || !declared.test(headerOf(side, 'content-type') ?? '')) return;
  call.lose(
    'metadata',
    '/response/headers/content-type',
    'the charset becomes UTF-8, in which the HAR file holds the text',
  );
  side.headers = side.headers.map(([name, value]) => [
    name,
    /^content-type$/i.test(name) ? value.replace(declared, 'charset=utf-8') : value,
  ]);
}

export function harDialect(id: string, creator: RegExp): Recorder {
  return {
    id,
    recognise({ roots: [root] }) {
      const log = get(root, 'log');
      const isHar = has(log, 'creator', 'entries') || items(get(log, 'entries')).some((entry) => has(entry, 'request'));
      return isHar && creator.test(textOf(get(log, 'creator', 'name')) ?? '');
    },
    interactions: ({ roots }) => roots.flatMap((root) => items(get(root, 'log', 'entries')).map(toInteraction)),
    read: readHarEntry,
    fields: HAR_FIELDS,
    bodyFiles: {
      places: (name, folder) => [{ root: folder, name }],
      owners: (file) => [{ folder: dirname(file), name: /\.har(?:\.json)?$/i }],
    },
  };
}

function bodyOf(message: StoredMessage, content: Node | undefined, expectsBody: boolean): StoredBody | undefined {
  const text = get(content, 'text');

  if (textOf(text)) {
    const isBase64 = textOf(get(content, 'encoding') ?? get(content, '_encoding')) === 'base64';
    if (isBase64) return { bytes: decoded(text, 'base64') };
    return { bytes: isTrue(get(content, '_isBinary')) ? decoded(text, 'hex') : bytesOf(text) };
  }
  const other =
    plainBody(get(content, 'textJSON') ?? get(content, 'textDecoded')) ??
    formBody(get(content, 'params'), textOf(get(content, 'mimeType')));
  const size = amountOf(get(content, 'size') ?? get(message.node, 'bodySize')) ?? 0;
  const isUnmeasured = textOf(get(content, 'size')) === '-1' && expectsBody;
  const isLeftOut = (size > 0 || isUnmeasured) && (text === undefined || has(content, 'params'));
  return other ?? (isLeftOut ? { missing: 'the HAR file was saved without it' } : undefined);
}

/** Browsers join the values of a repeated header with line breaks. */
const splitRepeats = (headers: Header[]): Header[] =>
  headers.flatMap(([name, value]) => value.split(/\r?\n/).map((line): Header => [name, line]));

function versionOf(text: string | undefined): string | undefined {
  const number = /^(?:HTTP\/|h)(\d(?:\.\d)?)/i.exec(text ?? '')?.[1];
  return number && `HTTP/${number}`;
}

function readFrames(entry: Node | undefined): Frame[] {
  const started = Date.parse(textOf(get(entry, 'startedDateTime')) ?? '');
  return items(get(entry, '_webSocketMessages')).map((frame) => {
    const offset = (amountOf(get(frame, 'time'), 1000) ?? Number.NaN) - started;
    const data = get(frame, 'data');
    return {
      sent: textOf(get(frame, 'type')) === 'send',
      data: textOf(get(frame, 'opcode')) === '2' ? decoded(data, 'base64') : (textOf(data) ?? ''),
      offsetMs: offset >= 0 ? Math.round(offset) : undefined,
    };
  });
}

export function readHarEntry({ node, method, request, response, status }: StoredInteraction): Reading {
  const readMessage = (message: StoredMessage, key: string): MessageReading => ({
    version: versionOf(textOf(get(message.node, 'httpVersion'))),
    headers: () => splitRepeats(pairsOf(message.headers)),

    contentType: textOf(get(message.node, key, 'mimeType'))?.match(/^[\w.+-]+\/.*/)?.[0],
    body: (header) =>
      bodyOf(message, get(message.node, key), answerHasBody(method, amountOf(status) ?? 0, header('content-length'))),
  });
  const failure = stringOf(get(response.node, '_error') ?? get(response.node, '_failureText'));
  const wait = amountOf(get(node, 'timings', 'wait'));
  const events = textOf(get(response.node, 'content', 'text')) ? [] : items(get(node, '_eventSourceMessages'));
  return {
    reason: stringOf(get(response.node, 'statusText')),
    error: (amountOf(status) ?? 0) < 100 ? failure || 'no response' : undefined,
    durationMs: amountOf(get(node, 'time')),
    firstByteMs: wait,
    frames: has(node, '_webSocketMessages') ? () => readFrames(node) : undefined,
    request: readMessage(request, 'postData'),
    response: {
      ...readMessage(response, 'content'),
      events: () =>
        events.map((event) => ({
          data: textOf(get(event, 'data')) ?? '',
          name: textOf(get(event, 'eventName'))?.replace(/^message$/, '') || undefined,
          id: textOf(get(event, 'eventId')) || undefined,
        })),
    },
  };
}

/** A browser's or a proxy's export, which nothing replays. */
export const har: Convertible = {
  ...harDialect('har', /^/),
  endings: ['.har', '.har.json', '.har.yaml', '.har.yml', '.har.zip'],
  signs: {
    word: '^\\s*\\{\\s*"log"|^log:',
    json: /^\s*\{\s*"log": ?\{[\s\S]*"(?:creator|entries|_recordingName)"/,
    start: /^log:\s+(?:_recordingName|creator|entries):/,
  },
  asSource: { ...HAR_TRAITS, fitHeaders: fitCharset },
  writer: harWriter,
};
