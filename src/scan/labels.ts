import { lineage, type Value } from '../codecs/layers.js';
import { groupBy } from '../document/group.js';
import { memoisedByIdentity } from '../document/memo.js';
import { applySplices, overlaps, type Splice } from '../document/splice.js';
import type { StoredInteraction } from '../model/stored.js';
import { copyLocator, type KnownValues } from './copies.js';
import type { Match } from './detect.js';
import type { Scan } from './scan.js';
import type { DocumentValue } from './view.js';

export const MASK = '***';
const LONGEST_URL = 200;

const anyCaseLocator = memoisedByIdentity((known: KnownValues) =>
  copyLocator(new Set(Array.from(known.keys(), (value) => value.toLowerCase()))),
);

/** Returns a function that hides a pointer's step or a URL's segment if it holds anything that was found. */
export function masker(scan: Scan, matches: Match[]): (step: string) => string {
  // Header names are lower-cased in pointers, so the comparison ignores case.
  const exact = new Set<string>();
  const anywhere = new Set<string>();
  for (const match of matches) {
    if (!/^\d{1,3}$/.test(match.text))
      (match.rule.standIn === 'email' ? anywhere : exact).add(match.text.toLowerCase());
    for (const { part } of lineage(match.value)) if (part.role === 'key') exact.add(part.text.toLowerCase());
  }
  const locators = [anyCaseLocator(scan.known), copyLocator(anywhere)];
  return (step) =>
    exact.has(step.toLowerCase()) || locators.some((locate) => locate(step.toLowerCase()).length > 0) ? MASK : step;
}

/** A value's text with everything found in or below it masked. */
function maskedText(value: Value, found: ReadonlyMap<Value, Match[]>): string {
  const splices: Splice[] = (found.get(value) ?? []).map(({ start, end }) => ({ start, end, insert: MASK }));
  for (const child of value.children) {
    const { part } = child;
    if (maskedText(child, found) === part.text) continue;
    if (splices.some((splice) => overlaps(splice, part))) return MASK;
    splices.push({ start: part.start, end: part.end, insert: MASK });
  }
  return applySplices(value.part.text, splices);
}

/** Returns a function that names an interaction by method and URL, with no query and nothing that was found. */
export function requestLabeller(
  scan: Scan,
  matches: Match[],
  mask: (step: string) => string,
): (stored: StoredInteraction) => string | null {
  const found = groupBy(matches, (match) => match.value);
  const requestValues = scan.view.values.filter(
    ({ part }) => part.path?.[0] === 'request' && (part.path[1] ?? 'url') === 'url',
  );
  const byNode = new Map<unknown, DocumentValue>(requestValues.map((value) => [value.part.scalars[0], value]));
  // A secret in a YAML alias is claimed once, at the anchor, so its other uses are found by position.
  const claimedAt = new Map(scan.claims.map((claim) => [claim.via?.part.start, claim.via]));

  function urlOf({ url, request }: StoredInteraction): string {
    const inRawMessage = byNode.get(request.node)?.children.find(({ part }) => part.path?.[0] === 'url');
    if (inRawMessage) return maskedText(inRawMessage, found);
    const pieces = url.map((piece) => {
      const value = byNode.get(piece);
      if (value) return maskedText(claimedAt.get(value.part.start) ?? value, found);
      return typeof piece === 'string' ? piece : '';
    });
    return pieces.join('');
  }

  const labels = new Map<StoredInteraction, string | null>();
  return (stored) => {
    if (!labels.has(stored)) {
      const bare = urlOf(stored)
        .replace(/\/\/(?:[^/:]*:(?!\d+[/?#]).*(?:@|\*{3})|[^/]*@)/s, '//')
        .replace(/[?#].*/s, '');
      const url = bare.split('/').map(mask).join('/');
      const method = /^[A-Za-z]{3,10}$/.test(stored.method ?? '') ? stored.method : '';
      labels.set(
        stored,
        `${method} ${url.length > LONGEST_URL ? `${url.slice(0, LONGEST_URL)}...` : url}`.trim() || null,
      );
    }
    return labels.get(stored) ?? null;
  };
}
