import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { migrateCassette } from '../../../dist/index.js';
import { call, LAYOUTS } from '../../support/conversations.js';
import { sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';

const URL = 'https://api.shop.test/v1/orders';

function migrated(root) {
  const content = typeof root === 'string' ? root : JSON.stringify(root);
  const { outputs, losses } = migrateCassette(content, { to: 'vcrpy', allowLoss: true, baseUrl: 'https://base.test' });
  const [first] = yaml.load(outputs[0].content.toString()).interactions;
  const messages = (kind) => losses.flatMap((loss) => (loss.class === kind ? loss.message : []));
  return { ...first, bodies: messages('body'), interactions: messages('interaction'), notes: messages('metadata') };
}

const pair = (request = {}, response = {}) => ({
  request: { method: 'GET', url: URL, ...request },
  response: { status: 200, headers: { 'content-type': 'text/plain' }, ...response },
});
const guessed = (...recordings) => migrated({ recordings });

test.each(Object.keys(LAYOUTS))('every field of a %s cassette is accounted for', (layout) => {
  const { losses } = migrateCassette(LAYOUTS[layout]([call({ body: { a: 1 }, reply: { b: 2 } })]), {
    to: 'har',
    allowLoss: true,
    baseUrl: 'https://base.test',
  });
  expect(losses.filter(({ message }) => message.includes('not understood'))).toEqual([]);
});

describe('a layout that is only guessed at', () => {
  test.each([
    ['response', pair({}, { chunks: ['a', 'b'] })],
    ['response', pair({}, { pieces: [{ a: 'b' }] })],
    ['response', pair({}, { body: 'the start', chunks: ['the start', ' and the rest'] })],
    ['response', pair({}, { body: 'aGk=', encodedBody: true })],
    ['response', pair({}, { body: 'one', content: 'another' })],
    ['response', { method: 'GET', url: URL, status: 200, response: 'text', responseHeaders: { a: 'b' } }],
    ['request', pair({ method: 'POST', bodySegments: [{ a: 'b' }] }, { body: 'ok' })],
  ])('may have its %s body in a field that is not understood: %#', (side, recording) => {
    expect(guessed(recording).bodies).toEqual([expect.stringContaining(`the ${side} body`)]);
  });

  test.each([
    pair({ method: [{ matcher: 'exact', value: 'POST' }] }, { body: 'ok' }),
    pair({ url: undefined, path: [{ matcher: 'exact', value: '/a' }] }, { body: 'ok' }),
    pair({ params: { page: 'two' } }, { body: 'ok' }),
  ])('gives no other request in place of one whose address is not understood: %#', (recording) => {
    const { request, interactions } = guessed(recording);
    expect([request, interactions.length]).toEqual([undefined, 1]);
  });

  test('counts the records that are no pair', () => {
    const root = { recordings: [pair({}, { body: 'ok' }), { socket: 'a' }], frames: [{ sent: 'b' }] };
    expect(migrated(root).interactions).toEqual([expect.stringContaining('2 of its records')]);
  });

  test('needs no consent for fields that are plainly no body', () => {
    const recording = pair(
      { path: '/v1/orders', protocol: 'HTTP/1.1' },
      { body: 'ok', statusText: 'OK', contentType: 'text/plain', cached: false },
    );
    const { bodies, interactions, notes } = guessed(recording);
    expect([bodies, interactions]).toEqual([[], []]);
    expect(notes).toContain('left out as not understood: response.statusText');
  });

  test('is exit 2 and writes nothing, unless the loss is allowed', () => {
    const folder = sandbox({ 'a.json': JSON.stringify([pair({ retries: 2, tries: 3 }, { chunks: ['a'] })]) });
    const command = ['migrate', 'a.json', '--to', 'vcrpy', '-o', 'a.yaml'];
    expect(folder.cassette(command)).toMatchObject({ status: 2, stderr: expect.stringContaining('response.chunks') });
    expect(folder.exists('a.yaml')).toBe(false);
    const { status, stdout } = folder.cassette([...command, '--allow-loss']);
    expect(status).toBe(0);
    expect(stdout).toContain('Note: left out as not understood: request.retries, request.tries');
  });
});

describe('a known layout', () => {
  const vcrpy = (more, response = { body: { string: 'ok' } }) => ({
    interactions: [{ request: { method: 'GET', uri: URL }, response: { status: { code: 200 }, ...response }, ...more }],
  });

  test('names a field that a project added, but never a key that may be a secret', () => {
    const { notes } = migrated(vcrpy({ attempt: 2, [madeUp('key')]: 'a', [madeUp('short', 16)]: 'b' }));
    expect(notes).toEqual(['left out as not understood: attempt', 'left out as not understood: *']);
  });

  test('needs consent where such a field stands in place of the body', () => {
    expect(migrated(vcrpy({}, { packed_body: 'abc' })).bodies).toHaveLength(1);
  });
});

describe('a list that is all the source has', () => {
  const goVcr = (type) => ({
    version: 2,
    interactions: [
      {
        request: {
          method: 'POST',
          url: `${URL}?v=1`,
          body: '',
          form: { v: ['1'], item: ['tea pot'] },
          headers: { 'Content-Type': [type] },
        },
        response: { code: 200, body: 'ok' },
      },
    ],
  });
  const har = (request, response = {}) => ({
    log: {
      entries: [
        {
          request: { method: 'GET', url: URL, headers: [], ...request },
          response: { status: 200, headers: [], content: { text: 'ok' }, ...response },
        },
      ],
    },
  });
  const listed = (name, value) => [{ name, value }];

  test("of a form's fields becomes the body, or is a loss if that was multipart", () => {
    expect(migrated(goVcr('application/x-www-form-urlencoded')).request.body).toBe('item=tea+pot');
    expect(migrated(goVcr('multipart/form-data; boundary=x')).bodies).toHaveLength(1);
  });

  test('of cookies or parameters becomes a header or the query', () => {
    const { request, response } = migrated(
      har({ cookies: listed('a', '1'), queryString: listed('page', '2') }, { cookies: listed('b', '2') }),
    );
    expect(request).toMatchObject({ uri: `${URL}?page=2`, headers: { Cookie: ['a=1'] } });
    expect(response.headers['Set-Cookie']).toEqual(['b=2']);
  });

  test('adds nothing where it is a copy', () => {
    const url = `${URL}?a%5B%5D=1&b+c=2&d.e=3&f[g]=4`;
    const queryString = [...listed('a[]', '1'), ...listed('b c', '2'), ...listed('d_e', '3'), ...listed('f', '4')];
    const { request } = migrated(
      har({ url, queryString, cookies: listed('a', '1'), headers: listed('cookie', 'a=1') }),
    );
    expect([request.uri, request.headers]).toEqual([url, { cookie: ['a=1'] }]);
  });

  test.each([
    [200, true],
    [204, false],
    [302, false],
  ])('a %i of unknown size with no text lacks its body: %s', (status, lacks) => {
    const { notes } = migrated(har({}, { status, content: { size: -1 } }));
    expect(notes.some((note) => note.includes('saved without it'))).toBe(lacks);
  });
});
