import { safeMessage } from '../document/errors.js';
import type { FileMessage, Input } from '../io/input.js';
import type { Cassette } from '../model/cassette.js';
import type { Recording, Unloaded } from '../project/recordings.js';
import { filesOf, type Loaded, loadRecordings } from '../project/recordings.js';
import type { RunLog } from './log.js';
import { counted, showProgress } from './log.js';

/** Works on one cassette, and returns what it could not read. */
export type Job = (loaded: Loaded) => string[];

export type JobFor = (all: Cassette[]) => Job;

const about =
  ({ file, commit }: Input) =>
  (message: string): FileMessage => ({
    file,
    message: commit ? `${message} (commit ${commit.slice(0, 10)})` : message,
  });

/** Runs a job on each cassette of a recording. `jobFor` is first shown all of them. A failure goes in the log. */
export function processRecording(recording: Recording | Unloaded, log: RunLog, jobFor: JobFor): void {
  if ('message' in recording) {
    log[recording.isSkipped ? 'skipped' : 'errors'].push(about(recording.input)(recording.message));
    return;
  }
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

/** Runs a job on each cassette among the inputs. One bad file does not stop the others. */
export async function processInputs(inputs: Input[], log: RunLog, jobFor: JobFor): Promise<void> {
  for await (const recording of loadRecordings(inputs)) {
    showProgress(() => `${counted(log.files, 'file')} done`);
    processRecording(recording, log, jobFor);
  }
}
