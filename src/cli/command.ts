import { Option } from 'commander';
import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import type { RunLog } from '../run/log.js';

export type Finish = (outcome: Outcome) => void;

export const PATHS = 'files, folders, globs, or - for standard input (default: the current folder)';

export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;

export const format = (...extra: string[]): Option =>
  new Option('--format <format>', 'how to report').choices(['text', 'json', ...extra]).default('text');

export const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description} (repeatable)`).argParser((value: string, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    value,
  ]);

export const secretEnv = (): Option =>
  repeatable('--secret-env <name>', "treat this variable's value as a secret wherever it occurs");

export const config = (): Option =>
  new Option('--config <file>', 'use this file in place of the nearest cassette.config.yaml');

export const cassettesOnly = (): Option =>
  new Option('--cassettes-only', 'pass over named files that are not cassettes, as in a folder');

export const EXIT = { done: 0, no: 1, failed: 2 } as const;

/** What a command has to say. Only the entry point prints it. */
export interface Outcome {
  /** One of `EXIT`, or the code of a command that was run. */
  status: number;
  stdout?: string | Buffer | undefined;
  stderr?: string | undefined;
}

export const colorsFor = (stream: NodeJS.WriteStream): Colors =>
  picocolors.createColors(Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb');

/** Failing to do the job wins over the answer "no". */
export const statusOf = ({ errors }: Pick<RunLog, 'errors'>, isNo = false): Outcome['status'] =>
  errors.length > 0 ? EXIT.failed : isNo ? EXIT.no : EXIT.done;

export const isInHook = (): boolean => Boolean(process.env.CASSETTE_HOOK_PROGRAM);

export const keyFile = (): Option => new Option('--key-file <file>', "the key to govcr's encrypted cassettes");
