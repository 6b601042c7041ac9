import { canonical } from '../../document/exact-value.js';
import { groupBy } from '../../document/group.js';
import type { Selector } from '../../model/selector.js';
import type { Entry } from '../review/entry.js';
import { byGeneratedPath, byLlmPrompt, byPrompt, byRequest, EDITED, inTurn, type Linker, routeOf } from './linkers.js';
import { type BodyMatch, DEFAULT_MATCHERS, type Matcher } from './match-settings.js';
import type { Link } from './nearest.js';
import { linkEqual } from './order.js';
import { type Candidate, keyMaker, toCandidate } from './request-keys.js';

export interface PairSettings {
  /** Without these and without a mode, a request whose URL was edited is paired too. */
  matchOn: Matcher[] | undefined;
  match: BodyMatch;
  ignore: Selector[];
}

/** Requests that are alike in every way take their counterparts in order. */
function keepRepeatsInOrder(links: Link[], side: 0 | 1, identities: string[]): void {
  for (const group of groupBy(links, (link) => identities[link[side]]).values()) {
    const [from, to] = ([0, 1] as const).map((end) => group.map((link) => link[end]).sort((a, b) => a - b));
    for (const [position, link] of group.entries()) link.splice(0, 2, from?.[position] ?? 0, to?.[position] ?? 0);
  }
}

/** Which interactions are the same one. Each round looks only at what the stricter ones before it have left. */
export function pairEntries(
  beforeEntries: Entry[],
  afterEntries: Entry[],
  { matchOn, match, ignore }: PairSettings,
): Link[] {
  const before = beforeEntries.map((entry, index) => toCandidate(entry, index, ignore));
  const after = afterEntries.map((entry, index) => toCandidate(entry, index, ignore));
  const makeKey = keyMaker(matchOn ?? DEFAULT_MATCHERS, match, [before, after]);
  const keys = new Map([...before, ...after].map((candidate) => [candidate, makeKey(candidate)]));
  const keyOf = (candidate: Candidate): string => keys.get(candidate) ?? '';
  const identityOf = (candidate: Candidate): string =>
    keyOf(candidate) + candidate.entry.address.path + canonical(candidate.request.query) + candidate.bodyKey;
  const [beforeIdentities, afterIdentities] = [before.map(identityOf), after.map(identityOf)];
  const links = linkEqual(beforeIdentities, afterIdentities);

  function round(groupOf: (candidate: Candidate) => string, link: Linker): void {
    const left = (side: Candidate[], end: 0 | 1): Map<string, Candidate[]> => {
      const taken = new Set(links.map((each) => each[end]));
      return groupBy(
        side.filter(({ index }) => !taken.has(index)),
        groupOf,
      );
    };
    const others = left(after, 1);
    for (const [key, from] of left(before, 0)) {
      const to = others.get(key) ?? [];
      for (const [a, b] of to.length > 0 ? link(from, to) : []) links.push([from[a]?.index ?? 0, to[b]?.index ?? 0]);
    }
  }

  if (match.mode === 'fuzzy') round(keyOf, byPrompt(match.leastSimilarity));
  else {
    round(keyOf, byRequest(0));
    round(keyOf, inTurn);
  }
  if (!matchOn && !match.mode) {
    round(routeOf, byRequest(EDITED));
    round(
      ({ entry }) => `${entry.method} ${entry.operation?.name} ${entry.address.path.split('/').length}`,
      byGeneratedPath,
    );
    // A call that went to another model or provider has another path.
    round(({ entry }) => `${entry.method} ${entry.llm !== undefined}`, byLlmPrompt);
  }
  keepRepeatsInOrder(links, 0, beforeIdentities);
  keepRepeatsInOrder(links, 1, afterIdentities);
  return links;
}
