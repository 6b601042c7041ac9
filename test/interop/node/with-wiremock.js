import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { cassette, mode, origin, serveThrough, whileRunning } from './serve.js';

mkdirSync(cassette, { recursive: true });
// A JVM that lives for seconds gains nothing from its optimising compiler.
const java = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-jar', process.env.WIREMOCK_JAR];
const options = ['--port', '0', '--bind-address', '127.0.0.1', '--root-dir', dirname(cassette), '--disable-banner'];

await whileRunning('java', [...java, ...options], /^port: +(\d+)$/, async ([, port]) => {
  const recorder = (action, settings) =>
    fetch(`http://127.0.0.1:${port}/__admin/recordings/${action}`, { method: 'POST', body: JSON.stringify(settings) });
  const captureHeaders = { authorization: {}, 'x-api-key': {} };
  if (mode === 'record') await recorder('start', { targetBaseUrl: origin, captureHeaders });
  await serveThrough(port);
  if (mode === 'record') await recorder('stop');
});
