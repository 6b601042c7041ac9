import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { splitUrl } from '../codecs/url-text.js';
import { CassetteError, errorCode, safeMessage } from '../document/errors.js';
import type { Counts } from '../server/listen.js';
import type { RunLog } from './log.js';

/** What a server did. All of it is masked. */
export interface ServerSummary extends RunLog, Counts {
  /** The interactions that no request asked for. */
  unused: { file: string; interaction: number; request: string }[];
  /** How many of those were taken out of their files. */
  pruned: number;
  /** What the replayed LLM calls would have cost, in US dollars. */
  savedUsd: number;
  /** What the recorded LLM calls cost. */
  spentUsd: number;
}

export interface RunningServer {
  url: string;
  /** The variables that point a program at the server: `CASSETTE_URL`, the SDKs' base URLs, and the proxy's. */
  env: Record<string, string>;
  /** The cassettes that could not be read, and so are not served. */
  errors?: RunLog['errors'];
  /** `succeeded` says that the tests passed, without which nothing is pruned. */
  close(run?: { succeeded: boolean }): Promise<ServerSummary>;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Returns a function that stops listening. */
function onSignals(listener: (signal: NodeJS.Signals) => void): () => void {
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
}

/** A second signal then ends the process at once, as usual. */
export function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => {
    const stop = onSignals(() => {
      stop();
      resolve();
    });
  });
}

/** A proxy that the user already has must not be asked for the server. */
function environmentFor({ url, env }: RunningServer): NodeJS.ProcessEnv {
  const hasProxy = Object.keys(process.env).some((name) => /^(?:http|all)_proxy$/i.test(name));
  if (!hasProxy || env.HTTP_PROXY) return { ...process.env, ...env };
  const direct = [process.env.no_proxy ?? process.env.NO_PROXY, splitUrl(url).hostname].filter(Boolean).join();
  return { ...process.env, ...env, NO_PROXY: direct, no_proxy: direct };
}

/** Runs a command against the server, and gives its exit code: as in a shell, 128 and the number of a fatal signal. */
export function runCommand([program = '', ...args]: string[], server: RunningServer): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: 'inherit', env: environmentFor(server) });
    // A terminal sends Ctrl-C to the command as well, and many take a second one as an order to skip their clean-up.
    let awaitsCtrlC = Boolean(process.stdin.isTTY);
    const stop = onSignals((signal) => {
      if (signal === 'SIGINT' && awaitsCtrlC) awaitsCtrlC = false;
      else child.kill(signal);
    });
    child.on('error', (error) => {
      stop();
      const cause = errorCode(error) === 'ENOENT' ? 'no such command' : safeMessage(error);
      reject(new CassetteError(`cannot run ${program}: ${cause}`));
    });
    child.on('exit', (code, signal) => {
      stop();
      resolve(code ?? 128 + (signal ? constants.signals[signal] : 0));
    });
  });
}
