import { lineage, type Value, visit } from '../codecs/layers.js';
import type { UrlPieces } from '../codecs/url-text.js';
import { splitUrl } from '../codecs/url-text.js';
import { groupBy } from '../document/group.js';
import { once } from '../document/memo.js';
import { textOf } from '../document/node.js';
import { type Interaction, interactionsOf } from '../model/interaction.js';
import { credentialNamesOf } from './detect.js';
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
  /** Whether the request is one that signs in. */
  isLogin(index: number): boolean;
}

const SESSION_LIKE =
  /sess|sid(?![a-z])|auth|token|log(?:ged|[io]n)|sign[ei]|rem(?:ember|me)|persist|keep|stay|trust|user|usr|member|account|ident|pass|pw|key|secret|secur|jwt|access|refresh|ticket|sso|saml|cred|[cx]srf|hash|mfa|2fa|(?<![a-z])(?:[ar]t|me)(?![a-z])/i;

/** Whether a cookie's name suggests that it signs someone in, or keeps them signed in. */
export const isSessionLike = (name: string): boolean => SESSION_LIKE.test(name.replace(/^__(?:Secure|Host)-/, ''));

const LOGIN_PATH =
  /(?:log|sign)[_-]?(?:in|on|up)(?![a-z])|authenticat|authori[sz]e|(?<![a-z])(?:o?auth\d?|token|sso|handshake|negotiate)(?![a-z])/i;

/** Where one address serves every call, as in JSON-RPC and SOAP */
const LOGIN_CALL =
  /(?:(?:method|action|operationName)(?:": ?"|=|Name>)[\w.]{0,30}|<(?:\w+:)?)(?:log_?[io]n|authenticate)/i;

function positionOfTop(top: DocumentValue): Position | undefined {
  const { scope, path = [] } = top.part;
  const [side, section] = path;
  return scope && (side === 'request' || side === 'response') ? { index: scope.index, side, section, top } : undefined;
}

export function trafficOf(view: View, rules: RuleSet): Traffic {
  const interactions = once(() => interactionsOf(view.cassette));
  const positions = once(
    () => new Map<Value, Position | undefined>(view.values.map((top) => [top, positionOfTop(top)])),
  );
  const byInteraction = once(() => groupBy(view.values, ({ part }) => part.scope?.index));
  const isCredentialName = credentialNamesOf(rules);
  const credentials = new Map<number, string[]>();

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

  function credentialsIn(index: number): string[] {
    const names =
      credentials.get(index) ??
      valuesOf(index, 'request').flatMap(({ part }) => {
        const { name = '', role } = part;
        const counts = role === 'cookie' ? isSessionLike(name) : !/cookie$/i.test(name) && isCredentialName(part);
        return counts ? name : [];
      });
    credentials.set(index, names);
    return names;
  }

  function isLogin(index: number): boolean {
    const method = view.interactions[index]?.method?.toUpperCase();
    const hasPassword = credentialsIn(index).some((name) => /pass|pwd/i.test(name));
    if (hasPassword || method === 'GET') return hasPassword;
    const callsLogin = ({ part }: DocumentValue): boolean =>
      part.path?.[0] === 'request' && part.role === 'body' && LOGIN_CALL.test(part.text.slice(0, 1000));
    return LOGIN_PATH.test(urlOf(index).rest) || Boolean(byInteraction().get(index)?.some(callsLogin));
  }

  return {
    view,
    interaction: (index) => interactions()[index],
    positionOf: (value) => positions().get(lineage(value)[0] ?? value),
    urlOf,
    valuesOf,
    presentsCredential: (index) => credentialsIn(index).length > 0,
    isLogin,
  };
}
