import { isIP } from 'node:net';
import { percentDecoded, splitHost, splitUrl, withoutDefaultPort } from '../codecs/url-text.js';
import { memoised } from '../document/memo.js';
import type { LiveRequest, Sdk } from '../jobs/match/live-request.js';
import type { Header } from '../model/reading.js';
import { type Reply, refusal } from './exchange.js';

/** Where the server listens, and how a connection reached it. */
export interface Entrance {
  host: string;
  port: number;
  isProxy: boolean;
  /** The origin that the client asked a tunnel to. */
  tunnel?: string;
}

/** Each SDK has a path of its own, which tells `record` whose request it is. */
export const sdkVariables = (url: string): Record<string, string> => ({
  OPENAI_BASE_URL: `${url}/_openai/v1`,
  ANTHROPIC_BASE_URL: `${url}/_anthropic`,
  GOOGLE_GEMINI_BASE_URL: `${url}/_gemini`,
  AWS_ENDPOINT_URL: `${url}/_aws`,
});

const SDKS: Sdk[] = ['openai', 'anthropic', 'gemini', 'aws'];
const PREFIXES = new RegExp(`^(?:/_(${SDKS.join('|')})(?=[/?]|$))?(?:/_/([^/?]+))?(.*)$`, 's');
/** Some clients squeeze two slashes into one. */
const NAMED_HOST = /^\/((?:http|ws)s?):\/\/?(?=[^/])/i;

const bare = (hostname: string): string => hostname.toLowerCase().replace(/^\[|\]$/g, '');

const isLoopback = (hostname: string): boolean =>
  /^(?:(?:.+\.)?localhost\.?|127(?:\.\d{1,3}){3}|::1)$/.test(bare(hostname));

const isLoopbackHost = memoised((host) => isLoopback(splitHost(host).hostname));

/** A web page can point only a public name at this machine, so an address or a container's name is safe. */
function isOwnHost(host: string, entrance: Entrance): boolean {
  if (isLoopbackHost(host)) return true;
  const name = bare(splitHost(host).hostname);
  return !isLoopback(entrance.host) && (name === bare(entrance.host) || isIP(name) !== 0 || /^[\w-]+$/.test(name));
}

function isOwnPage(url: string, entrance: Entrance): boolean {
  const { hostname } = splitUrl(url);
  return isLoopback(hostname) || bare(hostname) === bare(entrance.host);
}

/** Whether a proxy's client is asking for the server itself. */
export function isSelf(host: string, entrance: Entrance): boolean {
  const { hostname, port } = splitHost(host);
  return port === String(entrance.port) && (isLoopback(hostname) || bare(hostname) === bare(entrance.host));
}

type Head = Pick<LiveRequest, 'protocol' | 'method' | 'version' | 'headers'>;
type Lookup = (name: string) => string | undefined;

function whyForeign(header: Lookup, entrance: Entrance): string | undefined {
  const [host, origin] = [header('host') ?? header(':authority'), header('origin')];
  if (host !== undefined && !isOwnHost(host, entrance))
    return 'its Host header names another server; to name a host, ask for /https://HOST/PATH or use --proxy';
  // A browser sends no Origin for an image or a script.
  const page = origin ?? (header('sec-fetch-site') === 'cross-site' ? (header('referer') ?? '') : undefined);
  const isClientsOwn = origin !== undefined && splitUrl(origin).host === host;
  return page === undefined || isClientsOwn || isOwnPage(page, entrance)
    ? undefined
    : 'it comes from a foreign web page';
}

const NO_BODY = Buffer.alloc(0);

/** Takes the server's prefixes off a request's target, or refuses the request. */
export function route(head: Head, target: string, header: Lookup, entrance: Entrance): LiveRequest | Reply {
  const { protocol, method, version, headers } = head;
  const to = (url: string, cassette = header('x-cassette'), sdk?: Sdk): LiveRequest => ({
    protocol,
    method,
    url,
    version,
    headers,
    body: NO_BODY,
    cassette,
    sdk,
  });
  let path = target;
  if (!target.startsWith('/')) {
    const { scheme, host, rest } = splitUrl(target);
    if (!scheme) return refusal(400, 'its target is neither a path nor a URL');
    if (!isSelf(host, entrance))
      return entrance.isProxy || entrance.tunnel ? to(target) : refusal(403, 'it is for a proxy; add --proxy');
    path = rest;
  }
  if (entrance.tunnel) return to(withoutDefaultPort(entrance.tunnel + path));

  const foreign = whyForeign(header, entrance);
  if (foreign) return refusal(403, foreign);
  if (!/^\/(?:_|(?:http|ws)s?:)/i.test(path)) return to(path);

  const [, prefix, name, rest = ''] = PREFIXES.exec(path) ?? [];
  const sdk = SDKS.find((each) => each === prefix);
  const rooted = rest.startsWith('/') ? rest : `/${rest}`;
  // Some of Anthropic's clients add the version to the base URL, and some expect it there.
  const url = sdk === 'anthropic' ? rooted.replace(/^(?:\/v1(?=\/))*/, '/v1') : rooted.replace(NAMED_HOST, '$1://');
  return to(url, name === undefined ? undefined : percentDecoded(name), sdk);
}

/** Node lists names and values in turn. HTTP/2's own, such as `:path`, are left out. */
export function headerPairs(raw: string[]): Header[] {
  const pairs: Header[] = [];
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at] ?? '';
    if (!name.startsWith(':')) pairs.push([name, raw[at + 1] ?? '']);
  }
  return pairs;
}
