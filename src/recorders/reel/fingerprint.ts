import { createHash } from 'node:crypto';
import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import type { JsonStyle } from '../../document/json-text.js';
import { scalarJson, writeJson } from '../../document/json-text.js';
import { get, textOf } from '../../document/node.js';
import type { PlainRequest, StoredHash } from '../../model/recorder.js';
import type { StoredInteraction } from '../../model/stored.js';
import type { Call } from '../writing/call.js';
import { treeOf } from '../writing/serialise.js';

/** The keys that each of Reel's adapters drops, at any depth, before it takes a fingerprint. */
export const NOT_HASHED = new Map([
  ['openai', ['stream', 'stream_options', 'user', 'safety_identifier', 'metadata', 'store', 'service_tier']],
  ['anthropic', ['stream', 'metadata']],
]);

/** For a call that Reel may not have recorded, the path says whose API it is. */
export function unmatchedFields(path: string): string[] {
  if (/generateContent$/i.test(path)) return [];
  return NOT_HASHED.get(path.endsWith('/messages') ? 'anthropic' : 'openai') ?? [];
}

/** As Python writes a number that it has parsed: an integer whole, and a float by its own rules for exponents. */
function pythonNumber(text: string): string {
  if (/^-?\d+$/.test(text)) return String(BigInt(text));
  const value = Number(text);
  if (!Number.isFinite(value)) return String(value);
  const [digits, exponent] = value.toExponential().split('e');
  const power = Number(exponent);
  if (power < -4 || power >= 16) return `${digits}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return `${Object.is(value, -0) ? '-' : ''}${value}${Number.isInteger(value) ? '.0' : ''}`;
}

const canonicalStyle = (dropped: string[]): JsonStyle => ({
  scalar: (scalar) => (scalar.type === 'number' ? pythonNumber(scalar.text) : scalarJson(scalar)),
  // Python orders by code point, as UTF-8 does and JavaScript does not.
  members: (members) =>
    [...new Map(members)]
      .filter(([key]) => !dropped.includes(key))
      .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))),
});

const sha256 = (content: Buffer | string): string => createHash('sha256').update(content).digest('hex');

export function reelFingerprint(adapter: string, path: string, body: Buffer): string {
  const tree = treeOf(body.subarray(body.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0));
  const payload = tree
    ? writeJson(tree, canonicalStyle(NOT_HASHED.get(adapter) ?? []))
    : body.length > 0
      ? `raw:${sha256(body)}`
      : '';
  return `sha256:${sha256(`v1\n${path}\n${payload}`)}`;
}

/** Where Reel sends each provider's calls unless it is told otherwise. */
export const UPSTREAMS = new Map([
  ['openai', 'https://api.openai.com'],
  ['anthropic', 'https://api.anthropic.com'],
  ['gemini', 'https://generativelanguage.googleapis.com'],
]);

/** Reel picks an adapter by the start of the path, in this order. */
const ROUTES: [string, RegExp][] = [
  [
    'openai',
    /^\/v1\/(?:audio|images|moderations|batches|files|responses)|^(?:\/v1)?\/(?:chat\/|completions|embeddings|models)/,
  ],
  ['anthropic', /^\/v1\/(?:messages|complete)/],
  ['gemini', /^\/v1beta\//],
];

interface Route {
  /** Reel's server decodes it before anything else sees it. */
  path: string;
  provider: string;
  /** Whose rules the fingerprint follows. */
  adapter: string;
  /** Reel finds the adapter only if the client puts `/PROVIDER` in front of the path. */
  needsPrefix: boolean;
}

function providerByAddress(host: string, path: string): string | undefined {
  const known = [...UPSTREAMS].find(([, upstream]) => upstream === `https://${host}`)?.[0];
  if (known) return known;
  if (/\/v1\/messages|\/publishers\/anthropic\//.test(path)) return 'anthropic';
  return /:(?:stream)?generateContent$/i.test(path) ? 'gemini' : undefined;
}

const routedTo = (path: string): string | undefined => ROUTES.find(([, start]) => start.test(path))?.[0];

export function routeOf(call: Call): Route {
  const { host, path: spelt } = splitUrl(call.url);
  const path = call.isNative ? spelt : percentDecoded(spelt).replace(/^\/?/, '/');
  const routed = routedTo(path);
  const stored = call.isNative ? call.llm?.provider : undefined;
  const provider = stored ?? providerByAddress(host, path) ?? routed ?? 'openai';
  return { path, provider, adapter: routed ?? provider, needsPrefix: routed === undefined };
}

export function storedFingerprint(stored: StoredInteraction, request: PlainRequest): StoredHash | undefined {
  const node = get(stored.request.node, 'fingerprint');
  const adapter = routedTo(request.url) ?? textOf(get(stored.node, 'provider')) ?? '';
  const of = ({ url, bytes }: PlainRequest): string => reelFingerprint(adapter, url, bytes);
  return node?.kind === 'scalar' && node.text === of(request) ? { node, of } : undefined;
}
