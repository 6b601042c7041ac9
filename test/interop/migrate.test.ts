import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { seededBytes } from '../support/secrets.js';
import { bazaarClient, bazaarServer, EXPECTED, sendAll } from './support/bazaar.js';
import { drive, Miss } from './support/driver.js';
import { migrated, TARGET_OF } from './support/migration.js';
import { record } from './support/recording.js';

const WHOLE = { responses: EXPECTED, cookies: ['a=1', 'b=2'] };

const recorded = (recorder, client = bazaarClient) => record(recorder, bazaarServer(), client);

const others = (recorder) => Object.keys(TARGET_OF).filter((each) => each !== recorder && each !== 'grpcvcr');

describe('a cassette replays in every other HTTP recorder, with the printed settings', () => {
  test.each(['VCR.py', 'go-vcr', 'Reel'])('from %s', { timeout: 600_000 }, async (source) => {
    const recording = await recorded(source);
    for (const target of others(source))
      expect(await migrated(recording, target).replay(bazaarClient), target).toEqual(WHOLE);
  });

  test.each([
    ['govcr', 'Betamax'],
    ['Ruby VCR', 'Ruby VCR'],
    ['Polly', 'VCR.py'],
  ])('from %s, through HAR, to %s', async (source, target) => {
    const { cassette, origin } = await recorded(source);
    const folder = sandbox();
    expect(folder.cassette(['migrate', cassette, '--to', 'har', '-o', 'flow.har']).status).toBe(0);
    expect(await migrated({ cassette: folder.path('flow.har'), origin }, target).replay(bazaarClient)).toEqual(WHOLE);
  });

  /** These lose something as they record: Betamax the image, and nock the big integer and a cookie. */
  test.each([
    ['Betamax', 'govcr', ({ type }) => type === 'image/png', ['a=1', 'b=2']],
    ['nock', 'VCR.py', ({ content }) => content.includes('"ratio"'), ['b=2']],
  ])('from %s to %s', async (source, target, isDamaged, recordedCookies) => {
    const { responses, cookies } = await migrated(await recorded(source, sendAll), target).replay(bazaarClient);
    expect(cookies).toEqual(recordedCookies);
    expect(responses.filter((each) => !isDamaged(each))).toEqual(EXPECTED.filter((each) => !isDamaged(each)));
  });
});

test.each([
  ['VCR.py', 'flow.json'],
  ['Ruby VCR', 'flow.json'],
  ['Ruby VCR', 'flow.zz'],
  ['govcr', 'flow.json.gz'],
])('%s loads %s', async (target, file) => {
  const withoutImage = (send) =>
    bazaarClient((request) => send(request.path === '/v1/image' ? { ...request, path: '/v1/yes/again' } : request));
  const recording = await recorded('go-vcr', withoutImage);
  expect(await migrated(recording, target, { file }).replay(withoutImage)).toEqual(recording.seen);
});

test.each([
  ['go-vcr', 'govcr'],
  ['govcr', 'go-vcr'],
])('from %s, %s needs no setting: its strict default matcher finds every request', async (source, target) => {
  const { advised, replay } = migrated(await recorded(source), target);
  expect(advised).toEqual([]);
  expect(await replay(bazaarClient)).toEqual(WHOLE);
});

test.each(['go-vcr', 'govcr', 'Polly', 'Ruby VCR'])('%s misses without the printed setting', async (target) => {
  const { replay } = migrated(await recorded('VCR.py'), target);
  await expect(replay(bazaarClient, [])).rejects.toThrow(Miss);
});

test("with --polly-match naming every part, Polly's default matcher finds what Polly itself recorded", async () => {
  const client = async (send) => {
    const upload = seededBytes('upload', 40);
    const headers = { 'content-length': '40', 'x-b': '2', 'x-a': '1' };
    await send({ method: 'PUT', path: '/v1/gone?b[y]=1&b[x]=2&10=a&9=b&flag&dup=2&dup=1&odd=(*)', headers: {} });
    await send({ method: 'PUT', path: '/v1/gone?list[1]=b&list[0]=a&dup=2&dup=1', headers: {} });
    return (await send({ method: 'POST', path: '/v1/empty', headers, body: upload.toString('hex').slice(0, 40) }))
      .status;
  };
  const flags = ['--polly-match', 'method,url,query,headers,body'];
  const { advised, replay } = migrated(migrated(await recorded('Polly', client), 'VCR.py'), 'Polly', { flags });
  expect(advised).toEqual([]);
  expect(await replay(client)).toBe(204);
});

test.each(['VCR.py', 'Betamax', 'Ruby VCR', 'go-vcr', 'govcr', 'nock', 'Polly'])(
  '%s replays its own cassette after --decompress',
  async (recorder) => {
    const client = (send) => send({ method: 'GET', path: '/v1/zipped', headers: { 'accept-encoding': 'gzip' } });
    const { cassette, origin } = await recorded(recorder, client);
    expect(sandbox().json(['migrate', '--decompress', cassette])).toMatchObject({
      status: 0,
      summary: { migrated: 1 },
    });
    const { headers, body } = await drive(recorder, { mode: 'replay', cassette, origin }, client);
    const bytes = Buffer.from(body, 'base64');
    expect(JSON.parse(bytes)).toEqual({ item: 'crème brûlée' });
    expect([headers['content-encoding'], headers['content-length']]).toEqual([undefined, String(bytes.length)]);
  },
);
