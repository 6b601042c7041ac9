import type { Cassette } from '../../model/cassette.js';
import type { Scan } from '../../scan/scan.js';
import type { Labeller } from '../mask/labels.js';
import { type Masks, masksOf, NO_MASK } from '../mask/mask.js';

/** A cassette to review. */
export interface Recorded {
  /** As shown to the user. */
  file: string;
  cassette: Cassette;
  /** What `check` finds in it. */
  scan(): Scan;
}

/** A mask for each cassette. Without a labeller nothing is masked, and so nothing is scanned. */
export function masksFor(all: Recorded[], label: Labeller | undefined): Masks[] {
  if (!label) return all.map(() => () => NO_MASK);
  return masksOf(
    all.map(({ scan }) => scan()),
    label,
  );
}
