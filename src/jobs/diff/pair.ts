import { groupBy } from '../../document/group.js';
import { canonical } from '../../document/value.js';
import { LABEL } from '../mask/mask.js';
import { withoutHidden } from '../review/noise.js';
import { linkEqual } from './align.js';
import type { Compared } from './ignore.js';
import { type BodyMatch, DEFAULT_MATCHERS, type Matcher } from './match-settings.js';
import type { Link } from './nearest.js';
import { linkNearest, type Words, wordsOf } from './nearest.js';
import { type Candidate, keyMaker, toCandidate } from './request-keys.js';

/** Links some of two groups of requests, by their positions in those groups. */
type Linker = (before: Candidate[], after: Candidate[]) => Link[];

/** The share of its words that a request must keep to count as edited and not replaced. */
const EDITED = 0.5;

const inTurn: Linker = (before, after) => before.slice(0, after.length).map((_, position) => [position, position]);

const requestWords = ({ entry, request, body }: Candidate): Words =>
  wordsOf([entry.address.host, entry.address.path, body], false, wordsOf(request.query, true));

const byRequest =
  (least: number): Linker =>
  (before, after) =>
    linkNearest(before.map(requestWords), after.map(requestWords), least);

const SETTING = /^(?:model|role|type|tools)$/;

/** The text that a person wrote, without the settings around it. */
export const promptWords = ({ body }: Pick<Candidate, 'body'>): Words =>
  wordsOf(
    withoutHidden(
      body,
      [],
      (path, value) => typeof value === 'number' || typeof value === 'boolean' || SETTING.test(path.at(-1) ?? ''),
    ),
  );

const byPrompt =
  (least: number): Linker =>
  (before, after) =>
    linkNearest(before.map(promptWords), after.map(promptWords), least);

const byLlmPrompt: Linker = (before, after) => (before[0]?.entry.llm ? byPrompt(EDITED)(before, after) : []);

const GENERATED = new RegExp(`^(?=.*\\d)[\\w-]{12,}$|^\\d{6,}$|${LABEL.source}`);
const VERSION = /^v\d\w*$/;

const stepsOf = (candidate: Candidate | undefined): string[] => candidate?.entry.address.path.split('/') ?? [];

/** A request without its host, its query and what a new recording changes in a path: ids, secrets and a version. */
function routeOf(candidate: Candidate): string {
  const steps = stepsOf(candidate).map((step) => (GENERATED.test(step) || VERSION.test(step) ? '*' : step));
  return JSON.stringify([candidate.entry.method, candidate.entry.operation?.name, steps]);
}

/** For paths of one length that differ only where one of them has a generated name. */
const byGeneratedPath: Linker = (before, after) =>
  linkNearest(before.map(requestWords), after.map(requestWords), EDITED, (from, to) => {
    const others = stepsOf(after[to]);
    return stepsOf(before[from]).every(
      (step, at) => step === others[at] || GENERATED.test(step) || GENERATED.test(others[at] ?? ''),
    );
  });

export interface PairSettings {
  /** Without these and without a mode, a request whose URL was edited is paired too. */
  matchOn: Matcher[] | undefined;
  match: BodyMatch;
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
  beforeEntries: Compared[],
  afterEntries: Compared[],
  { matchOn, match }: PairSettings,
): Link[] {
  const before = beforeEntries.map(toCandidate);
  const after = afterEntries.map(toCandidate);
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
