import { expect, test } from 'vitest';
import { redactCassette } from '../../../src/index.js';

test('a status is set where the reason phrase is the same number', () => {
  const request = { method: 'GET', url: 'https://a.test/', headers: [] };
  const response = { status: 200, statusText: '200', headers: [], content: { size: 0 } };
  const har = JSON.stringify({ log: { creator: { name: 'a' }, entries: [{ request, response }] } });
  const { output } = redactCassette(har, { config: { patches: [{ set: { '/response/status': 201 } }] } });
  expect(JSON.parse(Buffer.from(output).toString()).log.entries[0].response).toEqual({
    ...response,
    status: 201,
    statusText: 'Created',
  });
});
