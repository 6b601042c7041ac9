import { Agent } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { ask, serving } from '../support/serving.js';
import { asVcrpy, http } from '../support/traffic.js';

test('memory does not grow with requests, even if no two are alike', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const cassette = asVcrpy(http('/x', { sent: { key: '<API_KEY>' } }));
  const { url } = await serving(cassette, { onExchange: undefined });
  const agent = new Agent({ keepAlive: true, maxSockets: 10 });
  let sent = 0;
  async function heapAfter(requests) {
    for (const end = sent + requests; sent < end; ) {
      const batch = Array.from({ length: 100 }, (_, at) =>
        ask(url, at === 0 ? `/missing/${sent}` : '/x', { agent, body: { key: String(sent++).padEnd(8000, '.') } }),
      );
      expect((await Promise.all(batch)).filter(({ status }) => status === 200)).toHaveLength(99);
    }
    collect();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(500);
  // 96 MB of bodies go by. The cache of requests holds 16 MiB, and as much again in what they matched.
  expect((await heapAfter(12_000)) - before).toBeLessThan(40 * 2 ** 20);
});
