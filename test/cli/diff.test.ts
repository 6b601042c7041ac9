import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import protobuf from 'protobufjs';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { seededBytes } from '../support/secrets.js';
import { cut, STREAMS, sse } from '../support/streams.js';
import {
  asGrpcvcr,
  asHar,
  asReel,
  asVcrpy,
  changesOf,
  chat,
  eventSource,
  http,
  interactionsOf,
  pointersOf,
  streamed,
} from '../support/traffic.js';
import { pretty } from '../support/writing.js';

const diff = (a, b, ...options) => sandbox({ a, b }).json(['diff', 'a', 'b', ...options]);
const printed = (a, b, ...options) => sandbox({ a, b }).cassette(['diff', 'a', 'b', ...options]);
const withBody = (body, headers = {}) => asVcrpy(http('/me', { body, headers }));

describe('changes', () => {
  test('one changed field inside a gzip body is one line', () => {
    const zipped = (plan) => {
      const body = gzipSync(JSON.stringify({ user: { name: 'Ada', plan }, items: [1, 2, 3] }));
      const etag = createHash('md5').update(body).digest('hex');
      return withBody(body, { 'Content-Encoding': 'gzip', 'Content-Length': String(body.length), ETag: etag });
    };
    expect(printed(zipped('free'), zipped('premium'))).toMatchObject({
      status: 1,
      stdout: `a → b
~ #0 GET https://api.shop.test/me
    ~ /response/body/user/plan: "free" → "premium"

Interactions: 1 changed.
Noise hidden: 2 (derived 2). --all shows it.
`,
    });
  });

  test('a digest that changes alone is shown', () => {
    expect(pointersOf(diff(withBody('x', { ETag: 'a' }), withBody('x', { ETag: 'b' })))).toEqual([
      '/response/headers/etag',
    ]);
  });

  test('two formats with the same traffic are equal', () => {
    const calls = [
      chat('Hi'),
      http('/a?x=1&y=%C3%A9', { headers: { Server: 'x' } }),
      http('/b', { body: seededBytes('b', 40) }),
    ];
    expect(diff(asVcrpy(...calls), asHar(...calls))).toMatchObject({
      status: 0,
      equal: true,
      summary: { unchanged: 3 },
    });
  });

  test('a format without hosts still pairs, and shows what it lacks', () => {
    const report = diff(asVcrpy(chat('One'), chat('Two')), asReel(chat('One'), chat('Two')), '--match', 'normalized');
    expect(pointersOf(report)).toEqual(['/request/url', '/request/url']);
  });

  test('lists are aligned', () => {
    const item = (name, price = 1) => ({ name, price });
    const report = diff(
      withBody([item('ant'), item('bee'), item('cat')]),
      withBody([item('new'), item('ant'), item('bee', 2), item('cat')]),
    );
    expect(changesOf(report)).toEqual([
      { kind: 'added', pointer: '/response/body/0', after: item('new') },
      { kind: 'changed', pointer: '/response/body/2/price', before: 1, after: 2 },
    ]);
  });

  test('long text is compared by word', () => {
    const text = (word) => `${'Lorem ipsum dolor. '.repeat(50)}Be ${word} and kind. ${'Sit amet. '.repeat(50)}`;
    const [, , line] = printed(withBody(text('brief')), withBody(text('thorough'))).stdout.split('\n');
    expect(line).toMatch(/^ {4}~ \/response\/body: ….{20,45}Be \[-brief-\]\{\+thorough\+\} and kind.{20,45}…$/);
  });

  test('numbers are compared exactly, but not by their spelling', () => {
    const { stdout } = printed(
      withBody('{"id":12345678901234567890,"n":1.0}'),
      withBody('{"id":12345678901234567891,"n":1}'),
      '--format',
      'json',
    );
    expect(stdout).toMatch(/"before": 12345678901234567890,\s+"after": 12345678901234567891\n/);
    expect(pointersOf(JSON.parse(stdout))).toEqual(['/response/body/id']);
  });

  test('JSON in a string, a form and a multipart body are compared by field', () => {
    const upload = (boundary, title) => ({
      sent: `--${boundary}\r\nContent-Disposition: form-data; name="title"\r\n\r\n${title}\r\n--${boundary}--\r\n`,
      requestHeaders: { 'Content-Type': `multipart/form-data; boundary=${boundary}` },
    });
    const calls = (word) =>
      asVcrpy(
        http('/json', { body: { arguments: JSON.stringify({ city: word, unit: 'C' }) } }),
        http('/form', { sent: `a=1&city=${word}` }),
        http('/upload', upload(`${word}Boundary`, word)),
      );
    expect(pointersOf(diff(calls('Oslo'), calls('Lima')))).toEqual([
      '/response/body/arguments/city',
      '/request/body/city',
      '/request/body/title',
    ]);
  });

  test('protobuf is compared by field number', () => {
    const type = protobuf
      .parse('syntax = "proto3"; message A { string name = 1; B b = 4; } message B { int64 n = 2; double x = 3; }')
      .root.lookupType('A');
    const call = (b, code) =>
      asGrpcvcr({ method: '/shop.Items/Get', sent: '', body: type.encode({ name: 'pen', b }).finish(), code });
    expect(changesOf(diff(call({ n: 7, x: 0.5 }, 'OK'), call({ n: -8, x: 1.25 }, 'NOT_FOUND')))).toEqual([
      { kind: 'changed', pointer: '/response/status', before: 'OK', after: 'NOT_FOUND' },
      { kind: 'changed', pointer: '/response/body/4/2', before: 7, after: -8 },
      { kind: 'changed', pointer: '/response/body/4/3', before: 0.5, after: 1.25 },
    ]);
  });

  test('a binary is its type, size and digest', () => {
    const image = (seed) => Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), seededBytes(seed, 92)]);
    const digest = createHash('sha256').update(image('b')).digest('hex').slice(0, 16);
    expect(printed(withBody(image('a')), withBody(image('b'))).stdout).toContain(
      `→ <image/png, 100 bytes, sha256 ${digest}>`,
    );
  });

  test("a recorder's own fields are compared, inside and outside the interactions", () => {
    const stub = (state) =>
      pretty({
        id: state,
        request: { method: 'GET', url: '/a' },
        response: { status: 200, body: 'x' },
        newScenarioState: state,
      });
    expect(pointersOf(diff(stub('one'), stub('two')))).toEqual(['/recorder/newScenarioState']);
    const cuts = sandbox({ 'a/shop.cut.json': pretty({ NAME: 'x' }), 'b/shop.cut.json': pretty({ NAME: 'y' }) });
    expect(pointersOf(cuts.json(['diff', 'a', 'b']))).toEqual(['/recorder/NAME']);
  });

  test("a recorder's second copy of a value is shown only if it changes alone", () => {
    const har = (query, copy) => {
      const tree = JSON.parse(asHar(http(`/a?n=${query}`)));
      tree.log.entries[0].request.queryString = [{ name: 'n', value: copy }];
      return pretty(tree);
    };
    expect(pointersOf(diff(har('1', '1'), har('2', '2')))).toEqual(['/request/query/n']);
    expect(pointersOf(diff(har('1', '1'), har('1', '2')))).toEqual(['/recorder/request/queryString/0/value']);
  });

  test('an LLM call adds its model, tokens and dollars', () => {
    const [before, after] = [
      chat('Hi', { tokens: [1000, 100] }),
      chat('Hi', { model: 'gpt-4o-mini', tokens: [2000, 100] }),
    ];
    // OpenAI lists these at $2.50 and $10, and at $0.15 and $0.60, for a million tokens.
    expect(printed(asVcrpy(before), asVcrpy(after)).stdout).toContain(
      'LLM: model gpt-4o → gpt-4o-mini, input tokens 1000 → 2000 (+1000), cost $0.003500 → $0.000360 (-$0.003140)\n',
    );
  });
});

describe('streams', () => {
  const folder = (sizes, text) =>
    Object.fromEntries(
      Object.entries(STREAMS).flatMap(([name, stream]) =>
        ['a', 'b'].map((side, at) => [`${side}/${name}`, asVcrpy(streamed(stream, cut(text[at], sizes[at])))]),
      ),
    );

  test('where a text was cut is noise', () => {
    const report = sandbox(folder([3, 7], ['It is sunny in Oslo', 'It is sunny in Oslo'])).json(['diff', 'a', 'b']);
    expect(report).toMatchObject({ status: 0, summary: { unchanged: Object.keys(STREAMS).length } });
  });

  test('a change shows once, in the whole text', () => {
    const [before, after] = ['It is sunny in Oslo', 'It is raining in Oslo'];
    const report = sandbox(folder([3, 7], [before, after])).json(['diff', 'a', 'b']);
    expect(changesOf(report)).toEqual(Object.keys(STREAMS).map(() => expect.objectContaining({ before, after })));
  });

  test('tool calls that are streamed side by side are put together', () => {
    const piece = (index, text) => ({
      choices: [{ index: 0, delta: { tool_calls: [{ index, function: { arguments: text } }] } }],
    });
    const calls = (city) =>
      withBody(sse.write([piece(0, '{"a"'), piece(1, '{"city":"'), piece(0, ':1}'), piece(1, `${city}"}`)]));
    expect(pointersOf(diff(calls('Oslo'), calls('Lima')))).toEqual([
      '/response/body/choices/0/message/tool_calls/1/function/arguments/city',
    ]);
  });

  test('a change in one chunk is not lost in the whole', () => {
    const chunks = (...models) =>
      withBody(sse.write(models.map((model) => ({ model, choices: [{ delta: { content: 'x' } }] }))));
    expect(changesOf(diff(chunks('a', 'a', 'a'), chunks('a', 'b', 'a')))).toMatchObject([
      { before: 'a', after: ['a', 'b', 'a'] },
    ]);
  });

  test('other streams are compared by event', () => {
    const report = diff(
      asVcrpy(eventSource([{ n: 1 }, { n: 3 }])),
      asVcrpy(eventSource([{ n: 1 }, { n: 2 }, { n: 3 }])),
    );
    expect(changesOf(report)).toEqual([{ kind: 'added', pointer: '/response/events/1', after: { n: 2 } }]);
  });
});

describe('noise', () => {
  function recorded(run) {
    const call = chat('Hi', { id: `chatcmpl-${run}` });
    const body = { ...call.body, created: 1_700_000_000 + run };
    const text = JSON.stringify(run === 1 ? body : Object.fromEntries(Object.entries(body).reverse()));
    const headers = {
      Date: `Mon, 0${run} Jun 2026 10:00:00 GMT`,
      'X-Request-Id': `req_${run}`,
      'Set-Cookie': `visit=${run}`,
      'X-RateLimit-Remaining': `${run}`,
      'OpenAI-Processing-Ms': `${run}`,
      ...(run === 1 ? {} : { 'Content-Encoding': 'gzip' }),
    };
    return asHar({ ...call, headers, body: run === 1 ? text : gzipSync(text), time: run });
  }

  test('is hidden and counted, and alone gives exit 0', () => {
    const noise = {
      dates: 2,
      'request ids': 1,
      cookies: 1,
      'rate limits': 1,
      timings: 2,
      'completion ids': 1,
      'key order': 1,
      compression: 1,
      bookkeeping: 1,
    };
    expect(diff(recorded(1), recorded(2))).toMatchObject({ status: 0, files: [], noise, summary: { noise: 11 } });
  });

  test('--all shows it', () => {
    const { status, stdout } = printed(recorded(1), recorded(2), '--all');
    expect(status).toBe(0);
    expect(stdout).toContain('~ /response/headers/x-request-id: "req_1" → "req_2"  (request ids)');
    expect(stdout).toContain('= /response/body  (key order)');
  });

  test('data that only looks like it is shown', () => {
    const body = (n) => ({
      id: `cus_${n}`,
      due_date: `2026-01-0${n}`,
      created: n,
      expires_at: `2026-01-0${n}T00:00:00Z`,
      duration: n,
    });
    expect(pointersOf(diff(withBody(body(1)), withBody(body(2))))).toHaveLength(5);
    expect(pointersOf(diff(withBody({ created_at: '2026-01-01T00:00:00Z' }), withBody({})))).toEqual([
      '/response/body/created_at',
    ]);
  });

  test('--ignore adds to it', () => {
    const [a, b] = [1, 2].map((n) => asVcrpy(http(`/me?nonce=${n}`, { body: { deep: [{ salt: n }], n } })));
    const report = diff(a, b, '--ignore', '$..salt', '--ignore', '/request/query/nonce');
    expect([pointersOf(report), report.noise]).toEqual([['/response/body/n'], { ignored: 2 }]);
  });
});

test('--shape reports only drift', () => {
  const before = http('/a', {
    body: { name: 'x', old: 1, items: [{ n: 1 }, { n: 2 }], none: [] },
    headers: { A: '1' },
  });
  const after = http('/a', { status: 201, body: { name: 'y', fresh: {}, items: [{ n: '1' }], none: [{ a: 1 }] } });
  expect(printed(asVcrpy(before), asVcrpy(after, http('/b')), '--shape').stdout).toBe(`a → b
~ #0 GET https://api.shop.test/a
    ~ /response/status: 200 → 201  (breaking)
    - /response/body/old: number  (breaking)
    ~ /response/body/items/*/n: number → string  (breaking)
    + /response/body/fresh: object

Interactions: 1 changed.
Not compared: 1 added and 0 removed.
API drift: 3 breaking changes and 1 addition.
`);
  expect(diff(withBody({ a: [1] }), withBody({ a: [2, 3] }), '--shape').status).toBe(0);
});

describe('output', () => {
  const hostile = '\u001b[2J\u202e\n```\n<img src=x> @team';

  test('cassette text cannot drive the terminal or leave its code block', () => {
    const [a, b] = [withBody({}), withBody({ [hostile]: hostile })];
    for (const format of ['text', 'markdown', 'json', 'html']) {
      const { stdout } = printed(a, b, '--format', format);
      expect([...stdout].filter((mark) => '\u001b\u202e'.includes(mark))).toEqual([]);
    }
    const [outside, inside, rest] = printed(a, b, '--format', 'markdown').stdout.split(/^ {0,3}```.*$/m);
    expect(inside).toContain('<img src=x> @team');
    expect(outside + rest).not.toMatch(/[<@]/);
  });

  test('a change in every item of a list is summed up', () => {
    const [a, b] = [0, 1].map((price) => withBody(Array.from({ length: 50 }, (_, id) => ({ id, price }))));
    expect(printed(a, b).stdout).toContain(
      '/9/price: 0 → 1\n    … and 40 more changed at /response/body/*/price, which --all lists\n',
    );
    expect(printed(a, b, '--all').stdout.match(/price: 0 → 1/g)).toHaveLength(50);
  });

  test('Markdown fits a comment and says what it leaves out', () => {
    const many = (word) =>
      asVcrpy(...Array.from({ length: 700 }, (_, n) => http(`/items/${n}`, { body: word.repeat(20) })));
    const { stdout } = printed(many('old '), many('new '), '--format', 'markdown');
    expect(stdout.length).toBeLessThan(65_536);
    expect(stdout).toMatch(/^\*\*Interactions: 700 changed\.\*\*[\s\S]*\n```\n\n\d+ more lines did not fit/);
  });

  test('JSON holds an added interaction whole', () => {
    const [added] = interactionsOf(diff('interactions: []\nversion: 1\n', withBody({ a: 1 })));
    expect(added).toMatchObject({
      kind: 'added',
      before: null,
      decoded: { response: { status: 200, body: { a: 1 } } },
    });
  });
});

describe('inputs', () => {
  test('folders pair their files by name, by stem and by content', () => {
    const folder = sandbox({
      'a/same.yaml': withBody(1),
      'b/same.yaml': withBody(2),
      'a/converted.yaml': asVcrpy(http('/c')),
      'b/converted.har': asHar(http('/c')),
      'a/old-name.yaml': asVcrpy(http('/r')),
      'b/new-name.yaml': asVcrpy(http('/r')),
      'a/gone.yaml': asVcrpy(http('/g')),
      'b/package.json': '{"name": "request"}',
    });
    const report = folder.json(['diff', 'a', 'b']);
    expect(report.files.map(({ kind, before, after }) => [kind, before, after])).toEqual([
      ['removed', 'a/gone.yaml', null],
      ['changed', 'a/same.yaml', 'b/same.yaml'],
    ]);
    expect(report.summary).toMatchObject({ files: 4, unchanged: 2 });
  });

  test('beside a file, a folder is one recording', () => {
    const frame = (path) =>
      pretty({
        protocol: 'HTTP',
        request: { uri: `GET ${path}`, entrypoint: 'https://api.shop.test' },
        response: { status: 200, body: { ok: true } },
      });
    const folder = sandbox({
      'a.yaml': asVcrpy(http('/x'), http('/y')),
      'reel/r.2s.x.fr.json': frame('/x'),
      'reel/r.10s.y.fr.json': frame('/y'),
    });
    expect(folder.json(['diff', 'a.yaml', 'reel'])).toMatchObject({ status: 0, summary: { unchanged: 2 } });
  });

  test('one side can be standard input', () => {
    expect(sandbox({ a: withBody(1) }).cassette(['diff', 'a', '-'], { input: withBody(2) }).stdout).toContain(
      '/response/body: "1" → "2"',
    );
  });

  test('a broken file is an error, not a removal, and the others are still compared', () => {
    const folder = sandbox({
      'a/x.yaml': withBody(1),
      'b/x.yaml': `${withBody(1)}{`,
      'a/y.yaml': withBody(1),
      'b/y.yaml': withBody(2),
    });
    const report = folder.json(['diff', 'a', 'b']);
    expect(report).toMatchObject({
      status: 2,
      equal: false,
      errors: [{ file: 'b/x.yaml' }],
      summary: { changed: 1, removed: 0 },
    });
  });

  test.each([
    [['a'], 'diff takes two files or folders, or --git'],
    [['a', 'missing'], 'missing: no such file or folder'],
    [['a', 'notes.json'], 'notes.json: it holds no recorded traffic'],
    [['a', 'locked'], 'locked: encrypted by govcr'],
    [['a', 'a', '--ignore', 'name'], '--ignore: a selector is a JSON Pointer'],
    [['a', 'a', '--match-on', 'colour'], '--match-on takes a list of these'],
    [['--git'], 'not a git repository'],
  ])('diff %j fails with its cause', (args, message) => {
    const { status, stderr } = sandbox({ a: withBody(1), 'notes.json': '{"a": 1}', locked: '$ENC:V2$abc' }).cassette([
      'diff',
      ...args,
    ]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
