import { createCipheriv } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { serveCassettes } from '../../dist/index.js';
import { interactionsOf } from '../../dist/model/interaction.js';
import { readCassette } from '../../dist/recorders/recognise.js';
import { call, LAYOUTS } from '../support/conversations.js';
import { exchange, RECORDERS } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { seededBytes } from '../support/secrets.js';
import { ask } from '../support/serving.js';

const samples = Object.entries(RECORDERS);
for (const file of readdirSync(new URL('../recorders/samples', import.meta.url)))
  samples.push(...Object.entries((await import(`../recorders/samples/${file.replace(/\.ts$/, '')}.ts`)).default));

const holdsAnswer = ([, { lacks = [] }]) => !['interactions', 'response body'].some((part) => lacks.includes(part));

// Samples wrap a body each in their own way, so the request is sent as it is read. gRPC and WebSocket have other tests.
test.each(samples.filter(holdsAnswer))('%s is served', async (name, { write, files }) => {
  const recorded = exchange({ url: 'https://api.shop.test/v1/me?a=1', requestBody: '{"n":1}', body: '{"name":"Pat"}' });
  const beside = Object.entries(files?.(recorded) ?? {}).map(([file, content]) => [join(dirname(name), file), content]);
  const folder = sandbox({ [name]: write(recorded), ...Object.fromEntries(beside) });
  const [{ protocol, url: stored, method = 'POST', request }] = interactionsOf(
    readCassette(folder.bytes(name), folder.path(name)),
  );
  const { url, close } = await serveCassettes(folder.path(name));
  const parts = { method: method.replace('ANY', 'POST'), body: request.payload().bytes };
  const answer = await ask(url, stored.includes('/chat/') ? stored : '/v1/me?a=1', parts).finally(close);
  expect(answer).toMatchObject(
    protocol === 'http' ? { status: 200, text: expect.stringContaining('Pat') } : { status: 404 },
  );
});

test('an encrypted cassette is served with its key, and stays encrypted when it is pruned', async () => {
  const [key, nonce] = [seededBytes('key', 32), seededBytes('nonce', 12)];
  const cipher = createCipheriv('aes-256-gcm', key, nonce);
  const calls = ['a', 'b'].map((path) => call({ url: `https://api.shop.test/${path}` }));
  const data = [cipher.update(LAYOUTS.govcr(calls)), cipher.final(), cipher.getAuthTag()];
  const folder = sandbox({ key, 'a.json': Buffer.concat([Buffer.from('$ENC$\x0c'), nonce, ...data]) });
  await expect(serveCassettes(folder.path('a.json'))).rejects.toThrow('encrypted');

  const options = { keyFile: folder.path('key'), matchOn: 'path' };
  const server = await serveCassettes(folder.path('a.json'), { ...options, prune: true });
  expect((await ask(server.url, '/b')).status).toBe(200);
  expect(await server.close({ succeeded: true })).toMatchObject({ pruned: 1, errors: [] });
  expect(folder.read('a.json')).toMatch(/^\$ENC\$/);
  const { unused } = await (await serveCassettes(folder.path('a.json'), options)).close();
  expect(unused.map(({ request }) => request)).toEqual([expect.stringMatching(/\/b$/)]);
});
