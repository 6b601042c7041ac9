import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import { get, textOf } from '../../document/node.js';
import { REEL_UPSTREAMS } from '../writing/address.js';
import { type Call, comesFrom } from '../writing/call.js';

/** Reel picks an adapter by the start of the path, in this order. */
const ROUTES: [string, RegExp][] = [
  [
    'openai',
    /^\/v1\/(?:audio|images|moderations|batches|files|responses)|^(?:\/v1)?\/(?:chat\/|completions|embeddings|models)/,
  ],
  ['anthropic', /^\/v1\/(?:messages|complete)/],
  ['gemini', /^\/v1beta\//],
];

export interface Route {
  /** Reel's server decodes it before anything else sees it. */
  path: string;
  provider: string;
  /** Whose rules the fingerprint follows. */
  adapter: string;
  /** Reel finds the adapter only if the client puts `/PROVIDER` in front of the path. */
  needsPrefix: boolean;
}

function providerByAddress(host: string, path: string): string | undefined {
  const known = [...REEL_UPSTREAMS].find(([, upstream]) => upstream === `https://${host}`)?.[0];
  if (known) return known;
  if (/\/v1\/messages|\/publishers\/anthropic\//.test(path)) return 'anthropic';
  return /:(?:stream)?generateContent$/i.test(path) ? 'gemini' : undefined;
}

export function routeOf(call: Call): Route {
  const { host, path: spelt } = splitUrl(call.url);
  const path = comesFrom(call, 'reel') ? spelt : percentDecoded(spelt).replace(/^\/?/, '/');
  const routed = ROUTES.find(([, start]) => start.test(path))?.[0];
  const stored = comesFrom(call, 'reel') ? textOf(get(call.interaction.stored.node, 'provider')) : undefined;
  const provider = stored ?? providerByAddress(host, path) ?? routed ?? 'openai';
  return { path, provider, adapter: routed ?? provider, needsPrefix: routed === undefined };
}
