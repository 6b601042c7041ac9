import { basename, dirname, join } from 'node:path';
import { get, textOf } from '../../document/node.js';
import { amountOf } from '../../model/stored-values.js';
import { harEntry, harRequest, harResponse } from '../har/write.js';
import type { Call } from '../writing/call.js';
import { headerOf } from '../writing/headers.js';
import type { Fields } from '../writing/serialise.js';
import { jsonFile } from '../writing/serialise.js';
import type { HashablePart, Writer, WriteSettings } from '../writing/writer.js';
import { JSON_FILE, lacksQuery, when } from '../writing/writer.js';
import { pollyId } from './id.js';

/** JSON that was stored parsed has lost the spacing that a hash depends on. */
const lacksBytes = (call: Call): boolean => call.lacksBody || call.request.payload().rebuilt === true;

/** Headers are left out unless asked for: no other client sends the same ones, and a hash cannot be loosened later. */
function partsToHash(calls: Call[], { hashedParts }: WriteSettings): HashablePart[] {
  if (hashedParts) return hashedParts;
  return [
    'method',
    'url',
    ...(calls.some(lacksQuery) ? [] : (['query'] as const)),
    ...(calls.some(lacksBytes) ? [] : (['body'] as const)),
  ];
}

/** A stored hash was taken of the live request, with the project's own settings. */
const keepsItsId = (call: Call, { hashedParts }: WriteSettings): boolean => call.isNative && !hashedParts;

function responseOf(call: Call): Fields {
  const { response } = call;
  // Under any Content-Encoding, the Node adapter parses the text as a list of chunks.
  const isChunks = headerOf(response, 'content-encoding') && response.bytes.length > 0;
  const content = isChunks
    ? { text: JSON.stringify([response.bytes.toString('base64')]), encoding: 'base64' }
    : undefined;
  const headers = response.headers.map(([name, value]) => ({
    _fromType: /^set-cookie$/i.test(name) ? 'array' : undefined,
    name: name.toLowerCase(),
    value,
  }));
  return { ...harResponse(call, content), headers };
}

function toEntries(calls: Call[], settings: WriteSettings): Fields[] {
  const parts = partsToHash(calls, settings);
  const counts = new Map<string, number>();
  return calls.map((call) => {
    const stored = keepsItsId(call, settings) ? call.stored.node : undefined;
    const _id = textOf(get(stored, '_id')) ?? pollyId({ ...call.request, method: call.method, url: call.url }, parts);
    const _order = amountOf(get(stored, '_order')) ?? counts.get(_id) ?? 0;
    counts.set(_id, _order + 1);
    return { _id, _order, ...harEntry(call, harRequest(call), responseOf(call)) };
  });
}

/** The folder that Polly looks in for a recording of this name: a slug, and the name's 32-bit FNV-1a hash. */
function pollyFolder(name: string): string {
  const hash = String(Buffer.from(name).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0);
  const slug = name.replace(/\W+/g, ' ').trim().replaceAll(' ', '-');
  return `${slug.slice(0, 99 - hash.length)}_${hash}`;
}

const recordingNameAt = (file: string): string | undefined =>
  /^recording(?:\.har)?(?:\.json|\.ya?ml|\.zip)?(?:\.gz)?$/.test(basename(file)) && /_\d+$/.test(dirname(file))
    ? basename(dirname(file)).replace(/_\d+$/, '') || 'recording'
    : undefined;

export const pollyWriter: Writer = {
  recorder: 'Polly',
  rank: 7,
  extensions: { '.har': JSON_FILE },
  alsoWrites: { '.json': JSON_FILE },
  protocols: ['http'],
  keeps: ['reason', 'version', 'duration', 'recordedAt', 'userinfo', 'fragment'],
  bypassesDecompression: 'fetch or XMLHttpRequest',
  holdsCompressed: () => true,
  needsLatin1Headers: true,
  runsOnNode: true,
  takesHashedParts: true,
  numbering: { key: '_order', within: '_id' },
  pathFor: (name) => join(pollyFolder(name), 'recording.har'),
  nameAt: recordingNameAt,
  write(calls, settings) {
    const [first] = calls;
    const _recordingName = textOf(get(first?.cassette.document.roots[0], 'log', '_recordingName')) ?? settings.name;
    const creator = { comment: 'persister:fs', name: 'Polly.JS', version: '6.0.6' };
    return jsonFile({
      log: { _recordingName, creator, entries: toEntries(calls, settings), pages: [], version: '1.2' },
    });
  },
  advise(calls, settings) {
    const parts = partsToHash(calls, settings);
    const off = (['method', 'headers', 'body', 'url'] as const).flatMap((part) =>
      parts.includes(part) ? [] : `${part}: false`,
    );
    if (parts.includes('url') && !parts.includes('query')) off.push('url: { query: false }');
    return when(
      off.length > 0 && !calls.every((call) => keepsItsId(call, settings)),
      `finds an entry by a hash, here of: ${parts.join(', ')} (--polly-match picks others). Add to its configuration:`,
      `matchRequestsBy: { ${off.join(', ')} }`,
    );
  },
};
