import type { FileMessage } from '../io/input.js';
export interface RunLog {
  /** How many cassettes were read. */
  files: number;
  skipped: FileMessage[];
  warnings: FileMessage[];
  errors: FileMessage[];
}

export const emptyLog = (): RunLog => ({ files: 0, skipped: [], warnings: [], errors: [] });

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const countFiles = (located: { file: string }[]): number => new Set(located.map(({ file }) => file)).size;

type ProgressListener = (describe: () => string) => void;

let listener: ProgressListener | undefined;

/** Progress is only announced here. Showing it is up to the program that listens. */
export function onProgress(next: ProgressListener): void {
  listener = next;
}

export const showProgress: ProgressListener = (describe) => listener?.(describe);

export function addToLog(log: RunLog, more: RunLog): void {
  log.files += more.files;
  for (const kind of ['skipped', 'warnings', 'errors'] as const) for (const each of more[kind]) log[kind].push(each);
}
