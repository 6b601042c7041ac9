import type { Part } from '../codecs/codec.js';
import { lineage, type Value, visit } from '../codecs/layers.js';
import type { UrlPieces } from '../codecs/url-text.js';
import { splitUrl } from '../codecs/url-text.js';
import { groupBy } from '../document/group.js';
import { once } from '../document/memo.js';
import { textOf } from '../document/node.js';
import { type Interaction, interactionsOf } from '../model/interaction.js';
import { credentialNamesOf, type Match } from './detect.js';
import type { RuleSet } from './rules.js';
import type { DocumentValue, View } from './view.js';

/** Where in a recording a value is. */
export interface Position {
  index: number;
  side: 'request' | 'response';
  /** `url`, `headers`, `body` and so on */
  section: string | undefined;
  /** The value of the document that it is in. */
  top: DocumentValue;
}

/** What the requests and responses around a value say about it. Nothing is read until it is asked for. */
export interface Traffic {
  view: View;
  interaction(index: number): Interaction | undefined;
  /** As it is stored, which is quicker to get than the whole interaction. */
  urlOf(index: number): UrlPieces;
  positionOf(value: Value): Position | undefined;
  /** The values of one side of an interaction, with all their parts. */
  valuesOf(index: number, side: Position['side']): Value[];
  /** It goes by names alone, so that the answer is the same once the values are redacted. */
  presentsCredential(index: number): boolean;
  credentialsIn(index: number): Part[];
  /** Whether the request is one that signs in. */
  isLogin(index: number): boolean;
  /** The index of the first request that signs in, or Infinity. */
  firstLogin(): number;
  /** Whether it may be any step of signing in: a callback, a mailed link, or the page that a login redirects to. */
  isNearLogin(index: number): boolean;
  statusOf(index: number): number;
}

const SESSION_LIKE =
  /sess|sid(?![a-z])|auth|token|log(?:ged|[io]n)|sign[ei]|rem(?:ember|me)|persist|keep|stay|trust|user|usr|member|account|ident|pass|pw|key|secret|secur|jwt|access|refresh|ticket|sso|saml|cred|[cx]srf|hash|mfa|2fa|(?<![a-z])(?:[ar]t|me)(?![a-z])/i;

/** The login cookies of frameworks and large sites whose names do not say what they are. */
const LOGIN_COOKIE =
  /bearer|oidc|openid|admin|customer|acct|(?<![a-z])(?:api|aut|ses)(?![a-z])|^(?:wordpress|\.?aspnet|phpbb.*_k$|smfcookie|prestashop|ory_|__client$)|^(?:xs|d|_t|_u|sub|sp_dc|music_u|z_c0|bduss|x-main|dbcl2|rtfa|kmsi)$/i;

/** Whether a cookie's name suggests that it signs someone in, or keeps them signed in. */
export function isSessionLike(name: string): boolean {
  const bare = name.replace(/^__(?:Secure|Host)-/, '');
  return SESSION_LIKE.test(bare) || LOGIN_COOKIE.test(bare);
}

const LOGIN_PATH =
  /(?:log|sign)[_-]?(?:in|on|up)(?![a-z])|authenticat|authori[sz]e|(?<![a-z])(?:o?auth\d?|token|sso|handshake|negotiate)(?![a-z])/i;

const LOGIN_STEP = /(?<![a-z])(?:sessions?|register|callback|verify|magic|saml|acs|j_\w*security_check)(?![a-z])/i;

/** Where one address serves every call, as in JSON-RPC and SOAP */
const LOGIN_CALL =
  /(?:(?:method|action|operationName)(?:": ?"|=|Name>)[\w.]{0,30}|<(?:\w+:)?)(?:log_?[io]n|authenticate)/i;

function positionOfTop(top: DocumentValue): Position | undefined {
  const { scope, path = [] } = top.part;
  const [side, section] = path;
  return scope && (side === 'request' || side === 'response') ? { index: scope.index, side, section, top } : undefined;
}

/** The matches that come first in the order of the traffic. A request comes before its response. */
export function earliest(matches: Match[], traffic: Traffic): { match: Match; position: Position | undefined }[] {
  const placed = matches.map((match) => {
    const position = traffic.positionOf(match.value);
    return { match, position, turn: position ? 2 * position.index + Number(position.side === 'response') : -1 };
  });
  const first = placed.reduce((least, { turn }) => Math.min(least, turn), Infinity);
  return placed.filter(({ turn }) => turn === first);
}

export function trafficOf(view: View, rules: RuleSet): Traffic {
  const interactions = once(() => interactionsOf(view.cassette));
  const positions = once(
    () => new Map<Value, Position | undefined>(view.values.map((top) => [top, positionOfTop(top)])),
  );
  const byInteraction = once(() => groupBy(view.values, ({ part }) => part.scope?.index));
  const isCredentialName = credentialNamesOf(rules);
  const credentials = new Map<number, Part[]>();

  function urlOf(index: number): UrlPieces {
    const pieces = view.interactions[index]?.url ?? [];
    return splitUrl(pieces.map((piece) => (typeof piece === 'string' ? piece : (textOf(piece) ?? ''))).join(''));
  }

  function valuesOf(index: number, side: Position['side']): Value[] {
    const values: Value[] = [];
    for (const top of byInteraction().get(index) ?? [])
      if (top.part.path?.[0] === side) visit(top, (value) => values.push(value));
    return values;
  }

  function credentialsIn(index: number): Part[] {
    const parts =
      credentials.get(index) ??
      valuesOf(index, 'request').flatMap(({ part }) => {
        const { name = '', role } = part;
        const counts = role === 'cookie' ? isSessionLike(name) : !/cookie$/i.test(name) && isCredentialName(part);
        return counts ? part : [];
      });
    credentials.set(index, parts);
    return parts;
  }

  function isLogin(index: number): boolean {
    const method = view.interactions[index]?.method?.toUpperCase();
    const hasPassword = credentialsIn(index).some(({ name = '' }) => /pass|pwd/i.test(name));
    if (hasPassword || method === 'GET') return hasPassword;
    const callsLogin = ({ part }: DocumentValue): boolean =>
      part.path?.[0] === 'request' && part.role === 'body' && LOGIN_CALL.test(part.text.slice(0, 1000));
    return LOGIN_PATH.test(urlOf(index).rest) || Boolean(byInteraction().get(index)?.some(callsLogin));
  }

  const statusOf = (index: number): number => Number(interactions()[index]?.status);

  function isNearLogin(index: number): boolean {
    const { path } = urlOf(index);
    if (isLogin(index) || LOGIN_PATH.test(path) || LOGIN_STEP.test(path)) return true;
    return index > 0 && isLogin(index - 1) && Math.floor(statusOf(index - 1) / 100) === 3;
  }

  return {
    view,
    interaction: (index) => interactions()[index],
    positionOf: (value) => positions().get(lineage(value)[0] ?? value),
    urlOf,
    valuesOf,
    presentsCredential: (index) => credentialsIn(index).length > 0,
    credentialsIn,
    isLogin,
    firstLogin: once(() => {
      const index = view.interactions.findIndex((_, each) => isLogin(each));
      return index < 0 ? Infinity : index;
    }),
    isNearLogin,
    statusOf,
  };
}
