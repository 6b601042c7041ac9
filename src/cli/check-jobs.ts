import { type Checked, describeScan } from '../jobs/check/check.js';
import type { Cassette } from '../model/cassette.js';
import type { Project } from '../project/project.js';
import { inPiece, type LongCassette, type Piece, survey } from '../run/long-files.js';
import type { KnownValues } from '../scan/copies.js';
import { type Scan, scanCassette } from '../scan/scan.js';

export interface Checker {
  check(cassette: Cassette, known: KnownValues): Checked;
  checkLong(long: LongCassette): Promise<Checked>;
}

/** Checks against the rules, and against what the config's patches would change. */
export async function checkerFor({ known: given, policy, plan }: Project): Promise<Checker> {
  const patching = plan && (await import('../jobs/patch/jobs.js'));

  function describe(scan: Scan): Checked {
    const checked = describeScan(scan);
    const pending = plan && patching?.checkPlan(scan.view.cassette, plan, scan.known, policy);
    return pending ? { ...checked, findings: [...checked.findings, ...pending] } : checked;
  }

  async function checkLong(long: LongCassette): Promise<Checked> {
    let all: Checked = { findings: [], errors: [], skipped: [] };
    function collect(scan: Scan, piece: Piece): void {
      const { findings, errors, skipped } = inPiece(piece, () => describe(scan));
      // A copy, since text that was cut from a piece would keep all of the piece in memory.
      for (const finding of structuredClone(findings)) all.findings.push(piece.place(finding));
      all.errors.push(...errors.map(piece.placeMessage));
      all.skipped.push(...skipped.map(piece.placeMessage));
    }
    const { known, isSettled } = await survey(long, given, policy, collect);
    if (isSettled) return all;
    all = { findings: [], errors: [], skipped: [] };
    await survey(long, known, policy, collect);
    return all;
  }

  return { check: (cassette, known) => describe(scanCassette(cassette, known, policy)), checkLong };
}
