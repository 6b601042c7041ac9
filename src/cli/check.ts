import { CassetteError, safeMessage } from '../document/errors.js';
import { rangeChanges, stagedChanges } from '../io/git/changes.js';
import { withGitInputs } from '../io/git/store.js';
import type { Input } from '../io/input.js';
import { packageVersion } from '../io/package.js';
import { type Checked, knownInRecording } from '../jobs/check/check.js';
import { CHANGE_RULES } from '../jobs/patch/rules.js';
import type { Cassette } from '../model/cassette.js';
import { type Baseline, baselineFilter, readBaseline, updateBaseline } from '../project/baseline.js';
import { discover } from '../project/discover.js';
import { openProject, type Project, type ProjectOptions } from '../project/project.js';
import { filesOf } from '../project/recordings.js';
import { checkGithub } from '../report/github.js';
import { checkJson } from '../report/json.js';
import type { CheckReport, FileFinding } from '../report/report.js';
import { checkSarif } from '../report/sarif.js';
import { checkText, logText } from '../report/text.js';
import { type Job, processInputs } from '../run/inputs.js';
import type { RunLog } from '../run/log.js';
import { emptyLog } from '../run/log.js';
import { processLongFiles } from '../run/long-files.js';
import { rulesOf } from '../scan/policy.js';
import { GIVEN_SECRET } from '../scan/rules.js';
import { fixAdvice, isInHook } from './advice.js';
import { checkerFor } from './check-jobs.js';
import { colorsFor, EXIT, type Outcome } from './command.js';

export interface CheckOptions extends ProjectOptions {
  format: 'text' | 'json' | 'sarif' | 'github';
  pii?: boolean;
  cassettesOnly?: boolean;
  staged?: boolean;
  range?: string;
  baseline?: string;
  updateBaseline?: boolean;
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
  const checker = await checkerFor(project);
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

function render(report: CheckReport, paths: string[], options: CheckOptions, { policy }: Project): string {
  if (options.format === 'json') return checkJson(report);
  if (options.format === 'github') return checkGithub(report);
  if (options.format === 'sarif')
    return checkSarif(report, [...rulesOf(policy), GIVEN_SECRET, ...Object.values(CHANGE_RULES)], packageVersion());
  // A commit with nothing wrong should not hear from us.
  if (isInHook() && report.failing.length + report.errors.length === 0) return '';
  return checkText(report, fixAdvice(report.failing, paths, options), colorsFor(process.stdout));
}

export async function runCheck(paths: string[], options: CheckOptions): Promise<Outcome> {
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
  const report = {
    ...gathered,
    findings,
    failing: findings.filter(fails),
    baselined: gathered.findings.length - findings.length,
  };

  const status = report.errors.length > 0 ? EXIT.failed : report.failing.length > 0 ? EXIT.no : EXIT.done;
  const updated = isUpdate ? `Wrote the baseline ${file}.\n` : '';
  return { status, stdout: render(report, paths, options, project), stderr: logText(report) + updated };
}
