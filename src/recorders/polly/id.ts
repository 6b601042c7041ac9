import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import { groupBy } from '../../document/group.js';
import type { Writable } from '../../document/json-text.js';
import { writeJson } from '../../document/json-text.js';
import { get } from '../../document/node.js';
import type { PlainRequest, StoredHash } from '../../model/recorder.js';
import type { StoredInteraction } from '../../model/stored.js';
import { grouped } from '../writing/headers.js';
import type { HashablePart } from '../writing/writer.js';
import { HASHABLE_PARTS } from '../writing/writer.js';

const encoded = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Names such as `a[b][0]` are nested objects to Polly, whose keys JavaScript lists numbers first. */
const sortKey = (name: string): string =>
  name
    .split(/\]?\[|\]$/)
    .map((step) => (/^(?:0|[1-9]\d{0,8})$/.test(step) ? `0${step.padStart(9, '0')}` : `1${step}`))
    .join('\0');

/** Polly parses the query, sorts it and writes it again, giving every list the notation of the first one. */
function normalQuery(query: string): string {
  const pairs = query.split('&').flatMap((pair) => {
    const [name = '', ...value] = pair.replaceAll('+', ' ').split('=').map(percentDecoded);
    return name ? { name, value: value.length > 0 ? `=${encoded(value.join('='))}` : '' } : [];
  });
  const notation = pairs.map(({ name }) => /\[\d*\]$/.exec(name)?.[0]).find(Boolean);
  const lists = [...groupBy(pairs, ({ name }) => name.replace(/\[\]$/, ''))];
  return lists
    .sort(([a], [b]) => compareText(sortKey(a), sortKey(b)))
    .flatMap(([name, list]) =>
      list.map((pair, at) => {
        const isList = notation !== undefined && (list.length > 1 || pair.name !== name);
        return encoded(isList ? `${name}[${notation === '[]' ? '' : at}]` : name) + pair.value;
      }),
    )
    .join('&');
}

function normalUrl(url: string, withQuery: boolean): string {
  const { scheme, userinfo, host, path, query = '' } = splitUrl(URL.canParse(url) ? new URL(url).href : url);
  const search = withQuery ? normalQuery(query) : '';
  return `${scheme}://${userinfo ? `${userinfo}@` : ''}${host}${path}${search && `?${search}`}`;
}

/** The MD5 of the request's parts as JSON with sorted keys, which is all that Polly looks an entry up by. */
export function pollyId({ method, url, bytes, headers }: PlainRequest, parts: HashablePart[]): string {
  const lists = [...grouped(headers, (name) => name.toLowerCase())].sort(([a], [b]) => compareText(a, b));
  const body = (): Writable => (isUtf8(bytes) ? bytes.toString() : { data: [...bytes], type: 'Buffer' });
  const identifiers = {
    body: parts.includes('body') && bytes.length > 0 ? body() : undefined,
    headers: parts.includes('headers')
      ? new Map(lists.map(([name, values]) => [name, values.length > 1 ? values : values.join()]))
      : undefined,
    method: parts.includes('method') ? method : undefined,
    url: parts.includes('url') ? normalUrl(url, parts.includes('query')) : undefined,
  };
  return createHash('md5').update(writeJson(identifiers)).digest('hex');
}

/** Every choice of parts, with Polly's default first. */
const CHOICES = HASHABLE_PARTS.reduce<HashablePart[][]>(
  (choices, part) => choices.flatMap((parts) => [parts.concat(part), parts]),
  [[]],
);

/** The cassette does not say what `matchRequestsBy` was, but the hash tells which whole parts it left out. */
export function storedId({ node: entry }: StoredInteraction, request: PlainRequest): StoredHash | undefined {
  const node = get(entry, '_id');
  if (node?.kind !== 'scalar') return undefined;
  const parts = CHOICES.find((each) => pollyId(request, each) === node.text);
  return parts && { node, of: (other) => pollyId(other, parts) };
}
