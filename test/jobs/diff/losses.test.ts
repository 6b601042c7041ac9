import { describe, expect, test } from 'vitest';
import { diffCassettes } from '../../../src/index.js';
import { call, cassetteOf } from '../../support/patching.js';
import { exchange, RECORDERS, vcrpy, withJson } from '../../support/recorders.js';
import { sandbox } from '../../support/sandbox.js';
import { base64 } from '../../support/writing.js';

async function changesOf(before, after, options = {}) {
  const { files } = await diffCassettes(before, after, options);
  return files.flatMap(({ interactions }) => interactions.flatMap(({ changes }) => changes));
}

const event = (data) => `data: ${JSON.stringify(data)}\n\n`;
const chunk = (content) => event({ object: 'chat.completion.chunk', choices: [{ index: 0, delta: { content } }] });
const DONE = 'data: [DONE]\n\n';
const MESSAGE =
  event({ type: 'message_start', message: { content: [] } }) + event({ type: 'message_delta', delta: {} });

describe('a stream', () => {
  test.each([
    ['[DONE]', chunk('a') + DONE, chunk('a'), { kind: 'removed', pointer: '/response/ending', before: '[DONE]' }],
    [
      'message_stop',
      MESSAGE + event({ type: 'message_stop' }),
      MESSAGE,
      { pointer: '/response/ending', before: 'message_stop' },
    ],
    ['its last blank line', chunk('a') + DONE, `${chunk('a')}data: [DONE]\n`, { pointer: '/response/unterminated' }],
    [
      'its retry',
      `retry: 10\n\n${chunk('a')}`,
      `retry: 99\n\n${chunk('a')}`,
      { pointer: '/response/otherLines/0', after: 'retry: 99' },
    ],
    ['an event without data', `${event({ n: 1 })}event: end\n\n`, event({ n: 1 }), { before: ['event: end'] }],
  ])('that loses %s has changed', async (_, before, after, change) => {
    expect(await changesOf(vcrpy({ body: before }), vcrpy({ body: after }))).toMatchObject([change]);
  });

  test('that is cut elsewhere, with other comments and line ends, has not', async () => {
    const again = `: ping\n\n${chunk('a')}${chunk('b')}${DONE}`.replaceAll('\n', '\r\n');
    expect(await changesOf(vcrpy({ body: chunk('ab') + DONE }), vcrpy({ body: again }))).toEqual([]);
  });
});

describe('a field that a patch names', () => {
  const config = { patches: [{ set: { '$..name': '<PERSON>' }, remove: ['/response/body/address'] }] };
  const person = (name, street) => ({ name, address: { street, floor: 7 }, note: `Ask for ${name}`, plan: 'gold' });

  test.each([
    ['JSON', (name) => withJson(person(name, `${name} Road`))],
    ['base64', (name) => withJson({ blob: base64(JSON.stringify({ name })) })],
    ['XML', (name) => vcrpy({ body: `<user><name>${name}</name></user>` })],
    ['a form', (name) => vcrpy({ requestBody: `name=${encodeURIComponent(name)}&a=1` })],
  ])('is masked in %s, and still shows as changed', async (_, recording) => {
    const shown = JSON.stringify(await changesOf(recording('Quillon Marsh'), recording('Tracery Vale'), { config }));
    expect(shown).toContain('patched-field');
    expect(shown).not.toMatch(/Quillon|Tracery|UXVpbG|WlsbG9u|F1aWxs/);
  });

  test('is masked in a stream that is put together', async () => {
    const [before, after] = ['Quillon', 'Tracery'].map((name) =>
      vcrpy({ body: chunk(name.slice(0, 3)) + chunk(name.slice(3)) }),
    );
    for (const selector of ['$..content', '/response/body/choices/0/message/content']) {
      const changes = await changesOf(before, after, { config: { patches: [{ remove: selector }] } });
      expect(changes).toMatchObject([{ before: '[masked patched-field 1]', after: '[masked patched-field 2]' }]);
    }
  });

  test('is masked by inspect, unless it is patched already, the condition fails or --reveal is given', () => {
    const folder = sandbox({
      'cassette.config.json': JSON.stringify({ patches: [{ ...config.patches[0], when: { path: '/users/*' } }] }),
      'a.yaml': cassetteOf(
        call({ body: person('Quillon Marsh', 'Mill Lane') }),
        call({ body: { name: '<PERSON>' } }),
        call({ uri: 'https://api.shop.test/items/1', body: { name: 'Pencil' } }),
      ),
    });
    expect(folder.cassette(['inspect', '--select', '$..name']).stdout).toMatch(
      /^\[masked patched-field \d\]\n<PERSON>\nPencil\n$/,
    );
    for (const flag of ['-v', '--textconv']) {
      const { stdout } = folder.cassette(['inspect', 'a.yaml', flag]);
      expect(stdout).toContain('gold');
      expect(stdout).not.toMatch(/Quillon|Mill Lane|floor: 7/);
    }
    expect(folder.cassette(['inspect', '-v', '--reveal']).stdout).toContain('Quillon');
  });
});

test('--shape tells what breaks from what is added, and exits with 1 for either', () => {
  const folder = sandbox({
    'a.yaml': withJson({ id: 1, gone: true }),
    'b.yaml': withJson({ id: '1', fresh: 1 }),
    'c.yaml': withJson({ id: 1, gone: true, fresh: 1 }),
  });
  const { stdout } = folder.cassette(['diff', 'a.yaml', 'b.yaml', '--shape']);
  expect(stdout).toContain('~ /response/body/id: number → string  (breaking)\n');
  expect(stdout).toContain('- /response/body/gone: boolean  (breaking)\n');
  expect(stdout).toContain('+ /response/body/fresh: number\n');
  expect(stdout).toContain('API drift: 2 breaking changes and 1 addition.');
  expect(folder.json(['diff', 'a.yaml', 'c.yaml', '--shape'])).toMatchObject({
    status: 1,
    summary: { breaking: 0, additions: 1 },
    files: [{ interactions: [{ changes: [{ kind: 'added', breaking: false }] }] }],
  });
});

describe("a recorder's other fields", () => {
  const withField = (name, value) => cassetteOf({ ...call(), [name]: value });

  test.each(['name', 'error', 'cookies', 'params', 'hash'])(
    'are compared if its reader does not know them: %s',
    async (name) => {
      expect(await changesOf(withField(name, 'a'), withField(name, 'b'))).toEqual([
        { kind: 'changed', pointer: `/recorder/${name}`, before: 'a', after: 'b' },
      ]);
    },
  );

  test('are noise if it calls them its own notes, and can be selected under either name', () => {
    const har = (version, connection) => {
      const { log } = JSON.parse(RECORDERS['chrome.har'].write(exchange()));
      return JSON.stringify({ log: { creator: { version }, entries: [{ ...log.entries[0], connection }] } });
    };
    const folder = sandbox({ 'a.har': har('1', '80'), 'b.har': har('2', '81') });
    expect(folder.json(['diff', 'a.har', 'b.har'])).toMatchObject({ status: 0, noise: { bookkeeping: 2 } });
    for (const top of ['recorder', 'bookkeeping'])
      expect(folder.cassette(['inspect', 'a.har', '--select', `/${top}/connection`]).stdout).toBe('80\n');
  });
});
