import { groupBy } from '../document/group.js';
import { memoised } from '../document/memo.js';
import type { KnownValues } from './copies.js';
import type { Match } from './detect.js';
import { isToyPassword } from './dummies.js';
import { isPublic, surroundings } from './public-values.js';
import type { Rule } from './rules.js';
import { VISITOR_COOKIE } from './rules.js';
import type { Traffic } from './traffic.js';
import { isVisitorCookie } from './visitor-cookies.js';

const PUBLIC_VALUE = 'public-value';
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

/** As in `postgres:postgres`. */
const repeatsUser = ({ value, text }: Match): boolean =>
  value.part.role === 'userinfo' &&
  /^[a-z]{1,12}$/i.test(text) &&
  Boolean(value.parent?.children.some(({ part }) => part.name === 'user' && part.text === text));

const isToyText = memoised(isToyPassword);

const isToy = (match: Match): boolean =>
  match.rule.isChosenByPerson === true && (isToyText(match.text) || repeatsUser(match));

/** The id of the rule that each match belongs to instead, where the traffic shows that it opens no account. */
function verdicts(secrets: Match[], traffic: Traffic, known: KnownValues): Map<Match, string> {
  const ids = new Map<Match, string>();
  const cookies = secrets.filter(({ rule, value }) => rule.id === 'cookie' && value.part.role === 'cookie');
  for (const [name, matches] of groupBy(cookies, ({ value }) => value.part.name ?? '')) {
    const isKnown = matches.some(({ text }) => known.get(text)?.id === VISITOR_COOKIE);
    if (isVisitorCookie(name, matches, traffic, isKnown)) for (const match of matches) ids.set(match, VISITOR_COOKIE);
  }
  for (const [text, matches] of groupBy(secrets, (match) => match.text)) {
    const id = matches.every(isToy)
      ? TOY_PASSWORD
      : isPublic(matches, traffic, known.get(text)?.id === PUBLIC_VALUE) && PUBLIC_VALUE;
    if (id) for (const match of matches) ids.set(match, id);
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
