// Every request of the corpus is given a loopback host, so none can reach the service that it was recorded from.
import { isUtf8 } from 'node:buffer';
import { createServer } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { prepareCalls } from '../../src/jobs/migrate/prepare.js';
import { discover } from '../../src/project/discover.js';
import { TARGETS } from '../../src/recorders/registry.js';
import { lossLog } from '../../src/recorders/writing/call.js';
import { headerOf } from '../../src/recorders/writing/headers.js';
import { defaultType } from '../../src/recorders/writing/writer.js';
import { gatherSources } from '../../src/run/migrate/sources.js';
import { attempt } from '../support/oracle.js';
import { sandbox } from '../support/sandbox.js';
import { DRIVERS, drive } from './support/driver.js';
import { whileServing } from './support/loopback.js';
import { settingsIn, TARGET_OF } from './support/migration.js';

const corpus = process.env.CASSETTE_CORPUS;
const cassettes = [];
for await (const source of gatherSources(corpus ? discover([corpus], false) : [], true))
  cassettes.push(...(source.members ?? []).map(({ cassette }) => cassette));

/** Enough to cover each file, and few enough for matchers that try every entry. */
const CALLS_PER_FILE = 3;

/** Clients follow a redirect out of the cassette, and wait for what comes after a 1xx. */
const isReplayable = ({ status, error }) => !error && status >= 200 && (status < 300 || status >= 400);

/** As a client spells it. */
const pathOf = (url, number) => {
  const { pathname, search } = new URL(url.replace(/^[^/?]*(?:\/\/[^/?]*)?/, ''), 'http://127.0.0.1');
  // WebMock throws on a parameter with no name.
  const query = search
    .slice(1)
    .split('&')
    .filter((pair) => /^[^=]/.test(pair))
    .join('&');
  return `/call${number}${pathname}${query && `?${query}`}`
    .replace(/[|^{}`\\[\]]|%(?![0-9a-f]{2})/gi, encodeURIComponent)
    .replace(/%[0-9a-f]{2}/gi, (code) => code.toUpperCase());
};

const asJson = (bytes) => attempt(() => JSON.stringify(JSON.parse(bytes)));
const dataOf = (bytes) =>
  Array.from(bytes.toString().matchAll(/^data: ?(.*)/gm), ([, data]) => asJson(data) ?? data).join('\n');

/** nock, cassetter and Reel write JSON again, and Reel events too. */
function isSame(recorder, got, wanted) {
  if (got.equals(wanted)) return true;
  if (!['nock', 'Reel', 'cassetter'].includes(recorder)) return false;
  return asJson(wanted)
    ? asJson(got) === asJson(wanted)
    : recorder === 'Reel' && dataOf(wanted) !== '' && dataOf(got) === dataOf(wanted);
}

describe.skipIf(!corpus)('the real recorders replay the migrated corpus', () => {
  test.each(Object.keys(TARGET_OF).filter((recorder) => recorder !== 'grpcvcr'))(
    '%s',
    { timeout: 600_000 },
    async (recorder) => {
      const target = TARGETS[TARGET_OF[recorder]];
      const origin = await whileServing(createServer(), (closedAfterwards) => closedAfterwards);
      const settings = { ...defaultType(target)[1], name: 'flow', toolVersion: '0', baseUrl: origin };
      const calls = cassettes
        .filter((cassette) => cassette.recorder.id !== target.id)
        .flatMap((cassette) =>
          prepareCalls([cassette], target, settings, lossLog()).filter(isReplayable).slice(0, CALLS_PER_FILE),
        )
        .filter(({ request }) => recorder !== 'Reel' || isUtf8(request.bytes))
        .map((call, number) => ({
          ...call,
          url: origin + pathOf(call.url, number),
          durationMs: 0,
        }));
      const folder = sandbox({ [DRIVERS[recorder].file]: target.write(calls, settings) });
      const replay = {
        mode: 'replay',
        cassette: folder.path(DRIVERS[recorder].file),
        origin,
        settings: settingsIn(target.advise(calls, settings)),
      };

      const wrong = await drive(recorder, replay, async (send) => {
        const faults = [];
        for (const { method, url, request, status, response } of calls) {
          const type = headerOf(request, 'content-type');
          const headers = {
            ...(type && { 'content-type': type }),
            ...(request.bytes.length > 0 && { 'content-length': String(request.bytes.length) }),
          };
          const path = url.slice(origin.length);
          const answer = await send({ method, path, headers, body: request.bytes }).catch((error) => error);
          const wire = Buffer.from(answer.body ?? '', 'base64');
          const length = method === 'HEAD' ? undefined : answer.headers?.['content-length'];
          const body =
            response.payload().compression.length > 0 && target.holdsCompressed(settings)
              ? attempt(() => gunzipSync(wire))
              : wire;
          const isRight =
            answer.status === status &&
            body &&
            isSame(recorder, body, response.payload().bytes) &&
            Number(length ?? wire.length) === wire.length;
          if (!isRight)
            faults.push(
              `${method} ${path.slice(0, 100)}: ${answer.message?.slice(0, 300) ?? `${answer.status}, ${wire.length} bytes`}`,
            );
        }
        return faults;
      });
      expect(calls.length).toBeGreaterThan(0);
      expect(wrong).toEqual([]);
    },
  );
});
