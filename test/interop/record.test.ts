import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parseFile, reveals } from '../support/oracle.js';
import { ask, recorder, started } from '../support/recording.js';
import { PROJECT, sandbox } from '../support/sandbox.js';
import { madeUp } from '../support/secrets.js';
import { DRIVERS, drive } from './support/driver.js';
import { llmServer, TOLD_KEY } from './support/llm-server.js';
import { loginFlow, OWN } from './support/login-flow.js';
import { whileServing } from './support/loopback.js';
import { ISSUED, shopServer } from './support/shop.js';

const SDKS = join(PROJECT, 'test/interop/programs/llm-sdks');
const CLIENTS = {
  Node: [process.execPath, join(SDKS, 'chat.js')],
  Python: [join(SDKS, '.venv/bin/python'), join(SDKS, 'chat.py')],
};

const withKey = (key) => ({ OPENAI_API_KEY: key, ANTHROPIC_API_KEY: key, ANTHROPIC_AUTH_TOKEN: undefined });

test.for([
  ['Node', 'chat.jsonl'],
  ['Node', 'chat.har'],
  ['Python', 'chat.yaml'],
])("OpenAI's and Anthropic's SDKs for %s record %s, and replay it offline with another key", async ([client, file]) => {
  const [folder, key] = [sandbox(), madeUp('llm key', 40)];
  async function run(args, apiKey) {
    const { status, stdout, stderr } = await started([...args, '--', ...CLIENTS[client]], {
      cwd: folder.path(),
      env: withKey(apiKey),
    }).ended;
    expect(status, stderr).toBe(0);
    return { told: Object.values(JSON.parse(stdout)), stderr };
  }

  const live = await whileServing(llmServer(key), (origin) => run(['record', file, '--upstream', origin], key));
  expect(live.stderr).toMatch(/6 recorded.*LLM cost: \$0\.01\d+ spent/);
  for (const secret of [key, TOLD_KEY]) expect(reveals(parseFile(folder.bytes(file)), secret)).toBe(false);
  const replayed = await run(['serve', file], 'dummy');
  expect(replayed.stderr).toContain('6 served');

  const joined = ({ told }) => told.map(({ pieces, ...rest }) => ({ ...rest, streamed: pieces.join('') }));
  const expected = (shown) =>
    Array(2).fill({ text: 'It rains.', tool: { city: 'Oslo' }, streamed: `It rains. Your key is ${shown} today.` });
  expect(joined(live)).toEqual(expected(TOLD_KEY));
  expect(joined(replayed)).toEqual(expected('REDACTED-openai-key'));
});

/** Sends as a driver does, but through our server. */
const sendingTo = (url) => async (request) => {
  const { status, headers, bytes } = await ask(url, request.path, request);
  const joined = Object.entries(headers).map(([name, values]) => [name, [values].flat().join()]);
  return { status, headers: Object.fromEntries(joined), body: bytes.toString('base64') };
};

const ANSWERS = {
  login: { status: 200 },
  orders: { orders: [{ id: 7 }] },
  refresh: { expires_in: 7200 },
  chat: { last: '[DONE]' },
};

// The flow sends back tokens that it was given, so the hashes must be those of requests with stand-ins.
test.for([
  ['VCR.py', 'vcrpy', undefined, []],
  ['Reel', 'reel', OWN, []],
  ['Polly', 'polly', OWN, ['matchRequestsBy: { headers: false }']],
  ['nock', 'nock', undefined, []],
])('%s replays what we record', async ([name, to, own, settings]) => {
  const cassette = sandbox().path(DRIVERS[name].file);
  mkdirSync(dirname(cassette), { recursive: true });
  const origin = await whileServing(shopServer(), async (upstream) => {
    const server = await recorder(cassette, { origin: upstream }, { to });
    const { login } = await loginFlow(sendingTo(server.url), { own });
    expect(login.access_token).toBe(ISSUED.accessToken);
    await server.close();
    return upstream;
  });
  const replayed = await drive(name, { mode: 'replay', cassette, origin, settings }, (send) =>
    loginFlow(send, { own }),
  );
  expect(replayed).toMatchObject(ANSWERS);
  for (const secret of Object.values(ISSUED)) expect(JSON.stringify(replayed)).not.toContain(secret);
});

test.for(['VCR.py', 'Reel'])(
  'we replay what %s records, and it still loads the file after we add to it',
  async (name) => {
    const cassette = sandbox().path(DRIVERS[name].file);
    const extra = { method: 'GET', path: '/v1/hooks/extra' };
    const { origin, live } = await whileServing(shopServer(), async (upstream) => {
      const recorded = await drive(name, { mode: 'record', cassette, origin: upstream }, (send) =>
        loginFlow(send, { sendsBack: false }),
      );
      const adding = await recorder(cassette, { origin: upstream });
      await adding.ask(extra.path);
      expect(await adding.close()).toMatchObject({ recorded: 1 });
      return { origin: upstream, live: recorded };
    });
    const server = await recorder(cassette, { origin }, { mode: 'once' });
    expect(await loginFlow(sendingTo(server.url), { sendsBack: false })).toEqual(live);
    const added = await drive(name, { mode: 'replay', cassette, origin }, (send) => send(extra));
    expect(JSON.parse(atob(added.body))).toEqual({ delivered: true });
  },
);
