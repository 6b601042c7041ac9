import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { cassette, mode, origin, serveThrough, whileRunning } from './serve.js';

// Unlike `import`, this looks in NODE_PATH.
const mb = createRequire(import.meta.url).resolve('mountebank/bin/mb');

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
const admin = `http://127.0.0.1:${port}/imposters`;

const matches = {
  method: true,
  path: true,
  query: true,
  body: true,
  headers: { authorization: true, 'x-api-key': true },
};
const proxy = { to: origin, mode: 'proxyOnce', predicateGenerators: [{ matches }] };
const [imposter] =
  mode === 'record'
    ? [{ protocol: 'http', stubs: [{ responses: [{ proxy }] }] }]
    : JSON.parse(readFileSync(cassette)).imposters;

const options = ['--port', port, '--host', '127.0.0.1', '--nologfile'];
await whileRunning(process.execPath, [mb, 'start', ...options], /now taking orders/, async () => {
  // Without a port it takes a free one. Without a default it answers 200 to what it does not know.
  const settings = { port: undefined, host: '127.0.0.1', defaultResponse: { statusCode: 404 } };
  const created = await fetch(admin, { method: 'POST', body: JSON.stringify({ ...imposter, ...settings }) });
  await serveThrough((await created.json()).port);
  // This is what `mb save --removeProxies` writes.
  if (mode === 'record')
    writeFileSync(cassette, await (await fetch(`${admin}?replayable=true&removeProxies=true`)).text());
});
