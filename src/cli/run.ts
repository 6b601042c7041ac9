import { CassetteError, safeMessage } from '../document/errors.js';
import type { Input } from '../io/input.js';
import type { Cassette } from '../model/cassette.js';
import { filesOf, type Loaded, loadRecordings } from '../project/recordings.js';
import type { FileMessage, RunLog } from '../report/report.js';
import { counted } from '../report/wording.js';
import { SHORTEST_GIVEN_SECRET } from '../scan/copies.js';
import { showProgress } from './progress.js';

export const emptyLog = (): RunLog => ({ files: 0, skipped: [], warnings: [], errors: [] });

/** The name is not repeated unless it looks like one, in case the value was passed by mistake. */
export function secretsFromEnvironment(names: string[] = []): string[] {
  return names.map((name) => {
    const value = process.env[name]?.trim();
    if (value && value.length >= SHORTEST_GIVEN_SECRET) return value;
    const isName = value !== undefined || /^[A-Z][A-Z_]*\d?(?:_[A-Z]+\d?)*$/.test(name);
    if (!isName) throw new CassetteError('--secret-env takes the name of a variable that is set, not its value');
    const fault = value ? `has fewer than ${SHORTEST_GIVEN_SECRET} characters` : 'is not set, or is empty';
    throw new CassetteError(`--secret-env: ${name} ${fault}`);
  });
}

/** Works on one cassette, and returns what it could not read. */
export type Job = (loaded: Loaded) => string[];

/**
 * Runs a job on each cassette among the inputs. `jobFor` is first shown all the files of that cassette's recording.
 * One bad file does not stop the others: its failure goes in the log.
 */
export async function processInputs(inputs: Input[], log: RunLog, jobFor: (all: Cassette[]) => Job): Promise<void> {
  const about =
    ({ file, commit }: Input) =>
    (message: string): FileMessage => ({
      file,
      message: commit ? `${message} (commit ${commit.slice(0, 10)})` : message,
    });
  for await (const recording of loadRecordings(inputs)) {
    if ('message' in recording) {
      log[recording.isSkipped ? 'skipped' : 'errors'].push(about(recording.input)(recording.message));
      continue;
    }
    showProgress(() => `${counted(log.files, 'file')} done`);
    log.files += new Set(recording.flatMap(filesOf)).size;
    let job: Job | undefined;
    for (const loaded of recording) {
      const note = about(loaded.input);
      log.skipped.push(...loaded.skipped.map(note));
      try {
        job ??= jobFor(recording.map(({ cassette }) => cassette));
        log.errors.push(...[...loaded.errors, ...job(loaded)].map(note));
      } catch (error) {
        log.errors.push(note(safeMessage(error)));
      }
    }
  }
}
