import { describe, expect, test } from 'vitest';
import { sandbox } from '../../support/sandbox.js';
import { madeUp } from '../../support/secrets.js';
import {
  asGrpcvcr,
  asReel,
  asVcrpy,
  changesOf,
  chat,
  http,
  interactionsOf,
  outlineOf,
  pointersOf,
} from '../../support/traffic.js';
import { lines } from '../../support/writing.js';

const compare = (a, b, ...options) => sandbox({ a, b }).json(['diff', 'a', 'b', ...options]);
const diff = (before, after, ...options) => compare(asVcrpy(...before), asVcrpy(...after), ...options);
const APART = ['removed 0>', 'added >0'];

test('added, removed and reordered interactions are told apart', () => {
  const calls = (...names) => names.map((name) => http(`/${name}`));
  const report = diff(calls('a', 'b', 'c', 'd', 'users/1'), calls('d', 'a', 'b', 'c', 'users/2'));
  expect(outlineOf(report)).toEqual(['reordered 3>0', 'removed 4>', 'added >4']);
  expect(report).toMatchObject({ status: 1, summary: { added: 1, removed: 1, reordered: 1, unchanged: 3 } });
});

test('repeated requests pair in order', () => {
  const polls = (...states) => states.map((state) => http('/job', { body: { state } }));
  expect(outlineOf(diff(polls('queued', 'done'), polls('queued', 'running', 'done')))).toEqual([
    'changed 1>1',
    'added >2',
  ]);
  expect(outlineOf(diff([chat('Same'), chat('Same')], [chat('Same again'), chat('Same')]))).toEqual(['changed 0>0']);
});

test('a reworded prompt pairs with its nearest counterpart', () => {
  const report = diff(
    [chat('What is the capital of France?'), chat('Write a haiku about autumn rain')],
    [
      chat('Tell me a joke'),
      chat('What is the capital city of France?'),
      chat('Write a short haiku about autumn rain'),
    ],
  );
  expect(outlineOf(report)).toEqual(['added >0', 'changed 0>1', 'changed 1>2']);
});

test('so do hundreds that were also shuffled', () => {
  const prompts = Array.from({ length: 300 }, (_, n) => madeUp(`${n}`, 16, 'hex').replace(/../g, '$& '));
  const report = diff(
    prompts.map((prompt) => chat(prompt)),
    prompts.map((_, n) => chat(`Now ${prompts[(n * 77) % 300]}`)),
  );
  expect(changesOf(report).map(({ before, after }) => after.replace(before, ''))).toEqual(prompts.map(() => 'Now '));
});

test.each([
  ['query', http('/items?limit=10&sort=name'), http('/items?limit=20&sort=name'), '/request/query/limit'],
  ['port', http('http://localhost:4001/a'), http('http://localhost:4002/a'), '/request/url'],
  ['generated id', http('/orders/ord_8f3a91c2d4e5/lines'), http('/orders/ord_77b2e0a1f9c3/lines'), '/request/url'],
  [
    'provider',
    chat('Name a river'),
    chat('Name a river', { url: 'https://api.groq.com/openai/v1/chat/completions' }),
    '/request/url',
  ],
])('a request with another %s is an edit, unless --match-on says otherwise', (_, before, after, pointer) => {
  expect(pointersOf(diff([before], [after]))).toEqual([pointer]);
  expect(outlineOf(diff([before], [after], '--match-on', 'method,uri'))).toEqual(APART);
});

test.each([
  ['method', http('/a'), http('/b'), ['changed 0>0']],
  ['path', http('/a'), http('/a', { method: 'DELETE' }), ['changed 0>0']],
  ['scheme,path', http('http://a.test/'), http('https://a.test/'), APART],
  ['host,port', http('https://a.test:443/a'), http('https://A.test/b'), ['changed 0>0']],
  ['query', http('/a?x=1&y=2'), http('/b?y=2&x=1'), ['changed 0>0']],
  ['headers', http('/a', { requestHeaders: { A: '1' } }), http('/a', { requestHeaders: { A: '2' } }), APART],
  ['body', http('/a', { sent: '{"a":1,"b":2}' }), http('/a', { sent: '{"b":2, "a":1}' }), []],
  ['raw_body', http('/a', { sent: '{"a":1,"b":2}' }), http('/a', { sent: '{"b":2, "a":1}' }), APART],
])('--match-on %s', (names, before, after, expected) => {
  expect(outlineOf(diff([before], [after], '--match-on', names))).toEqual(expected);
});

test('gRPC calls pair by method, and by metadata on request', () => {
  const call = (method, tenant) => asGrpcvcr({ method, sent: '', body: '', metadata: { tenant } });
  expect(outlineOf(compare(call('/s.S/Get', 'a'), call('/s.S/Get', 'b'), '--match-on', 'method'))).toEqual([
    'changed 0>0',
  ]);
  expect(outlineOf(compare(call('/s.S/Get', 'a'), call('/s.S/Get', 'b'), '--match-on', 'method,metadata'))).toEqual(
    APART,
  );
  expect(outlineOf(compare(call('/s.S/Get', 'a'), call('/s.S/Put', 'a'), '--match-on', 'method'))).toEqual(APART);
});

test('a match on bodies counts their noise, as the recorder does', () => {
  const [before, after] = ['1', '2'].map((id) => [http('/a', { sent: { request_id: id } })]);
  expect(diff(before, after).status).toBe(0);
  expect(outlineOf(diff(before, after, '--match', 'normalized'))).toEqual(APART);
});

describe("Reel's modes", () => {
  const PROMPT = 'Summarise this article in three short sentences';
  const original = asReel(chat(PROMPT, { extra: { user: 'a', run: 1 } }));
  const EDITS = {
    'an unhashed field': chat(PROMPT, { extra: { user: 'b', run: 1 } }),
    'another field': chat(PROMPT, { extra: { user: 'a', run: 2 } }),
    'a word': chat(PROMPT.replace('three', 'four'), { extra: { user: 'a', run: 1 } }),
    'the whole prompt': chat('Tell me a joke', { extra: { user: 'a', run: 1 } }),
  };

  test.each([
    ['exact', 0],
    ['normalized', 1],
    ['ignore-fields', 2],
    ['fuzzy', 3],
  ])('%s, read from _meta, lets the first %i edits through', (mode, tolerated) => {
    const meta = lines({ _meta: { match: { mode, ignore_fields: ['run'], fuzzy_threshold: 0.85 } } });
    const paired = Object.values(EDITS).map(
      (edit) => compare(meta + original, meta + asReel(edit)).summary.changed === 1,
    );
    expect(paired).toEqual(Object.keys(EDITS).map((_, position) => position < tolerated));
  });

  test('--match wins over _meta, and --ignore names fields to leave out', () => {
    const [a, b] = [original, asReel(EDITS['another field'])].map(
      (text) => lines({ _meta: { match: { mode: 'exact' } } }) + text,
    );
    expect(compare(a, b, '--match', 'ignore-fields', '--ignore', '/request/body/run').status).toBe(0);
  });
});

test.each([
  ['GraphQL', '/graphql', (name) => ({ query: `query ${name} { me { id } }` }), 'Second'],
  ['JSON-RPC', '/rpc', (method) => ({ jsonrpc: '2.0', id: 1, method }), 'Second'],
  [
    'Frankly',
    '/map',
    (name) => ({ query: 'button', operation: { method_name: name, arguments: [] } }),
    'Second button',
  ],
])('a %s operation is part of the pairing and of the label', (_, path, sent, label) => {
  const report = diff([http(path, { sent: sent('First') })], [http(path, { sent: sent('Second') })]);
  expect(outlineOf(report)).toEqual(APART);
  expect(interactionsOf(report)[1].label).toBe(`POST https://api.shop.test${path} (${label})`);
});
