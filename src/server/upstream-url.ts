import { DEFAULT_PORTS, joinUrl, splitHost, splitUrl } from '../codecs/url-text.js';
import { CassetteError } from '../document/errors.js';
import { headerOf, type LiveRequest, type Sdk } from '../jobs/match/live-request.js';

/** Where the user lets requests go. */
export interface Routing {
  upstream: string | undefined;
  allowedHosts: readonly string[];
  /** The variables as they were before ours were set. */
  env: Readonly<Record<string, string | undefined>>;
}

export interface Destination {
  /** Only its scheme, host and port count. The scheme is `http` or `https`, whatever is spoken. */
  origin: URL;
  /** The path and query to ask for, spelt as the client did. */
  target: string;
  /** The origin with the client's own path, which is what it will ask for in replay. */
  recordedUrl: string;
}

const PROVIDERS: Record<Sdk, { variable: string; origin?: string }> = {
  openai: { variable: 'OPENAI_BASE_URL', origin: 'https://api.openai.com' },
  anthropic: { variable: 'ANTHROPIC_BASE_URL', origin: 'https://api.anthropic.com' },
  gemini: { variable: 'GOOGLE_GEMINI_BASE_URL', origin: 'https://generativelanguage.googleapis.com' },
  aws: { variable: 'AWS_ENDPOINT_URL' },
};

function originOf(url: string): URL | undefined {
  const { scheme, host } = splitUrl(url);
  const origin = `${scheme.toLowerCase().replace(/^ws/, 'http')}://${host}`;
  return /^https?:\/\/[\w.:[\]-]+$/.test(origin) && URL.canParse(origin) ? new URL(origin) : undefined;
}

/** The values are not repeated, since a URL can hold a password. */
export function checkRouting({ upstream, allowedHosts }: Routing): void {
  const { userinfo, query, fragment } = splitUrl(upstream ?? '');
  if (upstream !== undefined && (!originOf(upstream) || (userinfo ?? query ?? fragment) !== undefined))
    throw new CassetteError('--upstream takes a scheme, a host and at most a path, as in https://api.example.com');
  if (!allowedHosts.every((host) => /^(?:(?:\*\.)?[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i.test(host)))
    throw new CassetteError('--allow-host takes a host, as in api.example.com, *.example.com or localhost:8080');
}

function isListed({ hostname, port, protocol }: URL, allowedHosts: readonly string[]): boolean {
  return allowedHosts.some((each) => {
    const allowed = splitHost(each.toLowerCase());
    const isHost = allowed.hostname.startsWith('*.')
      ? hostname.endsWith(allowed.hostname.slice(1))
      : hostname === allowed.hostname;
    return isHost && (allowed.port === undefined || allowed.port === (port || DEFAULT_PORTS[protocol.slice(0, -1)]));
  });
}

function isAllowed(origin: URL, { upstream, allowedHosts }: Routing): boolean {
  const own =
    upstream === undefined ? Object.values(PROVIDERS).map((each) => each.origin) : [originOf(upstream)?.origin];
  return own.includes(origin.origin) || isListed(origin, allowedHosts);
}

/** A signature covers the host and path that the SDK was given, so only Bedrock's API keys can be passed on. */
function bedrockOrigin({ url, headers }: LiveRequest, { env }: Routing): string {
  const region = env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? '';
  if (!/^Bearer /i.test(headerOf(headers, 'authorization') ?? '') || !url.startsWith('/model/'))
    throw new CassetteError(
      'AWS would refuse a request that was signed for this server. Set AWS_IGNORE_CONFIGURED_ENDPOINT_URLS=true, and record with --proxy and --allow-host',
    );
  if (!/^[a-z]+(?:-[a-z]+)+-\d+$/.test(region)) throw new CassetteError('set AWS_REGION, or pass --upstream');
  return `https://bedrock-runtime.${region}.amazonaws.com`;
}

function providerBase(request: LiveRequest, routing: Routing): string {
  if (!request.sdk) throw new CassetteError('it names no host; pass --upstream');
  const { variable, origin } = PROVIDERS[request.sdk];
  const earlier = routing.env[variable];
  // An earlier recording in the same process may have left its own address there.
  if (!earlier || earlier.includes(`/_${request.sdk}`)) return origin ?? bedrockOrigin(request, routing);
  // The key is then one for that other server, and must not go to the provider.
  const named = originOf(earlier);
  if (named && isAllowed(named, routing)) return earlier;
  throw new CassetteError(`${variable} already named another server; pass that as --upstream, or unset it`);
}

/** Picks where a request goes, or throws and says why it may not go anywhere. It connects to nothing. */
export function destinationOf(request: LiveRequest, routing: Routing): Destination {
  const { url, sdk, protocol } = request;
  const isNamed = !url.startsWith('/');
  const base = isNamed ? url : (routing.upstream ?? providerBase(request, routing));
  const origin = originOf(base);
  if (!origin) throw new CassetteError('it names no host that speaks HTTP');
  if (isNamed && !isAllowed(origin, routing)) throw new CassetteError('its host is not allowed; add --allow-host HOST');

  const asked = isNamed ? splitUrl(url).rest.replace(/^\/?/, '/') : url;
  const basePath = isNamed ? '' : splitUrl(base).path;
  // A base URL that was made for an SDK has a version of its own.
  const path = sdk && /\/v\d/.test(basePath) ? asked.replace(/^\/v1(?=\/)/, '') : asked;
  const recordedOrigin = protocol === 'websocket' ? origin.origin.replace(/^http/, 'ws') : origin.origin;
  return {
    origin,
    target: splitUrl(joinUrl(origin.origin + basePath, path)).rest,
    recordedUrl: protocol === 'grpc' ? asked : recordedOrigin + asked,
  };
}
