import { closeSync, openSync, writeSync } from 'node:fs';

/** lint-staged redraws its list of tasks over as many lines as the list had, so those must be empty ones. */
const ROOM_FOR_TASK_LIST = '\n'.repeat(12);

/**
 * lint-staged throws away the output of a task that succeeds. A `Replay:` note means that a test must change,
 * so during a commit a report that has one also goes straight to the terminal.
 */
export function showHiddenNotes(report: string): void {
  // Git sets the first for its hooks. The pre-commit framework, which sets the second, shows the report itself.
  const { GIT_INDEX_FILE, PRE_COMMIT } = process.env;
  if (!GIT_INDEX_FILE || PRE_COMMIT || process.stdout.isTTY || !/^Replay:/m.test(report)) return;
  try {
    const terminal = openSync(process.platform === 'win32' ? '\\\\.\\CONOUT$' : '/dev/tty', 'r+');
    writeSync(terminal, `\n${report}${ROOM_FOR_TASK_LIST}`);
    closeSync(terminal);
  } catch {
    // An editor or a CI job has no terminal.
  }
}
