import { safeMessage } from '../document/errors.js';
import type { FileMessage, Input } from '../io/input.js';
import type { Cassette } from '../model/cassette.js';
import { filesOf, type Loaded, loadRecordings } from '../project/recordings.js';
import type { RunLog } from './log.js';
import { counted, showProgress } from './log.js';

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
