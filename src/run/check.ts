import { CassetteError, safeMessage } from '../document/errors.js';
import { rangeChanges, stagedChanges } from '../io/git/changes.js';
import { withGitInputs } from '../io/git/store.js';
import type { Input } from '../io/input.js';
import { type Checked, describeScan, knownInRecording } from '../jobs/check/check.js';
import { CHANGE_RULES } from '../jobs/patch/patch.js';
import type { Cassette } from '../model/cassette.js';
import { type Baseline, baselineFilter, readBaseline, updateBaseline } from '../project/baseline.js';
import { discover } from '../project/discover.js';
import type { Patching, Project } from '../project/project.js';
import { openProject, type ProjectOptions, patchingFor } from '../project/project.js';
import { filesOf } from '../project/recordings.js';
import type { KnownValues } from '../scan/copies.js';
import type { Finding } from '../scan/findings.js';
import { rulesOf } from '../scan/policy.js';
import type { Rule } from '../scan/rules.js';
import { GIVEN_SECRET } from '../scan/rules.js';
import { type Scan, scanCassette } from '../scan/scan.js';
import { type Job, processInputs } from './inputs.js';
import type { RunLog } from './log.js';
import { emptyLog } from './log.js';
import { inPiece, type LongCassette, type Piece, processLongFiles, survey } from './long-files.js';

export interface CheckOptions extends ProjectOptions {
  pii?: boolean;
  cassettesOnly?: boolean;
  staged?: boolean;
  range?: string;
  baseline?: string;
  updateBaseline?: boolean;
}

export interface FileFinding extends Finding {
  file: string;
  /** With --range, the first commit that holds the value in this file. */
  commit?: string | undefined;
}

export interface CheckReport extends RunLog {
  findings: FileFinding[];
  /** The findings that fail the check. */
  failing: FileFinding[];
  baselined: number;
  /** Every rule that could have given a finding. */
  rules: Pick<Rule, 'id' | 'description'>[];
}

interface Checker {
  check(cassette: Cassette, known: KnownValues): Checked;
  checkLong(long: LongCassette): Promise<Checked>;
}

/** Checks against the rules, and against what the config's patches would change. */
export function checkerFor({ known: given, policy, plan }: Project, patching: Patching | undefined): Checker {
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

function withInputs(paths: string[], options: CheckOptions, job: (inputs: Input[]) => Promise<void>): Promise<void> {
  const { staged, range, cassettesOnly = false } = options;
  if (staged) return withGitInputs(() => stagedChanges(paths), job);
  if (range === undefined) return job(discover(paths, cassettesOnly));
  if (range === '' || range.startsWith('-')) throw new CassetteError('--range takes commits, such as main..HEAD');
  return withGitInputs(() => rangeChanges(range, paths), job);
}

interface Gathered extends RunLog {
  findings: FileFinding[];
  /** Files read in full, whose findings are therefore complete. */
  complete: string[];
}

async function gather(paths: string[], options: CheckOptions, project: Project): Promise<Gathered> {
  const checker = checkerFor(project, await patchingFor(project));
  const gathered: Gathered = { ...emptyLog(), findings: [], complete: [] };
  // A value that stays through several commits, or is in a body file that cassettes share, is reported once.
  const firstSeen = new Map<string, Input>();

  function record(input: Input, files: string[], { findings, errors, skipped }: Checked): string[] {
    for (const message of skipped) gathered.skipped.push({ file: input.file, message });
    for (const { file = input.file, ...finding } of findings) {
      const key = finding.fingerprint + file;
      if (!firstSeen.has(key)) firstSeen.set(key, input);
      if (firstSeen.get(key) === input) gathered.findings.push({ file, ...finding, commit: input.commit });
    }
    if (errors.length === 0 && !input.commit) gathered.complete.push(...files);
    return errors;
  }

  const jobFor = (cassettes: Cassette[]): Job => {
    const known = knownInRecording(cassettes, project.known, project.policy);
    return (loaded) => record(loaded.input, filesOf(loaded), checker.check(loaded.cassette, known));
  };
  await withInputs(paths, options, async (inputs) => {
    const rest = await processLongFiles(project.scope(inputs), gathered, async (long) =>
      record(long.input, [long.input.file], await checker.checkLong(long)),
    );
    await processInputs(rest, gathered, jobFor);
  });
  if (gathered.files > 0) gathered.warnings.push(...project.warnings);
  return gathered;
}

function namingBaseline(file: string, action: () => Baseline): Baseline {
  try {
    return action();
  } catch (error) {
    throw new CassetteError(`${file}: ${safeMessage(error)}`);
  }
}

export async function checkFiles(paths: string[], options: CheckOptions): Promise<CheckReport> {
  const { baseline: file, updateBaseline: isUpdate = false } = options;
  if (isUpdate && file === undefined) throw new CassetteError('--update-baseline needs --baseline FILE');
  const stored = file === undefined ? undefined : namingBaseline(file, () => readBaseline(file, isUpdate));
  const project = await openProject(options);
  const gathered = await gather(paths, options, project);
  const fails = (finding: FileFinding): boolean => finding.class === 'secret' || Boolean(options.pii);

  let baseline = stored;
  if (stored && isUpdate) {
    const isListed = baselineFilter(stored);
    const accepted = gathered.findings.filter((finding) => fails(finding) || isListed(finding));
    baseline = namingBaseline(stored.file, () => updateBaseline(stored, accepted, gathered.complete));
  }
  const isKnown = baseline ? baselineFilter(baseline) : (): boolean => false;
  const findings = gathered.findings.filter((finding) => !isKnown(finding));
  return {
    ...gathered,
    findings,
    failing: findings.filter(fails),
    baselined: gathered.findings.length - findings.length,
    rules: [...rulesOf(project.policy), GIVEN_SECRET, ...Object.values(CHANGE_RULES)],
  };
}
