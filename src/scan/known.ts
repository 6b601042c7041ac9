import { CassetteError } from '../document/errors.js';
import { standalone } from '../document/memo.js';
import { isDistinctive, type KnownValues, SHORTEST_GIVEN_SECRET } from './copies.js';
import type { Match } from './detect.js';
import { ANONYMOUS_SESSION, byPrecedence, CSRF_TOKEN, GIVEN_SECRET, type Rule, VISITOR_COOKIE } from './rules.js';

export function givenSecrets(secrets: readonly string[] = []): KnownValues {
  if (secrets.some((secret) => secret.length < SHORTEST_GIVEN_SECRET)) {
    throw new CassetteError(`a secret needs at least ${SHORTEST_GIVEN_SECRET} characters`);
  }
  return new Map(secrets.map((secret) => [secret, GIVEN_SECRET]));
}

const outranks = (rule: Rule, current: Rule | undefined): boolean =>
  current !== GIVEN_SECRET && (!current || byPrecedence(current, rule) > 0);

/** The file that sets a cookie knows its life, and so knows better than one that only sends it. */
const explains = (rule: Rule | undefined, other: Rule | undefined): boolean =>
  rule?.id === VISITOR_COOKIE && other?.id === 'cookie';

/** Adds to what is known, keeping the strongest rule for each value. */
export function mergeKnown(known: KnownValues, more: KnownValues): KnownValues {
  for (const [text, rule] of more) {
    const current = known.get(text);
    if (explains(rule, current) || (outranks(rule, current) && !explains(current, rule))) known.set(text, rule);
  }
  return known;
}

const COPIED_COOKIES = [VISITOR_COOKIE, ANONYMOUS_SESSION, CSRF_TOKEN];

/** What the matches add to what was known. */
export function learn(matches: Iterable<Match[]>, given: KnownValues): KnownValues {
  const learnt: KnownValues = new Map();
  const add = (text: string, rule: Rule): void => {
    if (outranks(rule, learnt.get(text) ?? given.get(text))) learnt.set(standalone(text), rule);
  };
  for (const { text, rule, value } of [...matches].flat()) {
    // A tracker's id or a number's digits are not worth a changed URL, and an email is found by its shape anyway.
    const isTracker = value.part.role === 'cookie' && !COPIED_COOKIES.includes(rule.id);
    if (rule.class !== 'secret' && (rule.standIn === 'email' || isTracker)) continue;
    if (isDistinctive(text)) add(text, rule);
    // A signed cookie is `s:ID.SIGNATURE`, and the id alone is the session.
    const signedId = /^s:([\w-]{20,200})\./.exec(text)?.[1];
    if (signedId) add(signedId, rule);
  }
  return learnt;
}
