// The line protocol of every driver, which ../support/driver.ts describes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';

export const [mode, cassette, origin] = process.argv.slice(2);

async function send({ method, url, headers, body }) {
  const response = await new Promise((resolve, reject) => {
    http.request(url, { method, headers }, resolve).on('error', reject).end(Buffer.from(body, 'base64'));
  });
  return { status: response.statusCode, headers: response.headers, body: (await buffer(response)).toString('base64') };
}

/** `miss` matches the message of the recorder's error for a request that it has no recording of. */
export async function serve(miss, sendRequest = send) {
  for await (const line of createInterface({ input: process.stdin })) {
    const answer = await sendRequest(JSON.parse(line)).catch((error) => {
      if (!miss.test(error.message)) throw error;
      return { miss: error.message };
    });
    console.log(JSON.stringify(answer));
  }
}

/** For a recorder that is a server on this port, and answers 404 to a request that it has no recording of. */
export const serveThrough = (port) =>
  serve(/^not recorded/, async (request) => {
    const answer = await send({ ...request, url: request.url.replace(origin, `http://127.0.0.1:${port}`) });
    if (answer.status === 404) throw new Error(`not recorded: ${Buffer.from(answer.body, 'base64')}`);
    return answer;
  });

/** Starts a program, runs `action` with the match once it prints a line like `ready`, and then stops it. */
export async function whileRunning(program, args, ready, action) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const started = new Promise((resolve, reject) => {
    createInterface({ input: child.stdout }).on('line', (line) => ready.test(line) && resolve(ready.exec(line)));
    closed.then(() => reject(new Error(`${program} stopped before it was ready`)), reject);
  });
  try {
    await action(await started);
  } finally {
    child.kill();
    await closed;
  }
}
