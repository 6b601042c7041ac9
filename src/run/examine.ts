import { standalone } from '../document/memo.js';
import type { Input } from '../io/input.js';
import type { Checked, CheckedFinding } from '../jobs/check/check.js';
import { knownInRecording, obstacle } from '../jobs/check/check.js';
import type { Holder } from '../jobs/redact/shared-stand-ins.js';
import type { Cassette } from '../model/cassette.js';
import type { SourceLine } from '../project/committed.js';
import type { Recording, Unloaded } from '../project/recordings.js';
import { filesOf } from '../project/recordings.js';
import type { KnownValues } from '../scan/copies.js';
import { describeProblems } from '../scan/findings.js';
import type { Policy } from '../scan/policy.js';
import type { Rule } from '../scan/rules.js';
import { byPrecedence } from '../scan/rules.js';
import type { Scan } from '../scan/scan.js';
import { scanCassette } from '../scan/scan.js';
import { addNeeds, newLedger, standInBook } from '../scan/stand-ins/stand-ins.js';
import type { Job, JobFor } from './inputs.js';
import { processInputs, processRecording } from './inputs.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import type { LongCassette } from './long-files.js';
import { inPiece, processLongFiles, scanPieces } from './long-files.js';
export interface FileFinding extends CheckedFinding {
  file: string;
  /** With --range, the first commit that holds the value in this file. */
  commit?: string | undefined;
  /** The cassette of the same folder that shows the value to be a finding, where this one does not. */
  copyOf?: string;
  /** Where files that are not cassettes hold it too. */
  alsoIn?: SourceLine[];
}

/** What is read and edited as one: a cassette, the files of one recording, or a long file. */
export interface Unit {
  inputs: Input[];
  isLong: boolean;
  /** Its files as they were read. Without this, they are read again. */
  loaded?: Recording | Unloaded | undefined;
}

export interface FoundValue {
  rule: Rule;
  /** It is a PIN or a one-time code. */
  isCode: boolean;
  /** Somewhere it cannot be replaced. */
  isStuck: boolean;
}

/** What is remembered of a unit once its trees are gone. */
export interface Examined extends Unit, Holder {
  log: RunLog;
  findings: FileFinding[];
  /** Its cassettes and their body files. */
  files: string[];
  /** Those that were read in full, whose findings are therefore complete. */
  complete: string[];
  /** Some of it does not parse. */
  isBroken: boolean;
  /** The values that were sought everywhere in it. */
  known: KnownValues;
  found: Map<string, FoundValue>;
  /** The values that only another cassette shows to be findings, and that cassette. */
  copied: Map<string, string>;
}

export interface Examiner {
  policy: Policy;
  /** Gives a scan's findings. Without it, what is needed for stand-ins is gathered in their place. */
  describe?(scan: Scan): Checked;
}

export interface UnitJobs {
  jobFor: JobFor;
  longJob(long: LongCassette): Promise<string[]>;
}

export async function processUnit({ inputs, isLong, loaded }: Unit, log: RunLog, jobs: UnitJobs): Promise<void> {
  if (loaded) processRecording(loaded, log, jobs.jobFor);
  else await processInputs(isLong ? await processLongFiles(inputs, log, jobs.longJob) : inputs, log, jobs.jobFor);
}

function noteValues({ found, needs }: Examined, scan: Scan, isForEditing: boolean): void {
  const matches = scan.claims.flatMap((claim) => claim.matches);
  for (const match of matches) {
    const { text, rule, value } = match;
    const noted = found.get(text) ?? { rule, isCode: false, isStuck: false };
    if (!found.has(text)) found.set(standalone(text), noted);
    if (byPrecedence(rule, noted.rule) < 0) noted.rule = rule;
    noted.isCode ||= /^\d{4,10}$/.test(text) && /pin|otp|code/i.test(value.part.name ?? '');
    noted.isStuck ||= obstacle(match) !== undefined;
  }
  if (isForEditing)
    addNeeds(
      needs,
      matches.filter((match) => !obstacle(match)),
    );
}

/** Scans a unit for the rules' findings and the `given` values. `onScan` sees each scan but a long file's. */
export async function examine(
  unit: Unit,
  given: KnownValues,
  { policy, describe }: Examiner,
  onScan?: (scan: Scan) => void,
): Promise<Examined> {
  const result: Examined = {
    inputs: unit.inputs,
    isLong: unit.isLong,
    loaded: unit.loaded,
    log: emptyLog(),
    findings: [],
    files: [],
    complete: [],
    isBroken: false,
    known: given,
    found: new Map(),
    copied: new Map(),
    needs: new Map(),
    ledger: newLedger(),
  };
  const reserve = (scan: Scan): void => standInBook(result.ledger).reserve(scan);

  function take(scan: Scan): Checked {
    result.isBroken ||= scan.view.cassette.failure !== undefined;
    noteValues(result, scan, !describe);
    return describe?.(scan) ?? { findings: [], ...describeProblems(scan) };
  }

  function record({ file: own, commit }: Input, files: string[], { findings, errors, skipped }: Checked): string[] {
    for (const message of skipped) result.log.skipped.push({ file: own, message });
    // A body file that cassettes share is reported for the first.
    const reported = new Set(
      findings.length > 0 ? result.findings.map(({ fingerprint, file }) => fingerprint + file) : [],
    );
    for (const { file = own, ...finding } of findings)
      if (!reported.has(finding.fingerprint + file)) result.findings.push({ file, ...finding, commit });
    result.files.push(...files);
    if (errors.length === 0 && !commit) result.complete.push(...files);
    return errors;
  }

  function jobFor(cassettes: Cassette[]): Job {
    const known = knownInRecording(cassettes, given, policy);
    return (loaded) => {
      const scan = scanCassette(loaded.cassette, known, policy);
      result.known = scan.known;
      if (!describe && (cassettes.length > 1 || scan.claims.length > 0)) reserve(scan);
      onScan?.(scan);
      return record(loaded.input, filesOf(loaded), take(scan));
    };
  }

  async function scanLong(long: LongCassette, sought: KnownValues, mayRepeat: boolean): Promise<Checked> {
    const all: Checked = { findings: [], errors: [], skipped: [] };
    const { known, isSettled } = await scanPieces(long, sought, policy, (scan, piece) => {
      const { findings, errors, skipped } = inPiece(piece, () => take(scan));
      if (!describe) reserve(scan);
      // A copy, since text that was cut from a piece would keep all of the piece in memory.
      for (const finding of structuredClone(findings)) all.findings.push(piece.place(finding));
      all.errors.push(...errors.map(piece.placeMessage));
      all.skipped.push(...skipped.map(piece.placeMessage));
    });
    result.known = known;
    return isSettled || !mayRepeat ? all : scanLong(long, known, false);
  }

  // `redact` reads a long file again in any case, and finds the earlier copies of a late value then.
  const longJob = async (long: LongCassette): Promise<string[]> =>
    record(long.input, [long.input.file], await scanLong(long, given, describe !== undefined));
  await processUnit(unit, result.log, { jobFor, longJob });
  // A copy, since what was built to search for its values lives as long as the scan's own map.
  if (result.known !== given) result.known = new Map(result.known);
  return result;
}
