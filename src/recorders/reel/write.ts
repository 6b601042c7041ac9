import { isUtf8 } from 'node:buffer';
import { sseText } from '../../codecs/sse.js';
import { splitUrl } from '../../codecs/url-text.js';
import type { Document } from '../../document/document.js';
import { groupBy } from '../../document/group.js';
import type { Writable } from '../../document/json-text.js';
import { jsonText, Parsed, writeJson } from '../../document/json-text.js';
import { entries, get, has, textOf } from '../../document/node.js';
import { applySplices } from '../../document/splice.js';
import type { Call, Side } from '../writing/call.js';
import { dropHeaders, grouped, headerOf } from '../writing/headers.js';
import { treeOf } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, when } from '../writing/writer.js';
import { isDocumentedShape } from './documented.js';
import { reelFingerprint, routeOf } from './fingerprint.js';

const RAW = '__reel_raw_base64__';

/** Reel replays a stored string without its quotes, and null as nothing. */
function parsed(content: Buffer | string): Parsed | undefined {
  const tree = treeOf(content);
  return tree && tree.node.kind !== 'scalar' && !has(tree.node, RAW) ? tree : undefined;
}

function reportSpacing(call: Call, tree: Parsed | undefined, text: string): void {
  if (tree && !call.isNative && jsonText(tree.node, true) !== text)
    call.lose('metadata', '/response/body', 'Reel replays JSON with the same values but its own spacing');
}

function bodyOf(call: Call, { name, bytes }: Side): Writable {
  const tree = parsed(bytes);
  if (name === 'response') reportSpacing(call, tree, bytes.toString());
  return tree ?? (bytes.length > 0 ? { [RAW]: bytes } : null);
}

/** Chunks have no place for a line that is no field, or for an event without data. */
const holdsMoreThanEvents = (text: string): boolean =>
  text
    .replace(/\r\n?/g, '\n')
    .split('\n\n')
    .some(
      (block) => /^(?!(?:data|event|id|retry|):)./m.test(block) || (/^event:/m.test(block) && !/^data:/m.test(block)),
    );

function chunksOf(call: Call): Writable[] | undefined {
  const { response, lose } = call;
  const isStream =
    /text\/event-stream/i.test(headerOf(response, 'content-type') ?? 'text/event-stream') && isUtf8(response.bytes);
  const events = isStream ? response.events() : [];
  if (events.length === 0 || holdsMoreThanEvents(response.bytes.toString())) return undefined;
  if (sseText(events.map((event) => ({ ...event, id: undefined }))) !== response.bytes.toString())
    lose('metadata', '/response/body', "Reel keeps each event's name and data, but not ids, comments or line ends");
  return events.map(({ data, name, offsetMs = 0 }) => {
    const tree = parsed(data);
    reportSpacing(call, tree, data);
    return { data: tree ?? data, t_offset_ms: Math.round(offsetMs), event: name ?? null };
  });
}

/** Cookies cannot be joined by commas. Reel's server lower-cases names, so each goes under another spelling. */
function headersOf(call: Call): Writable {
  const own = ['content-length', 'content-encoding', 'transfer-encoding', 'connection', 'keep-alive'];
  dropHeaders(call, call.response, own, "response headers that Reel's server sets by itself are left out");
  const spelling = (name: string, at: number): string =>
    name.replace(/[a-z]/g, (letter, place: number) =>
      (at >> (place - Number(place > 3))) & 1 ? letter.toUpperCase() : letter,
    );
  const lists = [...grouped(call.response.headers, (name) => name.toLowerCase())];
  if (lists.some(([name, values]) => values.length > 1 && name !== 'set-cookie'))
    call.lose('metadata', '/response/headers', 'Reel joins the values of a repeated header with commas');
  return new Map(
    lists.flatMap(([name, values]): [string, string][] =>
      name === 'set-cookie' ? values.map((value, at) => [spelling(name, at), value]) : [[name, values.join(', ')]],
    ),
  );
}

function fingerprintOf(call: Call): string {
  const { adapter, path } = routeOf(call);
  const stored = call.isNative ? textOf(get(call.stored.request.node, 'fingerprint')) : undefined;
  return stored ?? reelFingerprint(adapter, path, call.request.bytes);
}

function reelLine(call: Call): string {
  const { provider, path } = routeOf(call);
  const { host, query } = splitUrl(call.url);
  if (host || query !== undefined || path !== call.url)
    call.lose('metadata', '/request/url', 'Reel stores the decoded path, with no host or query');
  if (call.request.headers.length > 0) call.lose('metadata', '/request/headers', 'Reel stores no request headers');
  const own = call.isNative ? call.stored.node : undefined;
  const chunks = chunksOf(call);
  const meta = new Map(entries(get(own, 'meta')).map(({ key, value }) => [key.text, new Parsed(value)]));
  const final = chunks && get(own, 'response', 'final');
  if (final) meta.set('final', new Parsed(final));
  return writeJson({
    schema_version: 1,
    id: textOf(get(own, 'id')) ?? `req_${String(call.index + 1).padStart(4, '0')}`,
    ts: textOf(get(own, 'ts')) ?? call.recordedAt.toISOString().replace(/\.\d+Z$/, '+00:00'),
    provider,
    request: { method: call.method, path, fingerprint: fingerprintOf(call), body: bodyOf(call, call.request) },
    response: {
      status: call.status,
      headers: headersOf(call),
      body: chunks ? null : bodyOf(call, call.response),
      stream_chunks: chunks ?? null,
    },
    meta,
  });
}

/** Each line stands alone, so those that Reel already loads keep their bytes. */
function upgradeLines(calls: Call[], document: Document): string {
  const { places } = document.syntax.layout(document.text, document);
  const splices = calls.flatMap((call) => {
    const { node } = call.stored;
    const place = node && isDocumentedShape(node) ? places.get(node) : undefined;
    return place ? { start: place.start, end: place.end, insert: reelLine(call) } : [];
  });
  return applySplices(document.text, splices);
}

const isShadowed = (alike: Call[]): boolean =>
  alike.some(({ response }) => !response.bytes.equals(alike[0]?.response.bytes ?? response.bytes));

export const reelWriter: Writer = {
  recorder: 'Reel',
  rank: 1,
  extensions: { '.jsonl': JSON_FILE, '.ndjson': JSON_FILE },
  protocols: ['http'],

  keeps: ['recordedAt', 'eventTimes', 'ownFields'],
  holdsCompressed: () => false,
  origin: 'never stored',
  needsContentType: ['response'],
  ignoresLength: true,
  needsLatin1Headers: true,
  isOutdated: isDocumentedShape,
  upgrade: upgradeLines,
  write(calls) {
    const settings = calls[0]?.isNative ? calls[0].cassette.document.roots.filter((root) => has(root, '_meta')) : [];
    return [...settings.map((root) => jsonText(root)), ...calls.map(reelLine)].map((line) => `${line}\n`).join('');
  },
  advise(calls) {
    const prefixed = new Set(
      calls
        .map(routeOf)
        .flatMap(({ needsPrefix, provider }) =>
          needsPrefix && /^(?:openai|anthropic|gemini)$/.test(provider) ? provider : [],
        ),
    );
    return [
      ...when(
        prefixed.size > 0,
        'does not route some of these paths by itself. Give the client this in place of the scheme and host:',
        ...Array.from(prefixed, (provider) => `http://127.0.0.1:7878/${provider}`),
      ),
      ...when(
        [...groupBy(calls, fingerprintOf).values()].some(isShadowed),
        'matches on the path and body alone and replays the last match, so some earlier responses are stored but never served.',
      ),
      ...when(
        calls.some(({ request }) => !isUtf8(request.bytes)),
        'fails on a request body that is not UTF-8, so such calls are stored but never served.',
      ),
      ...when(
        calls.some(({ lacksBody }) => lacksBody),
        'hashes the request body, which the source does not give for some calls. Record those again.',
      ),
    ];
  },
};
