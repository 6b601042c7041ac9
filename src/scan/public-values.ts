import { lineage } from '../codecs/layers.js';
import { splitUrl } from '../codecs/url-text.js';
import type { Match } from './detect.js';
import type { Position, Traffic } from './traffic.js';
import { earliest } from './traffic.js';

const LONGEST_URL = 3000;

/** The text before and after a match, from the nearest value above it that has more than the match. */
export function surroundings({ value, start, end }: Match, { view }: Traffic, reach: number): [string, string] {
  const around = (text: string, from: number, to: number): [string, string] => [
    text.slice(Math.max(0, from - reach), from),
    text.slice(to, to + reach),
  ];
  if (end - start < value.part.text.trim().length) return around(value.part.text, start, end);
  const inner = lineage(value).findLast(({ part, parent }) => !parent || !part.wrapped) ?? value;
  return around(inner.parent?.part.text ?? view.cassette.document.text, inner.part.start, inner.part.end);
}

/** For a query parameter, its URL up to there. */
function urlBefore({ value: { part, parent } }: Match): string {
  if (part.role !== 'query' || !parent) return '';
  const before = parent.part.text.slice(Math.max(0, part.start - LONGEST_URL), part.start);
  return before.split(/[\s"'<>]/).at(-1) ?? '';
}

/** A page, script or feed that was served with no credentials, before any login. JSON may have had them filtered out. */
function isOnPublicPage(position: Position | undefined, traffic: Traffic): boolean {
  if (position?.side !== 'response' || position.section !== 'body') return false;
  const { contentType = '', scope } = position.top.part;
  const isPage = /html|javascript|css|rss|atom|mpegurl/i.test(contentType);
  const isFetched = isPage && scope?.stored.method?.toUpperCase() === 'GET';
  return isFetched && !traffic.presentsCredential(position.index) && position.index < traffic.firstLogin();
}

const MEDIA_URL =
  /\.(?:png|jpe?g|gif|webp|avif|svg|ico|mp[34]|m4[av]|webm|ogg|m3u8|mpd|vtt|woff2?)\?|\/\/(?:i|im(?:g|ages?)|media|video|thumb\w*|avatars?)[\d.-]|\/(?:images?|thumb\w*|videoplayback|timedtext|staticmap)[/?]/i;

const BROWSER_SDK =
  /algolia|docsearch|amplitude|segment|analytics|mixpanel|bugsnag|nreum|newrelic|firebase|sentry|rollbar|raygun|honeybadger|airbrake|trackjs|captcha|beacon|boomr|pusher|optimizely|launchdarkly|intercom|mapbox|maps\b/i;

const siteOf = (host: string): string => host.split('.').slice(-2).join('.');

/** A name that says more than a browser's key needs to. Rollbar and Mapbox do call theirs an access token. */
function hasPrivateName({ value }: Match, context: string): boolean {
  const { name = '' } = value.part;
  if (/secret|private|admin|master|[cx]srf|auth|session|refresh|(?<![a-z])id_?token/i.test(name)) return true;
  return /(?:access|api)[_-]?token/i.test(name) && !/rollbar|mapbox/i.test(context);
}

/** A request that a page of another site sends to such a service. On the service's own site, the user may be signed in. */
function isBeacon(position: Position | undefined, traffic: Traffic): boolean {
  if (position?.side !== 'request') return false;
  const { host, path } = traffic.urlOf(position.index);
  const service = BROWSER_SDK.exec(host)?.[0];
  if (!service || /^(?:PUT|PATCH|DELETE)$/i.test(position.top.part.scope?.stored.method ?? '')) return false;
  // Algolia's one header carries the keys that search and those that write.
  if (service === 'algolia' && !/\/(?:quer(?:y|ies)|recommendations|events)$/.test(path)) return false;
  const headers = traffic.interaction(position.index)?.request.headers();
  const page = splitUrl(headers?.get('referer') ?? headers?.get('origin') ?? '').host;
  return page !== '' && !page.includes(service) && siteOf(page) !== siteOf(host);
}

/** Browsers are told where to report, and the address holds a key. */
const POLICY_HEADER =
  /^(?:(?:x-)?content-security-policy(?:-report-only)?|report-to|reporting-endpoints|nel|expect-ct|public-key-pins.*)$/i;
const METADATA_TOKEN = /(?<![a-z])(?:debug|trace|cache|consistency|correlation|log|version)(?![a-z])|^x-ms-session/i;
const CREDENTIAL_WORD =
  /api|auth|access|secret|sess|private|user|account|app|client|licen[sc]e|subscription|crypt|master|admin|sign|write|service|deploy|url-key/i;

function isMetadataHeader({ value, rule }: Match, position: Position | undefined): boolean {
  if (position?.side !== 'response' || position.section !== 'headers') return false;
  const { name = '', role } = value.part;
  if (lineage(value).some(({ part }) => part.role === 'header' && POLICY_HEADER.test(part.name ?? ''))) return true;
  if (role !== 'header') return false;
  if (rule.id === 'token') return METADATA_TOKEN.test(name);
  return rule.id === 'signature' || (rule.id === 'api-key' && /-.+-key$/i.test(name) && !CREDENTIAL_WORD.test(name));
}

/** A sign that a value is public, and the rules whose findings it can excuse. */
interface Sign {
  rules: string[];
  holds(match: Match, position: Position | undefined, traffic: Traffic): boolean;
}

const SIGNS: Sign[] = [
  { rules: ['api-key', 'token', 'signature', 'signed-url'], holds: isMetadataHeader },
  // An error tracker's DSN: a key with no secret, and a project's number
  {
    rules: ['token'],
    holds: ({ value: { part, parent } }) =>
      part.role === 'userinfo' && /^https?:\/\/[\da-f]{32}@[\w.:-]+\/\d+$/.test(parent?.part.text ?? ''),
  },
  {
    rules: ['google-api-key', 'api-key'],
    holds: (match, position, traffic) =>
      match.text.startsWith('AIza') &&
      (/\/maps\/(?:api\/js|embed\/)/.test(urlBefore(match)) ||
        isOnPublicPage(position, traffic) ||
        isBeacon(position, traffic)),
  },
  {
    rules: ['api-key', 'token'],
    holds(match, position, traffic) {
      if (!isOnPublicPage(position, traffic))
        return isBeacon(position, traffic) && !hasPrivateName(match, traffic.urlOf(position?.index ?? 0).host);
      const nearby = surroundings(match, traffic, 200).join(' ');
      return BROWSER_SDK.test(nearby) && !hasPrivateName(match, nearby);
    },
  },
  {
    rules: ['signed-url', 'token', 'jwt', 'aws-access-key', 'alibaba-access-key'],
    holds: (match, position, traffic) =>
      !/access_?token/i.test(match.value.part.name ?? '') &&
      MEDIA_URL.test(urlBefore(match)) &&
      isOnPublicPage(position, traffic),
  },
];

/**
 * Whether the matches of one value are of something that a site gives to everyone. Its first appearance decides: a key
 * that the client had before the page showed it is the client's own.
 */
export function isPublic(matches: Match[], traffic: Traffic, isKnown: boolean): boolean {
  const signs = SIGNS.filter(({ rules }) => matches.every(({ rule }) => rules.includes(rule.id)));
  if (signs.length === 0) return false;
  if (isKnown) return true;
  return earliest(matches, traffic).some(({ match, position }) =>
    signs.some(({ holds }) => holds(match, position, traffic)),
  );
}
