import { groupBy } from '../document/group.js';
import { memoised } from '../document/memo.js';
import type { KnownValues } from './copies.js';
import type { Match } from './detect.js';
import { isToyPassword } from './dummies.js';
import { isPublic, surroundings } from './public-values.js';
import { looksRandom } from './randomness.js';
import type { Rule } from './rules.js';
import { ANONYMOUS_SESSION, CSRF_TOKEN, PUBLIC_VALUE, VISITOR_COOKIE } from './rules.js';
import { anonymousSessionTest, isLoneCsrfToken } from './signed-out.js';
import type { Traffic } from './traffic.js';
import { isVisitorCookie } from './visitor-cookies.js';

const TOY_PASSWORD = 'toy-password';

/** India's postal code is called a PIN. */
function isPostalPin(match: Match, traffic: Traffic): boolean {
  if (!/^pin$/i.test(match.value.part.name ?? '') || !/^[1-9]\d{5}$/.test(match.text)) return false;
  const [before, after] = surroundings(match, traffic, 200);
  const neighbours = `${before.split(/[{}]/).at(-1)} ${after.split(/[{}]/)[0]}`;
  return /(?<![a-z])(?:city|district|street|locality|landmark|address(?:_?line)?\d?)["']?\s?[:=>]/i.test(neighbours);
}

/** The comment on a public key names a machine, unless it is a mailbox at a provider or has a person's two names. */
function isSshComment(match: Match, traffic: Traffic): boolean {
  if (
    /^[a-z]+\.[a-z]+@(?!.*\.(?:local|lan|internal)$)|@(?:g|hot|proton)mail\.|@(?:outlook|yahoo|icloud)\./i.test(
      match.text,
    )
  )
    return false;
  const [before] = surroundings(match, traffic, 1500);
  return /\s$/.test(before) && /^AAAA[A-Za-z0-9+/]{60,}={0,2}$/.test(before.trimEnd().split(/\s/).at(-1) ?? '');
}

const isFalseAlarm = (match: Match, traffic: Traffic): boolean =>
  (match.rule.id === 'password' && isPostalPin(match, traffic)) ||
  (match.rule.id === 'email' && isSshComment(match, traffic));

const userOf = ({ value }: Match): string | undefined =>
  value.part.role === 'userinfo'
    ? value.parent?.children.find(({ part }) => part.name === 'user')?.part.text
    : undefined;

const isToyText = memoised(isToyPassword);

function isToy(match: Match): boolean {
  const user = userOf(match);
  // Where the user is a key, the password is only there to fill its place.
  if (!match.rule.isChosenByPerson || looksRandom(user ?? '')) return false;
  // As in `postgres:postgres` and `bob:bobpass`
  const repeatsUser = user !== undefined && /^([a-z]{1,12}?)_?(?:pass(?:word)?)?$/i.exec(match.text)?.[1] === user;
  return repeatsUser || isToyText(match.text);
}

/** The id of the rule that each match belongs to instead, where the traffic shows that it opens no account. */
function verdicts(secrets: Match[], traffic: Traffic, known: KnownValues): Map<Match, string> {
  const ids = new Map<Match, string>();
  const cookies = secrets.filter(
    ({ rule, value }) => ['cookie', 'token'].includes(rule.id) && value.part.role === 'cookie',
  );
  const isAnonymousSession = anonymousSessionTest(traffic);
  const give = (matches: Match[], id: string): void => {
    for (const match of matches) ids.set(match, id);
  };
  for (const [name, matches] of groupBy(cookies, ({ value }) => value.part.name ?? '')) {
    const isKnown = matches.some(({ text }) => known.get(text)?.id === VISITOR_COOKIE);
    if (isVisitorCookie(name, matches, traffic, isKnown)) give(matches, VISITOR_COOKIE);
    else if (isAnonymousSession(matches)) give(matches, ANONYMOUS_SESSION);
  }
  for (const [text, matches] of groupBy(secrets, (match) => match.text)) {
    if (matches.every(isToy)) give(matches, TOY_PASSWORD);
    else if (isLoneCsrfToken(matches, traffic)) give(matches, CSRF_TOKEN);
    else if (isPublic(matches, traffic, known.get(text)?.id === PUBLIC_VALUE)) give(matches, PUBLIC_VALUE);
  }
  return ids;
}

/**
 * Judges matches again in the light of what is around them. One that is only probably harmless becomes `pii`, so that
 * it no longer fails a check and is still redacted.
 */
export function reclassify(matches: Match[], traffic: Traffic, rules: Rule[], known: KnownValues): Match[] {
  const kept = matches.filter((match) => !isFalseAlarm(match, traffic));
  const ids = verdicts(
    kept.filter(({ rule }) => rule.class === 'secret'),
    traffic,
    known,
  );
  return kept.flatMap((match) => {
    const id = ids.get(match);
    if (id === undefined) return match;
    const rule = rules.find((each) => each.id === id);
    // The stand-in is the same under either verdict. A rule that the project turned off finds nothing.
    return rule ? { ...match, rule: { ...rule, label: match.rule.label, standIn: match.rule.standIn } } : [];
  });
}
