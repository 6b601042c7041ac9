import { readdirSync, readFileSync, watch } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { attempt } from '../support/oracle.js';
import { ask, begin, started, upstreamOf } from '../support/recording.js';
import { sandbox } from '../support/sandbox.js';
import { madeUp, openaiKey } from '../support/secrets.js';

const KEY = openaiKey();

const serving = (folder, file, { origin }, more = {}) =>
  started(['record', file, '--upstream', origin, '--format', 'json'], { cwd: folder.path(), ...more });

test('runs a command, and ends with its code and what it spent', async () => {
  const usage = { prompt_tokens: 1_000_000, completion_tokens: 0 };
  const upstream = await upstreamOf(() => ({ object: 'chat.completion', model: 'gpt-4o', choices: [], usage }));
  const client = `
    const request = { method: 'POST', headers: { authorization: 'Bearer ' + process.env.KEY }, body: '{"model":"gpt-4o","messages":[]}' };
    fetch(process.env.OPENAI_BASE_URL + '/chat/completions', request).then((answer) => answer.text()).then(() => process.exit(3));`;
  const folder = sandbox();
  const args = ['record', 'chat.yaml', '--upstream', upstream.origin, '--', process.execPath, '-e', client];
  const { status, stderr } = await started(args, { cwd: folder.path(), env: { KEY } }).ended;
  expect(stderr).toMatch(/^cassette: 0 served, 1 recorded, 0 missed, 0 never used. LLM cost: \$\d\.\d\d spent.\n$/);
  expect(status).toBe(3);
  expect(upstream.seen).toMatchObject([{ url: '/v1/chat/completions', headers: { authorization: `Bearer ${KEY}` } }]);
  expect(folder.read('chat.yaml')).toContain('Bearer REDACTED-openai-key');
});

test('no file holds a secret at any time, and a kill leaves every finished exchange', async () => {
  const folder = sandbox();
  const tokens = Array.from({ length: 40 }, (_, at) => madeUp(`token ${at}`, 40));
  const upstream = await upstreamOf(({ url }, response) => {
    if (url === '/unfinished') response.writeHead(200).write(KEY);
    return { access_token: tokens[url.slice(1)], filler: 'a '.repeat(5000) };
  });
  const [names, leaks] = [new Set(), []];
  function look() {
    for (const name of readdirSync(folder.path())) {
      const content = attempt(() => readFileSync(folder.path(name), 'latin1')) ?? '';
      names.add(name);
      if ([KEY, ...tokens].some((secret) => content.includes(secret))) leaks.push(name);
    }
  }
  const watcher = watch(folder.path(), look);
  onTestFinished(() => watcher.close());

  const run = serving(folder, 'a.har', upstream, { env: { TMPDIR: folder.path() } });
  const url = await run.url();
  for (const at of tokens.keys()) await ask(url, `/${at}`, { headers: { authorization: `Bearer ${KEY}` } });
  (await begin(url, '/unfinished')).on('error', () => {});
  run.child.kill('SIGKILL');
  const { stderr } = await run.ended;
  look();
  expect(leaks).toEqual([]);
  expect([...names].filter((name) => name.endsWith('.tmp')).length).toBeGreaterThan(0);
  expect(stderr).not.toContain(KEY);
  expect(JSON.parse(folder.read('a.har')).log.entries).toHaveLength(tokens.length);
});

test.skipIf(process.platform === 'win32')(
  'a file that cannot grow stays valid, and the client still gets its answer',
  async () => {
    const folder = sandbox();
    const upstream = await upstreamOf(({ url }) => ({ text: 'a '.repeat(url === '/large' ? 50_000 : 1) }));
    const run = serving(folder, 'a.har', upstream, {
      prefix: ['sh', '-c', 'trap "" XFSZ; ulimit -f 64; exec "$@"', 'sh'],
    });
    await ask(await run.url(), '/small');
    expect((await ask(await run.url(), '/large')).bytes.length).toBeGreaterThan(100_000);
    run.child.kill('SIGTERM');
    const { status, stderr } = await run.ended;
    expect(stderr).toContain('a.har was not saved: the file is too large for the disk or its limits');
    expect(status).toBe(2);
    expect(readdirSync(folder.path())).toEqual(['a.har']);
    expect(JSON.parse(folder.read('a.har')).log.entries).toHaveLength(1);
  },
);
