// A driver is a small program around one real recorder, started as `DRIVER record|replay CASSETTE ORIGIN`. For each
// line `{method, url, headers, body}` on its input it makes that request through the recorder, and prints
// `{status, headers, body}`, or `{miss}` if nothing recorded matches. Bodies are base64 of the bytes on the wire.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { parseJson5, parseTnetstrings } from '../../support/other-syntaxes.js';
import { PROJECT, sandbox } from '../../support/sandbox.js';

const INTEROP = join(PROJECT, 'test/interop');

const python = (source) => ({ folder: 'python', source, command: [join(INTEROP, '.venv/bin/python'), source] });
const node = (source) => ({ folder: 'node', source, command: [process.execPath, source] });
const go = (name) => ({ folder: 'go', source: `${name}/main.go`, command: ['go', 'run', '-trimpath', `./${name}`] });

/** These have an environment of their own below programs/. */
const ownPython = (name) => {
  const source = `with_${name}.py`;
  return { ...python(source), command: [join(INTEROP, 'programs', name, '.venv/bin/python'), source] };
};
const nodeWith = (name, ...variables) => {
  const { command, ...driver } = node(`with-${name}.js`);
  return { ...driver, command: ['env', ...variables, ...command] };
};
const ownNode = (name) => nodeWith(name, `NODE_PATH=${join(INTEROP, 'programs', name, 'node_modules')}`);

/** `file` is a name that the recorder accepts for its cassette or its folder. `parse` reads what the oracle cannot.
 * `warning` is what `redact` is to print on standard error. */
export const DRIVERS = {
  'VCR.py': { ...python('with_vcrpy.py'), file: 'flow.yaml' },
  Betamax: { ...python('with_betamax.py'), file: 'flow.json' },
  cassetter: { ...python('with_cassetter.py'), file: 'flow.yaml' },
  Reel: { ...python('with_reel.py'), file: 'flow.jsonl' },
  grpcvcr: { ...python('with_grpcvcr.py'), file: 'flow.yaml' },
  'go-vcr': { ...go('dnaeon'), file: 'flow.yaml' },
  govcr: { ...go('govcr'), file: 'flow.json' },
  'Ruby VCR': { folder: 'ruby', source: 'with_vcr.rb', command: ['ruby', 'with_vcr.rb'], file: 'flow.yml' },
  nock: { ...node('with-nock.js'), file: 'flow.json' },
  Polly: { ...node('with-polly.js'), file: 'flow_3184006805/recording.har' },
  responses: { ...ownPython('responses'), file: 'flow.yaml' },
  mitmproxy: { ...ownPython('mitmproxy'), file: 'flow.mitm', parse: parseTnetstrings },
  talkback: { ...ownNode('talkback'), file: 'tapes', parse: parseJson5 },
  Mountebank: { ...ownNode('mountebank'), file: 'imposters.json' },
  Playwright: {
    ...nodeWith(
      'playwright',
      `NODE_PATH=${join(PROJECT, 'node_modules')}`,
      `FIND_CHROMIUM=${join(PROJECT, 'test/browser/install.sh')}`,
    ),
    file: 'flow.har',
  },
  WireMock: {
    ...nodeWith('wiremock', `WIREMOCK_JAR=${join(INTEROP, 'programs/wiremock/wiremock.jar')}`),
    file: 'mappings',
    // It names a stub's file after the path.
    warning: /^warning: [^\n]*its name holds a secret[^\n]*\n$/,
  },
};

/** The recorder found no recording that matches a request. */
export class Miss extends Error {}

/** A copy of the driver with the settings pasted over its ADVICE comment, as a user would paste them. */
function copyWith({ folder, source }, settings) {
  const copy = sandbox();
  cpSync(join(INTEROP, folder), copy.path(), { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
  if (folder === 'node') symlinkSync(join(INTEROP, 'node/node_modules'), copy.path('node_modules'));
  if (settings.length > 0) {
    const [before, after] = copy.read(source).split(/(?:#|\/\/) ADVICE/);
    if (after === undefined) throw new Error(`${source} has no place for a setting`);
    copy.write({ [source]: `${before}${settings.join(',\n')},${after}` });
  }
  return copy;
}

const withoutProxies = () => Object.fromEntries(Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)));

/** Runs `client` with a function that sends one request through the recorder, and returns what it returns. */
export async function drive(recorder, { mode, cassette, origin, settings = [] }, client) {
  if (new URL(origin).hostname !== '127.0.0.1') throw new Error('recorders may talk to loopback only');
  const [program, ...args] = DRIVERS[recorder].command;
  const cwd = copyWith(DRIVERS[recorder], settings).path();
  const child = spawn(program, [...args, mode, cassette, origin], { cwd, env: withoutProxies() });
  const [closed, stderr] = [once(child, 'close'), text(child.stderr)];
  // A driver that has died is reported with its own error, and not by the broken pipe.
  child.stdin.on('error', () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const failure = async () => new Error(`the ${recorder} driver failed:\n${await stderr}`);

  async function send({ method, path, headers = {}, body = '' }) {
    const request = { method, url: origin + path, headers, body: Buffer.from(body).toString('base64') };
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await answers.next();
    if (done) throw await failure();
    const answer = JSON.parse(value);
    if ('miss' in answer) throw new Miss(answer.miss);
    const pairs = Object.entries(answer.headers).map(([name, values]) => [name.toLowerCase(), [values].flat().join()]);
    return { ...answer, headers: Object.fromEntries(pairs) };
  }

  const result = await client(send).finally(() => {
    child.stdin.end();
    return closed;
  });
  if (child.exitCode !== 0) throw await failure();
  return result;
}
