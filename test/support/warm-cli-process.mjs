// Runs the built CLI once for each line of the first pipe, and writes each exit code to the second.
// The bundle is evaluated anew every time, so no run sees the module state of another.
import { openSync, readSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// Opened before anything can fail, or the test would wait for ever.
const [commands, statuses] = [openSync(process.argv[2], 'r'), openSync(process.argv[3], 'w')];
const CLI = new URL('../../dist/cli/', import.meta.url);
const bundle = (await import(new URL('bundle.js', CLI))).loadBundle();

function readCommand() {
  const chunks = [];
  do {
    const chunk = Buffer.alloc(4096);
    chunks.push(chunk.subarray(0, readSync(commands, chunk)));
    if (chunks.at(-1).length === 0) return undefined;
  } while (chunks.at(-1).at(-1) !== '\n'.charCodeAt(0));
  return JSON.parse(Buffer.concat(chunks));
}

const listeners = () =>
  [process, process.stdout, process.stderr].flatMap((emitter) =>
    emitter.eventNames().flatMap((event) => emitter.listeners(event).map((listener) => ({ emitter, event, listener }))),
  );
const nodesOwn = new Set(listeners().map(({ listener }) => listener));

function finish() {
  for (const { emitter, event, listener } of listeners().filter(({ listener }) => !nodesOwn.has(listener))) {
    if (event === 'exit') listener(process.exitCode ?? 0);
    emitter.off(event, listener);
  }
  writeSync(statuses, Buffer.of(process.exitCode ?? 0));
  process.exitCode = undefined;
  runNext();
}

function runNext() {
  const command = readCommand();
  if (!command) return;
  process.chdir(command.cwd);
  process.argv = [process.execPath, fileURLToPath(new URL('main.js', CLI)), ...command.args];
  process.once('beforeExit', finish);
  setImmediate(bundle.run);
}

runNext();
