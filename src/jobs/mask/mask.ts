import { applySplices } from '../../document/splice.js';
import type { Scan } from '../../scan/scan.js';
import { type Finder, type Standing, traceFinder, withoutOverlaps } from './finder.js';
import type { Labeller } from './labels.js';
import { tracesOf } from './traces.js';

/** Gives back a decoded text with everything that the scanner found in it replaced by labels. */
export type Mask = (text: string, standing?: Standing) => string;

/** The mask for one interaction of a cassette, or with no index, for what lies outside any. */
export type Masks = (interaction: number | undefined) => Mask;

export const NO_MASK: Mask = (text) => text;

function toMask(finders: Finder[], label: Labeller): Mask {
  return (text, standing = { name: undefined }) => {
    const found = finders.flatMap((find) => find(text, standing));
    if (found.length === 0) return text;
    const splices = withoutOverlaps(text, found).map((hidden) => ({ ...hidden, insert: label(hidden) }));
    return applySplices(text, splices);
  };
}

/** Masks for each scanned cassette. What is a secret in one is hidden in all, since they are shown side by side. */
export function masksOf(scans: Scan[], label: Labeller): Masks[] {
  const traces = scans.map(tracesOf);
  const everywhere = traces.flatMap((each) => each.everywhere);
  if (everywhere.length === 0) return scans.map(() => () => NO_MASK);
  const shared = traceFinder(everywhere, false);
  return traces.map(({ fragments }) => (interaction) => {
    const own = fragments.get(interaction);
    return toMask(own ? [shared, traceFinder(own, true)] : [shared], label);
  });
}

/** The file's own text, for one that holds no interactions to decode. */
export function maskedSource({ view, claims }: Scan, label: Labeller): string {
  const { text } = view.cassette.document;
  const found = claims.flatMap(({ start, end, matches }) => {
    const identity = matches.map((match) => match.text).join('\n');
    return start < text.length ? { start, end, identity, rule: matches[0]?.rule.id ?? 'secret' } : [];
  });
  // A secret that is cut across events is claimed only where it starts, so its other pieces are found by their text.
  const pieces = traceFinder([...tracesOf({ view, claims }).fragments.values()].flat(), true);
  const all = withoutOverlaps(text, [...found, ...pieces(text, { name: undefined })]);
  return applySplices(
    text,
    all.map((hidden) => ({ ...hidden, insert: label(hidden) })),
  );
}
