import { joinUrl, splitUrl } from '../../codecs/url-text.js';
import { CassetteError } from '../../document/errors.js';
import { get, textOf } from '../../document/node.js';
import { type Call, comesFrom } from './call.js';
import type { Target } from './target.js';

/** Where Reel sends each provider's calls unless it is told otherwise. */
export const REEL_UPSTREAMS = new Map([
  ['openai', 'https://api.openai.com'],
  ['anthropic', 'https://api.anthropic.com'],
  ['gemini', 'https://generativelanguage.googleapis.com'],
]);

const hasScheme = (url: string): boolean => /^[a-z][a-z\d+.-]*:(?!\d)/i.test(url);

/** Ruby VCR and its like swap such a placeholder for the real origin when they load a cassette. */
const ORIGIN_PLACEHOLDER = /^(?:<+[^>]*>+|\$?\{+[^}]*\}+)/;

/** These keep a URL as any text, where the others take it apart. */
const TAKES_ANY_TEXT = ['vcrpy', 'ruby-vcr', 'betamax', 'go-vcr'];

function withOrigin(call: Call, target: Target, baseUrl: string | undefined): string {
  const { url, interaction } = call;
  const completed = (origin: string, rest: string, message: string): string => {
    call.lose('metadata', '/request/url', message);
    return joinUrl(origin, rest);
  };
  if (hasScheme(url) || interaction.protocol === 'grpc' || target.id === 'reel') return url;
  if (baseUrl !== undefined)
    return completed(baseUrl, url.replace(ORIGIN_PLACEHOLDER, ''), 'the scheme and host come from --base-url');
  if (target.isHostless || (comesFrom(call, target.id) && !target.isArchive)) return url;
  if (ORIGIN_PLACEHOLDER.test(url)) {
    const message = 'unknown.invalid stands in for a host that is a placeholder; --base-url names the real one';
    return TAKES_ANY_TEXT.includes(target.id) ? url : completed('https://unknown.invalid', url, message);
  }
  const upstream =
    comesFrom(call, 'reel') && REEL_UPSTREAMS.get(textOf(get(interaction.stored.node, 'provider')) ?? '');
  if (!upstream)
    throw new CassetteError(`it records no host, which ${target.recorder} needs; give one with --base-url`);
  return completed(upstream, url, "Reel records no host, so the provider's own is used; --base-url names another");
}

/** The URL with the host that the target needs, and without the parts that it has no place for. */
export function addressFor(call: Call, target: Target, baseUrl: string | undefined): string {
  let url = withOrigin(call, target, baseUrl);
  const { userinfo, fragment } = splitUrl(url);
  if (userinfo !== undefined && !target.keeps.includes('userinfo')) {
    call.lose('metadata', '/request/url', `${target.recorder} stores no user or password in a URL`);
    url = url.replace(`//${userinfo}@`, '//');
  }
  if (fragment !== undefined && !target.keeps.includes('fragment')) {
    call.lose('metadata', '/request/url', `${target.recorder} stores no URL fragment`);
    url = url.slice(0, url.indexOf('#'));
  }
  return url;
}
