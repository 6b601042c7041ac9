import { expect, test } from 'vitest';
import { sandbox } from '../../support/sandbox.js';
import { githubToken } from '../../support/secrets.js';
import { cut } from '../../support/streams.js';
import { asHar, asVcrpy, chat, eventSource, http } from '../../support/traffic.js';

const diff = (a, b, ...options) => sandbox({ a, b }).cassette(['diff', 'a', 'b', ...options]);
const between = (make, before, after, ...options) => diff(asVcrpy(make(before)), asVcrpy(make(after)), ...options);

const answering = (body) => http('/a', { body });
const calling = (args) =>
  chat('Hi', { answer: { tool_calls: [{ function: { name: 'f', arguments: JSON.stringify(args) } }] } });
const named = (names) => answering(names.map((name, at) => `event: ${name}\ndata: {"n":${at}}\n\n`).join(''));
const batch = (ids) =>
  http('/rpc', {
    sent: ['a', 'b'].map((method, id) => ({ jsonrpc: '2.0', method, id })),
    body: ids.map((id, result) => ({ jsonrpc: '2.0', id, result })),
  });

test.each([
  ["a tool's arguments", (id) => calling({ request_id: id }), 'R-1', 'R-2'],
  ["an event's name", named, ['add', 'add', 'delete'], ['add', 'delete', 'delete']],
  ['a field named like padding', (p) => eventSource([{ delta: 'up', p }]), 100, 200],
  ['the type of a time stamp', (created) => answering({ created }), 1_700_000_000, '2026-01-01T10:00:00Z'],
  ['which answer of a batch is whose', batch, [0, 1], [1, 0]],
  ['a day in a header', (day) => http('/a', { requestHeaders: { 'X-Start-Date': day } }), '2026-01-01', '2026-02-01'],
  ['an id that is words', (id) => answering({ id }), 'call-mum', 'call-dad'],
])('%s is no noise', (_, make, before, after) => {
  expect(between(make, before, after).status).toBe(1);
});

test.each([
  ['a request id in XML', (id) => answering(`<R><RequestId>${id}</RequestId></R>`), 'a1', 'b2'],
  ['an idempotency key in a body', (key) => http('/a', { sent: { idempotency_key: key } }), 'a1', 'b2'],
  ['the spacing of a list header', (Vary) => http('/a', { headers: { Vary } }), 'A, B', 'A,B'],
])('%s is noise', (_, make, before, after) => {
  expect(between(make, before, after)).toMatchObject({ status: 0, stdout: expect.stringContaining('Noise hidden') });
});

test("noise does not hide an edit to a recorder's copy of a field", () => {
  const har = (time, target) => asHar(http('/a', { time })).replace('"status": 200,', `$& "redirectURL": "${target}",`);
  expect(diff(har(1, '/x'), har(2, '/y')).status).toBe(1);
});

test('--shape looks into JSON in a string', () => {
  expect(between(calling, { n: 1 }, { n: '1' }, '--shape').stdout).toContain('arguments/n');
});

test('a change shows even deep in one long word, or in a character that cannot be seen', () => {
  const long = (middle) => answering({ a: `${'é.'.repeat(200).replaceAll('.', 'x')}${middle}${'y'.repeat(50)}` });
  expect(between(long, 'OLD', 'NEW').stdout).toContain('[-OLD-]{+NEW+}');
  expect(between(answering, { a: 'a b' }, { a: 'a\u00a0b' }).stdout).toContain('a\\u00a0b');
});

test("the bytes of a masked secret's tokens are masked too", () => {
  const content = cut(githubToken(), 5).map((token) => ({ token, bytes: [...Buffer.from(token)] }));
  const a = asVcrpy(
    chat('Hi', { body: { choices: [{ message: { content: githubToken() }, logprobs: { content } }] } }),
  );
  const { stdout } = sandbox({ a }).cassette(['inspect', 'a', '--select', '$..bytes']);
  expect(stdout).toMatch(/^(?:\[masked [^\]]+\]\n){8}$/);
});
