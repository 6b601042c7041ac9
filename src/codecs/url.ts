import { matchesOf } from '../document/matches.js';
import { shift } from '../document/splice.js';
import { type Codec, groupRange, type Part } from './codec.js';
import { pairParts } from './form.js';
import { percentPart } from './percent.js';
import { URL_PARTS } from './url-text.js';

/** A user with no password of its own, or one that is only a marker, is itself the credential. */
export function userinfoParts(
  text: string,
  start: number,
  end: number,
  part: typeof percentPart,
  layer?: string,
): Part[] {
  const colon = text.slice(start, end).indexOf(':');
  const userEnd = colon < 0 ? end : start + colon;
  const isMarker = /^(?:|x|x-oauth-basic|api_?token|x-token-auth|token)$/i.test(text.slice(userEnd + 1, end));
  const isKeyAsUser = isMarker || /^(?=[^:@]*\d)[^:@]{20,200}:[a-z_-]{1,10}$/.test(text.slice(start, end));
  const user = part(text, start, userEnd, { layer, role: 'userinfo', name: isKeyAsUser ? 'token' : 'user' });
  return isMarker ? [user] : [user, part(text, userEnd + 1, end, { layer, role: 'userinfo', name: 'password' })];
}

/** A matrix parameter, or a segment that could hide something. Plain ones are covered by the URL's own text. */
const PATH_PIECE = /;([\w.-]+)=([^/;]+)|(?<![^/;])(?=[^/;]{12}|[^/;]*[%@])[^/;]+/g;

function pathParts(text: string, start: number, end: number): Part[] {
  return Array.from(matchesOf(text.slice(start, end), PATH_PIECE), (segment) => {
    const [all, name, value = all] = segment;
    const segmentEnd = start + segment.index + all.length;
    return percentPart(text, segmentEnd - value.length, segmentEnd, {
      layer: 'url',
      name,
      role: name ? 'query' : 'path',
    });
  });
}

/** An absolute URL, a path, or either after a method. */
export const url: Codec = ({ text, name }) => {
  if (!/^(?:[A-Z]{3,7} )?(?:[a-zA-Z][\w+.:-]{0,30}:\/\/|\/|\?\w+=)\S*$/.test(text)) return undefined;
  const method = /^[A-Z]{3,7} /.exec(text)?.[0].length ?? 0;
  // A URL without a scheme is given one, so that its user is found.
  const added = text.startsWith('//', method) ? 'x:' : '';
  const match = URL_PARTS.exec(added + text.slice(method));
  if (!match) return undefined;
  const parts: Part[] = [];
  const [userinfo, path, query, fragment] = [2, 4, 5, 6].map((group) => {
    const range = groupRange(match, group);
    return range && shift(range, method - added.length);
  });
  if (userinfo) parts.push(...userinfoParts(text, userinfo.start, userinfo.end, percentPart, 'url'));
  const rest = [
    path ? pathParts(text, path.start, path.end) : [],
    query ? pairParts(text, query, { layer: 'url', role: 'query', path: ['query'], owner: name }) : [],
  ];
  if (fragment) {
    // Single-page apps put a whole route, with its own query, after the hash.
    const pairsAt = fragment.start + text.slice(fragment.start).search(/(?<=^\/[^?]*\?)|^(?!\/)|$/);
    rest.push(pathParts(text, fragment.start, pairsAt));
    rest.push(
      pairParts(text, { start: pairsAt, end: fragment.end }, { layer: 'url', role: 'query', path: ['fragment'] }),
    );
  }
  return { parts: parts.concat(...rest), rescan: 'secrets', structured: text.includes('://') };
};
