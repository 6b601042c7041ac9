import { createHash } from 'node:crypto';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { digestsOf } from '../../../src/jobs/edit/digests.js';
import { parseFile } from '../../support/oracle.js';
import { sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';

test('the checksums give the published check values of CRC-32, CRC-32C and CRC-64/NVME', () => {
  expect(digestsOf(Buffer.from('123456789'))).toEqual(
    expect.arrayContaining(['cbf43926', 'e3069283', 'ae8b14860a799888']),
  );
});

test('a digest that the client sends back changes there too, and one that was wrong stays', () => {
  const body = JSON.stringify({ token: madeUp('digest') });
  const sha256 = (text) => createHash('sha256').update(text).digest('hex');
  const calls = (text) => [
    {
      request: { method: 'GET', uri: 'https://a.test/latest', headers: {} },
      response: {
        status: { code: 200 },
        body: { string: text },
        headers: {
          ETag: [`"${sha256(text)}"`],
          'Docker-Content-Digest': [`sha256:${sha256(text)}`],
          'X-Hash': [sha256('')],
        },
      },
    },
    {
      request: {
        method: 'GET',
        uri: `https://a.test/sha256:${sha256(text)}`,
        headers: { 'If-None-Match': [`"${sha256(text)}"`] },
      },
      response: { status: { code: 304 }, body: { string: '' }, headers: { ETag: [`"${sha256(text)}"`] } },
    },
  ];
  const folder = sandbox({ 'a.yaml': yaml.dump({ interactions: calls(body) }) });
  expect(folder.cassette(['redact']).status).toBe(0);
  expect(parseFile(folder.bytes('a.yaml'))[0].interactions).toEqual(calls('{"token":"REDACTED-token"}'));
});
