import jsonPatch from 'fast-json-patch';
import { describe, expect, test } from 'vitest';
import { diffCassettes } from '../../../src/index.js';
import { parseSelector } from '../../../src/model/selector.js';
import { HIDING_PLACES } from '../../support/hiding-places.js';
import { call, callsIn, cassetteOf } from '../../support/patching.js';
import { copiesOf, expectPointersToWork } from '../../support/pointers.js';
import { vcrpy, withJson } from '../../support/recorders.js';
import { sandbox } from '../../support/sandbox.js';
import { madeUp, openaiKey } from '../../support/secrets.js';
import { STREAMS } from '../../support/streams.js';
import { base64 } from '../../support/writing.js';

const copiesOfOne = (content, name = 'a.yaml') => copiesOf({ [name]: content }, name);

async function selected(content, select, options = {}) {
  const copies = copiesOfOne(content);
  return (await copies.inspect(copies.fresh(), { select, ...options })).values.map(({ value }) => value);
}

// The pointer of a secret that is cut across events is that of its first piece, and a URL cannot be removed.
const WHOLE_FIELDS = Object.entries(HIDING_PLACES).filter(
  ([name]) => !STREAMS[name] && !/^url (?:userinfo|path)/.test(name),
);

test.each(WHOLE_FIELDS)("a finding's pointer works in every command: %s", (name, { parts, secret }) =>
  expectPointersToWork(copiesOfOne(vcrpy(parts)), [secret], {
    // A stand-in for a key is another field, and so a real change.
    isComparable: name !== 'json key',
    length: name === 'protobuf that reads as text' ? secret.length : undefined,
  }),
);

test.each(Object.keys(STREAMS))('no piece of a secret that is cut across events can be selected: %s', async (name) => {
  const { parts, secret } = HIDING_PLACES[name];
  const copies = copiesOfOne(vcrpy(parts));
  const file = copies.fresh();
  const [{ pointer }] = (await copies.check(file)).findings;
  for (const select of [pointer, '/response/joined/0']) {
    const shown = JSON.stringify((await copies.inspect(file, { select })).values);
    expect(shown).toContain('[masked ');
    expect(shown).not.toContain(secret.slice(-6));
    expect((await copies.check(file, { allow: [{ pointer: select }] })).findings).toEqual([]);
  }
});

test('a pointer outside any interaction works, and a search stays inside them', async () => {
  const content = `${withJson({ note: 'a' })}setup:\n  note: b\n  password: ${madeUp('outside')}\n`;
  await expectPointersToWork(copiesOfOne(content), [madeUp('outside')]);
  const copies = copiesOfOne(content);
  const { replacements } = await copies.redact(copies.fresh(), { set: ['$..note=c'], remove: ['/interactions'] });
  expect(replacements.map(({ pointer }) => pointer)).toEqual(['/response/body/note', '/setup/password']);
});

test('a masked key can be ignored, and its neighbours are not', async () => {
  const keyed = (seed, state) => withJson({ [openaiKey(seed)]: 'active', state });
  const isEqual = async (after) =>
    (await diffCassettes(keyed('a', 1), after, { ignore: ['/response/body/***'] })).equal;
  expect([await isEqual(keyed('b', 1)), await isEqual(keyed('b', 2))]).toEqual([true, false]);
});

describe('below an encoding', () => {
  test('what lies beside a secret is shown', async () => {
    const content = withJson({ blob: base64(JSON.stringify({ user: 'pat', password: madeUp('a') })) });
    expect(await selected(content, '/response/body/blob/user')).toEqual(['pat']);
    expect(await selected(content, '/response/body/blob/password', { reveal: true })).toEqual([madeUp('a')]);
  });

  test('the inside of a secret is not', async () => {
    const secret = base64(JSON.stringify({ [madeUp('name')]: { part: madeUp('inner') } }));
    const copies = copiesOfOne(withJson({ blob: secret }));
    process.env.WHOLE_SECRET = secret;
    for (const select of [`/response/body/blob/${madeUp('name')}`, '/response/body/blob/*/part']) {
      const { values } = await copies.inspect(copies.fresh(), { select, secretEnv: ['WHOLE_SECRET'] });
      expect(values.map(({ value }) => value)).toEqual(
        select.includes('*') ? [] : [expect.stringMatching(/^\[masked/)],
      );
    }
  });

  test('an ignored field hides no change beside it', async () => {
    const xml = (id, name) => vcrpy({ body: `<User><Id>${id}</Id><Name>${name}</Name></User>` });
    const isEqual = async (after) =>
      (await diffCassettes(xml(1, 'Pat'), after, { ignore: ['/response/body/User/Id'] })).equal;
    expect([await isEqual(xml(2, 'Pat')), await isEqual(xml(2, 'Sam'))]).toEqual([true, false]);
  });

  test('a pair in free text is set or removed once, however often that is asked', async () => {
    for (const flags of [{ set: ['/response/body/owner=Somebody Else'] }, { remove: ['/response/body/owner'] }]) {
      const copies = copiesOfOne(vcrpy({ body: 'The owner: Patricia signed yesterday' }));
      const file = copies.fresh();
      expect((await copies.redact(file, flags)).replacements).toHaveLength(1);
      expect((await copies.redact(file, flags)).replacements).toEqual([]);
    }
  });
});

test("diff's pointers can be set: a stream's message, a repeated field, a reason and a recorder's own field", async () => {
  const chunk = (content) =>
    `data: ${JSON.stringify({ object: 'chat.completion.chunk', choices: [{ index: 0, delta: { content } }] })}\n\n`;
  const recording = (word) => {
    const { request, response } = call({ sent: `tag=a&tag=${word}`, body: chunk('Hello ') + chunk(word) });
    return cassetteOf({
      request,
      response: { ...response, status: { code: 200, message: `Fine ${word}` } },
      mood: word,
    });
  };
  const copies = copiesOfOne(recording('old'));
  const [before, after] = [copies.fresh(), copies.fresh({ 'a.yaml': recording('new') })];
  const { changes } = (await copies.diff(before, after)).files[0].interactions[0];
  expect(changes.map(({ pointer }) => pointer).sort()).toEqual([
    '/recorder/mood',
    '/request/body/tag/1',
    '/response/body/choices/0/message/content',
    '/response/reason',
  ]);
  await copies.redact(before, { set: changes.map(({ pointer, after }) => `${pointer}=${after}`) });
  expect((await copies.diff(before, after)).equal).toBe(true);
});

describe('a filter', () => {
  const chat = (question, answer) =>
    cassetteOf(
      call({
        sent: {
          messages: [
            { role: 'assistant', content: answer },
            { role: 'user', content: question },
          ],
        },
      }),
    );
  const USER = '$..messages[?(@.role=="user")].content';

  test('works in --select, --set and --ignore', async () => {
    const folder = sandbox({ 'a.yaml': chat('Why?', 'Hi') });
    expect(folder.cassette(['inspect', '--select', USER]).stdout).toBe('Why?\n');
    expect(folder.cassette(['redact', '--set', `${USER}=a=b`]).status).toBe(0);
    expect(JSON.parse(callsIn(folder)[0].request.body).messages.map(({ content }) => content)).toEqual(['Hi', 'a=b']);
    const isEqual = async (after) => (await diffCassettes(chat('Why?', 'Hi'), after, { ignore: [USER] })).equal;
    expect([await isEqual(chat('How?', 'Hi')), await isEqual(chat('How?', 'Ho'))]).toEqual([true, false]);
  });

  test('sees a label in place of a secret', async () => {
    const content = chat(openaiKey(), 'Hi');
    expect(await selected(content, '$..messages[?(@.content.startsWith("sk-"))].role')).toEqual([]);
    expect(await selected(content, '$..messages[?(@.content.startsWith("[masked"))].role')).toEqual(['user']);
  });

  test.each([
    '$.a[?(@.b==)]',
    '$.a[?(@.b=1)]',
    '$.a[?(@.b==user)]',
    '$.a[?()]',
    '$.a[?(@.b',
    '$.a[(1)]',
    '$.a[?(@root)]',
  ])('%s is an error', (path) => expect(() => parseSelector(path, true)).toThrow(/filter|not a valid JSONPath/));

  test('is refused in a config', () =>
    expect(diffCassettes(chat('a', 'b'), chat('a', 'b'), { config: { diff: { ignore: USER } } })).rejects.toThrow(
      'filter expressions are not evaluated',
    ));
});

describe('diff --format patch', () => {
  const same = call({ uri: 'https://api.shop.test/users?page=1&old=1', body: { tags: ['a', 'b'], gone: 1 } });
  const changed = (extra) => call({ uri: 'https://api.shop.test/users?page=2', body: { tags: ['z', 'a'], ...extra } });

  test('is applied by another library and by redact, to its own interaction alone', () => {
    const folder = sandbox({ 'a.yaml': cassetteOf(same, same), 'b.yaml': cassetteOf(same, changed({ n: { m: 1 } })) });
    const { status, stdout } = folder.cassette(['diff', 'a.yaml', 'b.yaml', '--format', 'patch']);
    const [{ interaction, patch }, extra] = JSON.parse(stdout);
    expect([status, interaction, extra]).toEqual([1, 1, undefined]);
    const [, before, , after] = folder.json(['inspect', '-v', 'a.yaml', 'b.yaml']).interactions;
    const { request, response } = jsonPatch.applyPatch(before.decoded, patch, true).newDocument;
    expect([request, response.body]).toEqual([after.decoded.request, after.decoded.response.body]);
    folder.write({ 'patch.json': stdout });
    expect(folder.cassette(['redact', 'a.yaml', '--patch', 'patch.json']).status).toBe(0);
    expect(folder.cassette(['diff', 'a.yaml', 'b.yaml']).status).toBe(0);
  });

  test('masks secrets, and redact does not write the labels', () => {
    const folder = sandbox({ 'a.yaml': cassetteOf(same), 'b.yaml': cassetteOf(changed({ key: openaiKey() })) });
    const { stdout } = folder.cassette(['diff', 'a.yaml', 'b.yaml', '--format', 'patch']);
    expect(stdout).toContain('[masked openai-key 1]');
    expect(stdout).not.toContain(openaiKey());
    folder.write({ 'patch.json': stdout });
    expect(folder.cassette(['redact', 'a.yaml', '--patch', 'patch.json'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('holds a masked value'),
    });
  });
});
