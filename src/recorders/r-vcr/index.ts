import { basename, dirname, join } from 'node:path';
import { isBase64 } from '../../codecs/base64.js';
import { inflate, sniffCompression } from '../../document/compression.js';
import { get, has, type Node, textOf } from '../../document/node.js';
import { stringOf } from '../../document/scalar-text.js';
import { pairsOf } from '../../model/pairs.js';
import type { HeaderLookup, Reading, StoredBody } from '../../model/reading.js';
import type { Matcher } from '../../model/replay.js';
import type { StoredInteraction, StoredMessage } from '../../model/stored.js';
import { decoded, formBody } from '../../model/stored-values.js';
import { remedyFor, WHOLE_URL } from '../matching.js';
import {
  RUBY_FIELDS,
  recordedInteractions,
  recordedWith,
  rubyBody,
  rubyInteraction,
  wrappedText,
} from '../ruby-vcr/index.js';
import { decompressing } from '../writing/decompress.js';
import type { Convertible } from '../writing/writer.js';

function withOwnBodies(message: StoredMessage): StoredMessage {
  const body = get(message.node, 'body');
  if (/^(?:yes|true)$/i.test(textOf(get(body, 'file')) ?? ''))
    return { ...message, bodies: [], bodyFile: get(body, 'string') };
  const bodies = [...message.bodies, get(body, 'raw_gzip'), get(body, 'fields')];
  return { ...message, bodies, bodyFile: get(body, 'on_disk') };
}

function toInteraction(node: Node): StoredInteraction {
  const stored = rubyInteraction(node);
  return { ...stored, request: withOwnBodies(stored.request), response: withOwnBodies(stored.response) };
}

function readBody(message: StoredMessage, header: HeaderLookup): StoredBody | undefined {
  const body = get(message.node, 'body');
  if (textOf(get(body, 'raw_gzip'))) {
    const packed = decoded(get(body, 'raw_gzip'), 'base64');
    const bytes = inflate(sniffCompression(packed) ?? 'deflate', packed)?.data;
    return bytes ? { bytes } : { missing: 'its raw_gzip is damaged' };
  }
  const text = textOf(get(body, 'string'))?.trim() ?? '';
  // Early versions wrote base64 under `string` with no flag. No JSON, markup or image is itself valid base64.
  const isUnmarked =
    text.length >= 16 && /json|xml|html|^image|pdf|zip/i.test(header('content-type') ?? '') && isBase64(text);
  if (isUnmarked) return { bytes: Buffer.from(text, 'base64') };
  return formBody(get(body, 'fields'), header('content-type')) ?? rubyBody(message);
}

/** Version 1 keeps the status line among the headers. */
function read({ request, response }: StoredInteraction): Reading {
  const statusLine = /^(HTTP\/\S+) \d+ ?(.*)/.exec(textOf(get(response.headers, 'status')) ?? '');
  const status = get(response.node, 'status');
  return {
    reason: statusLine?.[2]?.trim() || stringOf(get(status, 'reason') ?? get(status, 'message')),
    request: { body: (header) => readBody(request, header) },
    response: {
      version: statusLine?.[1],
      headers: () => pairsOf(response.headers).filter(([name]) => !(statusLine && name === 'status')),
      body: (header) => readBody(response, header),
    },
  };
}

const matcher: Matcher = {
  recorder: 'R vcr',
  advise({ roots }) {
    // Version 2, which moved `recorded_with` to the root, stores headers and a body only if it compares them.
    const isSecond = has(roots[0], 'recorded_with');
    return (edit) => remedyFor(edit, isSecond ? [...WHOLE_URL, 'headers', 'body'] : WHOLE_URL);
  },
};

export const rVcr: Convertible = {
  id: 'r-vcr',
  matcher,
  recognise: ({ roots: [root] }) => recordedWith(root).includes('vcr/'),
  interactions: ({ roots }) => recordedInteractions(roots).map(toInteraction),
  read,
  bodyFiles: {
    // The path starts wherever the tests ran. Its last folder is in the cassettes' folder, or beside it.
    places(name, folder) {
      const tail = join(basename(dirname(name)), basename(name));
      return [folder, join(folder, '..')].map((root) => ({ root, name: tail }));
    },
    owners(file) {
      const name = /\.(?:ya?ml|json)$/i;
      const parent = join(file, '..', '..');
      if (dirname(file).endsWith('-files')) return [{ folder: parent, name }];
      return basename(dirname(file)) === 'files' ? [{ folder: join(parent, 'fixtures'), name }] : [];
    },
  },
  asSource: {
    swapsPlaceholders: true,
    decompress: decompressing(wrappedText('UTF-8')),
    complete(call) {
      // It leaves a request's body out unless it matches on it.
      call.lacksBody ||= !has(call.stored.request.node, 'body') && !/^(?:GET|HEAD)$/.test(call.method);
    },
  },
  fields: {
    ...RUBY_FIELDS,
    bookkeeping: [
      ...(RUBY_FIELDS.bookkeeping ?? []),
      'request.body.file',
      'response.body.file',
      'response.status.explanation',
      'response.status.category',
      'response.status.reason',
    ],
  },
};
