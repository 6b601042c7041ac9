import { get, items, textOf } from '../document/node.js';
import type { Interaction } from '../model/interaction.js';
import { pairListsOf } from '../model/stored.js';
import { parseTime } from '../model/time.js';
import type { Match } from './detect.js';
import { isSessionLike, type Traffic } from './traffic.js';

const DAY = 24 * 60 * 60;
/** Rails, Express and Tornado sign what they will trust, such as a user's id. */
const SIGNED = /--[\da-f]{40,64}$|^s:.+\.[\w+/]{43}$|^2\|1:.+\|[\da-f]{64}$/;

interface Attributes {
  maxAge: string | undefined;
  expires: string | undefined;
  isHttpOnly: boolean;
}

/** From the `Set-Cookie` line that the match is in. Recorders may join several lines with commas. */
function attributesInHeader({ value }: Match): Attributes | undefined {
  const pair = value.part.wrapped ? value.parent : value;
  if (!pair?.parent || !/set[-_]?cookie/i.test(pair.parent.part.name ?? '')) return undefined;
  const [line = ''] = pair.parent.part.text.slice(pair.part.end).split(/\n|,(?= ?[\w.-]+=)/, 1);
  const attribute = (name: string): string | undefined => new RegExp(`; *${name}=([^;]*)`, 'i').exec(line)?.[1];
  return { maxAge: attribute('max-age'), expires: attribute('expires'), isHttpOnly: /; *httponly/i.test(line) };
}

/** From the list of cookies that some recorders keep beside the headers. */
function attributesInList({ value }: Match, { stored }: Interaction): Attributes | undefined {
  const cookies = pairListsOf(stored.response, 'cookies').flatMap(items);
  const cookie = cookies.find((each) => textOf(get(each, 'name')) === value.part.name);
  const member = (key: string): string | undefined => textOf(get(cookie, key));
  return cookie && { maxAge: member('maxAge'), expires: member('expires'), isHttpOnly: member('httpOnly') === 'true' };
}

/** Cookies still use the dates of old Netscape, with hyphens and sometimes two digits for the year. */
const expiryOf = (text: string): Date | undefined =>
  parseTime(
    text
      .trim()
      .replace(/^[A-Za-z]+, /, '')
      .replace(/^(\d\d?)[ -]([A-Za-z]{3})[ -](\d\d) /, (_, day, month, year) => {
        return `${day} ${month} ${Number(year) < 70 ? 20 : 19}${year} `;
      })
      .replace(/-([A-Za-z]{3})-/, ' $1 '),
  );

function daysToLive({ maxAge, expires = '' }: Attributes, interaction: Interaction | undefined): number {
  if (maxAge !== undefined) return Number(maxAge) / DAY;
  const [from, to] = [interaction?.recordedAt(), expiryOf(expires)];
  return from && to ? (to.getTime() - from.getTime()) / 1000 / DAY : 0;
}

/**
 * Whether the match sets a cookie that outlives any session. What a login sets may be a remember-me cookie, whatever
 * its name. Those often last just a year, so that counts only for a cookie that scripts may read.
 */
function setsVisitorCookie(match: Match, traffic: Traffic): boolean | undefined {
  const position = traffic.positionOf(match.value);
  if (position?.side === 'request') return undefined;
  const interaction = position && traffic.interaction(position.index);
  const attributes = attributesInHeader(match) ?? (interaction && attributesInList(match, interaction));
  if (!attributes) return undefined;
  const maySignIn = attributes.isHttpOnly ? traffic.isNearLogin : traffic.isLogin;
  if (position && maySignIn(position.index)) return false;
  return daysToLive(attributes, interaction) > (attributes.isHttpOnly ? 367 : 364);
}

/** Of the matches of one cookie's name, whether they only tell visitors apart. Sent or set, they share the verdict. */
export function isVisitorCookie(name: string, matches: Match[], traffic: Traffic, isKnown: boolean): boolean {
  if (isSessionLike(name) || matches.some(({ text }) => SIGNED.test(text))) return false;
  const verdicts = matches.map((match) => setsVisitorCookie(match, traffic));
  return (isKnown || verdicts.includes(true)) && !verdicts.includes(false);
}
