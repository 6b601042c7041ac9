import { canonical, mapAt, mapOf, type Tree, type TreeMap, without } from '../../document/value.js';
import type { Entry } from '../review/entry.js';
import type { Path } from '../review/noise.js';
import { type NoiseKind, noiseAt, type Setting } from '../review/noise.js';
import type { Change, Changes } from './compare.js';
import { compareTrees } from './compare.js';

export const SIDES = ['request', 'response'] as const;
type Side = (typeof SIDES)[number];

const XML_REQUEST_ID = /(?<=<(?:RequestId|HostId)>)[^<]+/gi;
const LIST_HEADER = /^(?:vary|allow|accept.*|cache-control|access-control-.*)$/;

/** A value that becomes something else than noise, or a field of a body that comes or goes, is a real change. */
function noiseBetween(
  path: Path,
  before: Tree | undefined,
  after: Tree | undefined,
  setting: Setting,
): NoiseKind | undefined {
  const [, part] = path;
  if (typeof before === 'string' && typeof after === 'string') {
    const areAlike = (pattern: RegExp): boolean =>
      before !== after && before.replace(pattern, '') === after.replace(pattern, '');
    if (part === 'body' && areAlike(XML_REQUEST_ID)) return 'request ids';
    if (part === 'headers' && LIST_HEADER.test(path[2] ?? '') && areAlike(/(?<=,) /g)) return 'formatting';
  } else if ((part === 'body' || part === 'events') && typeof before !== typeof after) return undefined;
  const kind = noiseAt(path, before, setting);
  return kind && noiseAt(path, after, setting) ? kind : undefined;
}

const DIGEST_HEADER =
  /^(?:etag|content-md5|(?:content-|repr-|docker-content-)?digest|x-amz-(?:content-sha256|crc32|checksum-.*)|x-goog-hash)$/;
const ADDRESS_HEADER = /^(?:host|:authority|:path|:scheme|:method)$/;

const withoutBoundary = (type: Tree | undefined): string =>
  canonical(type).replace(/boundary=(?:\\".*?\\"|[^;"]+)/i, '');

/** Whether a value only repeats a change that is reported elsewhere. If it changes alone, it is shown. */
function follows(a: Entry, b: Entry, [side, part, name = '']: Path, isChanged: boolean): boolean {
  if (side !== 'request' && side !== 'response') return false;
  const [before, after] = [mapAt(a.decoded, side), mapAt(b.decoded, side)];
  const differs = (...keys: string[]): boolean => keys.some((key) => canonical(before[key]) !== canonical(after[key]));
  if (part === 'protobuf') return differs('body', 'events');
  if (part !== 'headers' || !isChanged) return false;
  if (ADDRESS_HEADER.test(name)) return differs('url', 'method');
  if (name === ':status' || name === 'status') return differs('status');
  if (name === 'content-type')
    return withoutBoundary(mapAt(before, part)[name]) === withoutBoundary(mapAt(after, part)[name]);
  return DIGEST_HEADER.test(name) && !a.interaction[side].payload().stored.equals(b.interaction[side].payload().stored);
}

/** Where only one side has a readable copy of its protobuf, the protobuf is what both have. */
function comparableMessage(own: TreeMap, other: TreeMap): TreeMap {
  if (own.protobuf !== undefined && other.protobuf === undefined)
    return { ...without(own, 'protobuf'), [own.events ? 'events' : 'body']: own.protobuf };
  return own.body !== undefined && own.events !== undefined ? without(own, 'events') : own;
}

/** The query is compared by field, a stream by the message that it adds up to, and a recorder's own fields only with its own. */
function comparable(own: Entry, other: Entry): TreeMap {
  const [request, response] = SIDES.map((side) => {
    const message = comparableMessage(mapAt(own.decoded, side), mapAt(other.decoded, side));
    // A recorder that stores events one by one does not say whether a blank line followed the last.
    return message.unterminated && other.interaction[side].payload().rebuilt
      ? without(message, 'unterminated')
      : message;
  });
  const rest = own.format === other.format ? own.decoded : without(own.decoded, 'recorder', 'bookkeeping');
  return mapOf([...Object.entries(rest), ['request', { ...request, url: own.address.base }], ['response', response]]);
}

/** How a body that reads the same is stored differently, if it is. */
function storageChange(a: Entry, b: Entry, side: Side, changes: Change[]): Change[] {
  if (
    changes.some(
      ({ pointer }) => /^\/(\w+)\/(?:body|events|ending|otherLines|unterminated)/.exec(pointer)?.[1] === side,
    )
  )
    return [];
  const [before, after] = [a.interaction[side].payload(), b.interaction[side].payload()];
  if (before.stored.equals(after.stored)) return [];
  if (before.bytes.equals(after.bytes)) return [{ kind: 'rewritten', pointer: `/${side}/body`, noise: 'compression' }];
  const isStream = mapAt(a.decoded, side).events !== undefined;
  return [
    {
      kind: 'rewritten',
      pointer: `/${side}/${isStream ? 'events' : 'body'}`,
      noise: isStream ? 'stream chunks' : 'formatting',
    },
  ];
}

/** A removal is at a path of the older side, and any other change at one of the newer. */
type IsIgnored = (path: Path, isRemoval: boolean) => boolean;

/** A copy that differs while all that it repeats is the same was edited by hand, and the recorder may match on it. */
function copyChanges(a: Entry, b: Entry, isHidden: IsIgnored): Change[] {
  const { changes } = compareTrees(a.copies(), b.copies(), {
    patchesNoise: false,
    noiseAt: (path) => (isHidden(path, false) ? 'ignored' : undefined),
  });
  return changes.filter(({ kind }) => kind === 'changed');
}

/** What differs between two interactions that are taken for the same one. With `all`, the patch has the noise too. */
export function pairChanges(
  a: Entry,
  b: Entry,
  { all, isHidden = () => false }: { all: boolean; isHidden?: IsIgnored },
): Changes {
  const sent = ({ decoded }: Entry): string => canonical(mapAt(decoded, 'request').body);
  // Where the requests' ids are the same, those in the answers say which answer is whose.
  const isJsonRpc = b.setting.isJsonRpc && sent(a) !== sent(b);
  const setting = { ...b.setting, isLlm: a.setting.isLlm || b.setting.isLlm, isJsonRpc };
  const { changes, patch } = compareTrees(comparable(a, b), comparable(b, a), {
    patchesNoise: all,
    noiseAt(path, before, after) {
      if (isHidden(path, after === undefined)) return 'ignored';
      const isRepeat = before !== after && follows(a, b, path, before !== undefined && after !== undefined);
      return isRepeat ? 'derived' : noiseBetween(path, before, after, setting);
    },
  });
  // In the decoded interaction the URL holds its query, so the patch has to keep the two in step.
  const editsUrl = patch.some(({ path }) => /^\/request\/(?:url$|query\/)/.test(path));
  const rest = patch.filter(({ path }) => path !== '/request/url');
  const found = [...changes, ...SIDES.flatMap((side) => storageChange(a, b, side, changes))];
  const areCopiesExplained = found.some(
    ({ noise, pointer }) => !noise || noise === 'ignored' || /^\/request\/body|\/content-type$/.test(pointer),
  );
  const copies = !areCopiesExplained && a.format === b.format && a.url === b.url ? copyChanges(a, b, isHidden) : [];
  return {
    changes: [...found, ...copies],
    patch: editsUrl ? [{ op: 'replace', path: '/request/url', value: b.url }, ...rest] : patch,
  };
}
