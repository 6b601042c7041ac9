import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';

export const EXIT = { done: 0, no: 1, failed: 2 } as const;

/** What a command has to say. Only the entry point prints it. */
export interface Outcome {
  status: (typeof EXIT)[keyof typeof EXIT];
  stdout?: string | Buffer | undefined;
  stderr?: string | undefined;
}

export const colorsFor = (stream: NodeJS.WriteStream): Colors =>
  picocolors.createColors(Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb');
