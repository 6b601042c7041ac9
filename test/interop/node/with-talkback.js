import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

const [mode, path, host] = process.argv.slice(2);
// Unlike `import`, this looks in NODE_PATH.
const talkback = createRequire(import.meta.url)('talkback');

const handler = await talkback.requestHandler({
  host,
  path,
  record: mode === 'record' ? 'NEW' : 'DISABLED',
  silent: true,
  // ADVICE
});

for await (const line of createInterface({ input: process.stdin })) {
  const { method, url, headers, body } = JSON.parse(line);
  const response = await handler.handle({
    method,
    url: url.slice(host.length),
    headers,
    body: Buffer.from(body, 'base64'),
  });
  // It counts a readable body's bytes again when it loads the tape, and before it compresses them.
  const { 'content-length': length, ...rest } = response.headers;
  const sent = rest['content-encoding'] || !length ? rest : response.headers;
  const answer = { status: response.status, headers: sent, body: response.body.toString('base64') };
  console.log(JSON.stringify(response.status === 404 ? { miss: response.body.toString() } : answer));
}
