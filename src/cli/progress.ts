const QUIET_MILLISECONDS = 1000;
const REFRESH_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

let shownAt: number | undefined;

/** On a terminal, a run that has taken a while says how far it is, on one line of standard error. */
export function drawProgress(describe: () => string): void {
  const now = performance.now();
  if (now < (shownAt === undefined ? QUIET_MILLISECONDS : shownAt + REFRESH_MILLISECONDS)) return;
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
  process.stderr.write(CLEAR_LINE + describe());
  shownAt = now;
}

export function clearProgress(): void {
  if (shownAt !== undefined) process.stderr.write(CLEAR_LINE);
  shownAt = undefined;
}
