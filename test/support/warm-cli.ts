// Starting Node and loading the price list take most of a short run of the CLI, so one process does many runs.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, fstatSync, ftruncateSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROCESS = fileURLToPath(new URL('warm-cli-process.mjs', import.meta.url));

/** Named pipes, because tests call the CLI synchronously and those can be read that way. */
function start(env) {
  const folder = mkdtempSync(join(tmpdir(), 'cassette-cli-'));
  const pipes = ['commands', 'statuses'].map((name) => join(folder, name));
  execFileSync('mkfifo', pipes);
  const [stdout, stderr] = ['stdout', 'stderr'].map((name) => openSync(join(folder, name), 'a+'));
  spawn(process.execPath, [PROCESS, ...pipes], { env, stdio: ['ignore', stdout, stderr] }).unref();
  const [commands, statuses] = [openSync(pipes[0], 'w'), openSync(pipes[1], 'r')];
  rmSync(folder, { recursive: true });
  return { commands, statuses, stdout, stderr };
}

function drain(descriptor) {
  const bytes = Buffer.alloc(fstatSync(descriptor).size);
  readSync(descriptor, bytes, { position: 0 });
  ftruncateSync(descriptor);
  return bytes;
}

let running: ReturnType<typeof start> | undefined;

/** Runs the built CLI, and answers as `spawnSync` does. */
export function runWarm(args, cwd, env) {
  running ??= start(env);
  writeSync(running.commands, `${JSON.stringify({ args, cwd })}\n`);
  const status = Buffer.alloc(1);
  const hasEnded = readSync(running.statuses, status) === 0;
  const [stdout, stderr] = [running.stdout, running.stderr].map(drain);
  if (!hasEnded) return { status: status[0], stdout, stderr };
  for (const descriptor of Object.values(running)) closeSync(descriptor);
  running = undefined;
  throw new Error(`cassette ${args.join(' ')} ended its process. If it should, run it with binary().\n${stderr}`);
}
