import { lineage } from '../../codecs/layers.js';
import type { Cassette } from '../../model/cassette.js';
import type { KnownValues } from '../../scan/copies.js';
import type { Match } from '../../scan/detect.js';
import { describeMatches, describeProblems, type Finding, type PlacedFinding } from '../../scan/findings.js';
import type { Policy } from '../../scan/policy.js';
import { knownAcross, type Scan, scanCassette } from '../../scan/scan.js';

export interface CheckResult {
  /** Secrets and personal data, in file order. */
  findings: Finding[];
  /** What could not be read. A cassette is clean only if this is empty too. */
  errors: string[];
}

export interface CheckedFinding extends PlacedFinding {
  /** What keeps `redact` from replacing it, such as "a ZIP archive". */
  stuckIn?: string;
}

export interface Checked {
  findings: CheckedFinding[];
  errors: string[];
  skipped: string[];
}

export const describeScan = (scan: Scan): Checked => ({
  findings: describeMatches(scan).map(({ match, finding }) => {
    const stuckIn = obstacle(match);
    return stuckIn ? { ...finding, stuckIn } : finding;
  }),
  ...describeProblems(scan),
});

export const check = (cassette: Cassette, known: KnownValues, policy?: Policy): Checked =>
  describeScan(scanCassette(cassette, known, policy));

/** What to look for in each file of a recording: the given values, and the secrets of the other files. */
export const knownInRecording = (cassettes: Cassette[], given: KnownValues, policy?: Policy): KnownValues =>
  cassettes.length > 1 ? knownAcross(cassettes, given, policy) : given;

/** Why a value cannot be edited: damaged data and sealed containers could not be written back as they were. */
export function obstacle({ value }: Match): string | undefined {
  const above = lineage(value);
  return above.some(({ problem }) => problem) ? 'damaged data' : above.find(({ part }) => part.sealedIn)?.part.sealedIn;
}
