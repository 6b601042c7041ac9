import { cpSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { serveCassettes } from '../../dist/index.js';
import { interactionsOf } from '../../dist/model/interaction.js';
import { openProject } from '../../dist/project/project.js';
import { emptyLog } from '../../dist/run/log.js';
import { loadRecorded } from '../../dist/run/serve-replay.js';
import { folderAt, temporaryFolder } from '../support/sandbox.js';
import { ask, call, converse, grpcFrame } from '../support/serving.js';

const corpus = process.env.CASSETTE_CORPUS;

async function interactionsIn(folder) {
  const all = await loadRecorded([folder], await openProject({}), emptyLog());
  return new Map(all.map(({ file, cassette }) => [relative(folder, file), interactionsOf(cassette)]));
}

/** The client sets the framing itself, and is no web page. Some HAR files list the request line as a header. */
const UNSENT =
  /^(?:.*[: ].*|host|connection|upgrade|expect|content-(?:length|encoding)|transfer-encoding|origin|sec-fetch-site)$/;

const escaped = (url) => url.replace(/#.*/s, '').replace(/[^!-~]+/g, encodeURIComponent);

const targetOf = ({ url }) => escaped(url.startsWith('/') ? url : `/${url}`);

function decoded({ headers, bytes }) {
  const coding = bytes.length > 0 ? headers['content-encoding'] : undefined;
  return coding === 'br' ? brotliDecompressSync(bytes) : /gzip|deflate/.test(coding) ? unzipSync(bytes) : bytes;
}

/** Sends the original request, and says how the answer differs from the one that is served. */
async function faultOf(url, original, { status = 200, error, response, frames }) {
  const { protocol, method, request } = original;
  if (protocol === 'grpc') {
    const got = await call(url, original.url, request.messages());
    const messages = Buffer.concat(status === 0 ? response.messages().map(grpcFrame) : []);
    return got.status === status && got.bytes.equals(messages) ? undefined : `gRPC status ${got.status}`;
  }
  if (protocol === 'websocket' || status === 101) {
    const data = (all, isSent) => all.filter(({ sent }) => sent === isSent).map((frame) => frame.data);
    const got = await converse(url + targetOf(original), data(original.frames(), true));
    return JSON.stringify(got) === JSON.stringify(data(frames(), false)) ? undefined : 'other messages';
  }
  const headers = [...request.headers()].filter(([name, value]) => !UNSENT.test(name) && /^[ -~]*$/.test(value));
  const parts = { method: !method || method === 'ANY' ? 'GET' : method, headers: Object.fromEntries(headers) };
  const got = await ask(url, targetOf(original), { ...parts, body: request.payload().bytes }).catch((cause) => cause);
  if (error !== undefined) return got.code === 'ECONNRESET' ? undefined : 'no reset';
  if (got.status !== status || got.headers['x-cassette-error'])
    return got.message ?? `${got.status} ${got.text.slice(0, 900)}`;
  const hasBody = method !== 'HEAD' && status !== 204 && status !== 304;
  return !hasBody || decoded(got).equals(response.payload().bytes) ? undefined : 'another body';
}

describe.skipIf(!corpus)('each request of the corpus gets its recorded answer', () => {
  const copy = folderAt(temporaryFolder());
  afterAll(() => rmSync(copy.path(), { recursive: true }));

  test.each(['as it is', 'after redact'])('%s', async (state) => {
    cpSync(corpus, copy.path(), { recursive: true });
    const originals = await interactionsIn(copy.path());
    if (state === 'after redact') expect(copy.binary(['redact']).stdout).toMatch(/Replaced [1-9]/);
    const faults = [];
    let [asked, patterns] = [0, 0];
    for (const [file, served] of state === 'after redact' ? await interactionsIn(copy.path()) : originals) {
      const server = await serveCassettes(copy.path(file));
      for (const [index, original] of originals.get(file).entries()) {
        // A pattern is not a request that could be sent.
        if (original.patterns.some((part) => part !== 'method' && part !== 'headers')) patterns++;
        else {
          asked++;
          const fault = await faultOf(server.url, original, served[index]).catch(String);
          if (fault) faults.push(`${file} #${index}: ${fault}`);
        }
      }
      await server.close();
    }
    console.log(`${state}: ${asked} requests in ${originals.size} cassettes, and ${patterns} patterns left out`);
    expect(asked).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });
});
