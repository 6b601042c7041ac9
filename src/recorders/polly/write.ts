import { get, textOf } from '../../document/node.js';
import { amountOf } from '../../model/stored-values.js';
import { harEntry, harRequest, harResponse } from '../har/write.js';
import { type Call, comesFrom } from '../writing/call.js';
import type { PollyPart } from '../writing/choices.js';
import { lacksBody, lacksQuery, when } from '../writing/gaps.js';
import { headerOf } from '../writing/headers.js';
import { JSON_FILE, type Target, type WriteSettings } from '../writing/target.js';
import { type Fields, jsonFile } from '../writing/write-json.js';
import { pollyId } from './id.js';

/** JSON that was stored parsed has lost the spacing that a hash depends on. */
const lacksBytes = (call: Call): boolean => lacksBody(call) || call.interaction.request.payload().rebuilt === true;

/** Headers are left out unless asked for: no other client sends the same ones, and a hash cannot be loosened later. */
function hashedParts(calls: Call[], { pollyMatch }: WriteSettings): PollyPart[] {
  if (pollyMatch) return pollyMatch;
  return [
    'method',
    'url',
    ...(calls.some(lacksQuery) ? [] : (['query'] as const)),
    ...(calls.some(lacksBytes) ? [] : (['body'] as const)),
  ];
}

/** A stored hash was taken of the live request, with the project's own settings. */
const keepsItsId = (call: Call, { pollyMatch }: WriteSettings): boolean => comesFrom(call, 'polly') && !pollyMatch;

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
  const parts = hashedParts(calls, settings);
  const counts = new Map<string, number>();
  return calls.map((call) => {
    const stored = keepsItsId(call, settings) ? call.interaction.stored.node : undefined;
    const _id = textOf(get(stored, '_id')) ?? pollyId(call, parts);
    const _order = amountOf(get(stored, '_order')) ?? counts.get(_id) ?? 0;
    counts.set(_id, _order + 1);
    return { _id, _order, ...harEntry(call, harRequest(call), responseOf(call)) };
  });
}

export const polly: Target = {
  id: 'polly',
  recorder: 'Polly',
  extensions: { '.har': JSON_FILE },
  alsoWrites: { '.json': JSON_FILE },
  protocols: ['http'],
  keeps: ['reason', 'version', 'duration', 'recordedAt', 'userinfo', 'fragment'],
  bypassesDecompression: 'fetch or XMLHttpRequest',
  holdsCompressed: () => true,
  write(calls, settings) {
    const [first] = calls;
    const _recordingName = textOf(get(first?.cassette.document.roots[0], 'log', '_recordingName')) ?? settings.name;
    const creator = { comment: 'persister:fs', name: 'Polly.JS', version: '6.0.6' };
    return jsonFile({
      log: { _recordingName, creator, entries: toEntries(calls, settings), pages: [], version: '1.2' },
    });
  },
  advise(calls, settings) {
    const parts = hashedParts(calls, settings);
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
