import { describe, expect, test } from 'vitest';
import { redactCassette } from '../../dist/index.js';
import { call, LAYOUTS } from '../support/conversations.js';
import { repository, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';

const [KEY, TOKEN, PASSWORD] = [madeUp('key'), madeUp('token'), madeUp('password', 14)];
const EMAIL = 'ada.quill@fastmail.com';
const API = 'https://api.shop.test';

const withKey = (name = 'api_key', key = KEY) => call({ url: `${API}/v1/me?${name}=${key}` });
const issuing = call({ reply: { access_token: TOKEN } });
const sendingBack = call({
  url: `${API}/v1/me?access_token=${TOKEN}`,
  headers: { Authorization: `Bearer ${TOKEN}` },
  body: { access_token: TOKEN },
});

/** A secret of the test's own in each part of a request. */
const everywhere = call({
  url: `${API}/hooks/${githubToken()}?api_key=${KEY}`,
  headers: { 'X-Auth-Token': TOKEN },
  body: { password: PASSWORD },
});

function notesFor(files, args = []) {
  const { status, errors, notes, replacements } = sandbox(files).json(['redact', ...args]);
  expect({ status, errors }).toEqual({ status: 0, errors: [] });
  expect(replacements).not.toEqual([]);
  return notes;
}

const fixesFor = (files, args = []) => notesFor(files, args).flatMap(({ fix }) => fix.split('\n'));
const fixesIn = (layout, ...calls) => fixesFor({ cassette: LAYOUTS[layout](calls) });

const PATH = 'REDACTED-github-token at /request/url';
const QUERY = 'REDACTED-api-key at /request/query/api_key';
const HEADER = 'REDACTED-token at /request/headers/x-auth-token';
const BODY = 'REDACTED-password at /request/body/password';
const FILTER = 'filter_query_parameters=["api_key"]';

const ADVICE = {
  vcrpy: [PATH, FILTER],
  'pydantic-ai': [PATH, FILTER],
  langchain: [PATH, BODY, FILTER],
  'pydantic-ai-websocket': ['REDACTED-password at /request/events/0/password'],
  'ruby-vcr': [PATH, 'match_requests_on: [:method, VCR.request_matchers.uri_without_params("api_key")]'],
  betamax: [PATH, QUERY],
  cassetter: [PATH, QUERY],
  exvcr: [PATH],
  'r-vcr 1': [PATH, QUERY],
  'r-vcr 2': [PATH, QUERY, HEADER, BODY],
  'go-vcr 1': [PATH, QUERY],
  'go-vcr 2': [
    ...[PATH, QUERY, BODY],
    'recorder.WithMatcher(cassette.NewDefaultMatcher(cassette.WithIgnoreHeaders("X-Auth-Token")))',
  ],
  'govcr 4': [PATH, QUERY, HEADER, BODY],
  govcr: [
    ...[PATH, QUERY, BODY],
    'govcr.WithRequestMatchers(func(a, b *track.Request) bool {',
    '  for _, name := range []string{"X-Auth-Token"} { delete(a.Header, name); delete(b.Header, name) }',
    '  return govcr.NewStrictRequestMatchers().Match(a, b)',
    '})',
  ],
  httprr: [PATH, QUERY, HEADER, BODY],
  nock: [PATH, QUERY, HEADER, BODY],
  playwright: [PATH, QUERY, BODY],
  wiremock: [PATH, QUERY, HEADER, BODY],
  'php-vcr': [
    ...[PATH, QUERY, BODY],
    "\\VCR\\VCR::configure()->enableRequestMatchers(['method', 'url', 'query_string', 'host', 'body', 'post_fields']);",
  ],
  azure: [PATH, QUERY, HEADER, BODY].map((line) => line.replace(/^\S+/, 'Sanitized')),
  grpcvcr: [],
  'pydantic-ai-grpc': [],
  har: [],
  generic: [],
};

describe.each(Object.entries(ADVICE))('%s', (layout, advice) => {
  test("has advice for just those of the test's own values that it compares", () => {
    expect(fixesIn(layout, everywhere).sort()).toEqual(advice.toSorted());
  });

  test('has none for a value from an earlier response', () => {
    expect(fixesIn(layout, issuing, sendingBack)).toEqual([]);
  });
});

describe('what counts as an edit', () => {
  test.each([
    ['a Basic header', { headers: { Authorization: `Basic ${btoa(`ada:${PASSWORD}`)}` } }, 'headers/authorization'],
    ['a cookie', { headers: { Cookie: `session=${TOKEN}` } }, 'headers/cookie/session'],
    ['userinfo', { url: `https://ada:${PASSWORD}@api.shop.test/v1/me` }, 'url'],
    ['personal data', { body: { to: EMAIL } }, 'body/to'],
  ])('%s', (_, parts, place) => {
    const { notes, replacements } = sandbox({ cassette: LAYOUTS.httprr([call(parts)]) }).json(['redact']);
    expect(notes.map(({ fix }) => fix)).toEqual([`${replacements[0].standIn} at /request/${place}`]);
  });

  test('not personal data that is kept', () => {
    const cassette = LAYOUTS.nock([call({ body: { to: EMAIL, password: PASSWORD } })]);
    expect(fixesFor({ cassette }, ['--keep-pii'])).toEqual([BODY]);
  });

  test("not userinfo for VCR.py, a GET's body for Playwright, or the headers that Azure sanitises itself", () => {
    expect(fixesIn('vcrpy', call({ url: `https://ada:${PASSWORD}@api.shop.test/` }))).toEqual([]);
    expect(fixesIn('playwright', call({ method: 'GET', body: { password: PASSWORD } }))).toEqual([]);
    expect(fixesIn('azure', call({ headers: { Authorization: `Bearer ${TOKEN}` } }))).toEqual([]);
  });

  test('a value that a response only echoes, or gives later', () => {
    const echoed = call({ ...withKey(), reply: { api_key: KEY } });
    expect(fixesIn('vcrpy', echoed, withKey())).toEqual([FILTER]);
    expect(fixesIn('langchain', withKey(), call({ reply: { api_key: KEY } }))).toEqual([FILTER]);
  });

  test('a value that only another cassette was given', () => {
    const files = { a: LAYOUTS.vcrpy([issuing]), b: LAYOUTS.vcrpy([sendingBack]) };
    expect(fixesFor(files)).toEqual(['filter_query_parameters=["access_token"]']);
  });

  test('not a secret that another WireMock stub issues', () => {
    const stubs = { 'mappings/a.json': sendingBack, 'mappings/b.json': issuing, 'mappings/c.json': withKey() };
    const files = Object.entries(stubs).map(([name, each]) => [name, LAYOUTS.wiremock([each])]);
    expect(fixesFor(Object.fromEntries(files))).toEqual([QUERY]);
  });
});

describe('a stored hash', () => {
  const SWITCH = '{"_meta": {"match": {"mode": "ignore-fields"}}}';
  const reelWith = (match, ...calls) => ({
    cassette: `${JSON.stringify({ _meta: { match } })}\n${LAYOUTS.reel(calls)}`,
  });

  test.each(['polly', 'reel'])("in %s is not upset by the test's own values, even if echoed", (layout) => {
    expect(fixesIn(layout, call({ ...everywhere, reply: { password: PASSWORD } }), everywhere)).toEqual([]);
  });

  test('in Polly is upset by a value from an earlier response', () => {
    expect(fixesIn('polly', issuing, sendingBack)).toEqual([
      'matchRequestsBy: { headers: { exclude: ["authorization", "content-length"] }, body: false, ' +
        'url: { query: (query) => ({ ...query, "access_token": "" }) } }',
    ]);
  });

  test("in Reel is upset by an answer that goes back in a chat's history", () => {
    const [question, answer] = [{ content: `Write to ${EMAIL}` }, { content: `Sent to ${EMAIL}` }];
    const chat = [
      call({ body: { messages: [question] }, reply: answer }),
      call({ body: { messages: [question, answer] } }),
    ];
    expect(fixesIn('reel', ...chat)).toEqual(['redacted@example.com at /request/body/messages/0/content', SWITCH]);
  });

  test('in Reel is not used in other modes', () => {
    expect(fixesFor(reelWith({ mode: 'exact' }, issuing, sendingBack))).toEqual([]);
  });

  test('in Reel leaves out some fields', () => {
    expect(fixesIn('reel', issuing, call({ body: { metadata: { access_token: TOKEN } } }))).toEqual([]);
  });

  test.each([
    [{ mode: 'normalized' }, []],
    [{ mode: 'exact' }, [PATH, BODY]],
    [{ mode: 'ignore-fields', ignore_fields: ['trace'] }, [PATH, BODY]],
    [{ mode: 'ignore-fields', ignore_fields: ['password'] }, [PATH]],
    [{ mode: 'fuzzy' }, [PATH]],
  ])('in Reel gives way to %j', (match, advice) => {
    expect(fixesFor(reelWith(match, everywhere))).toEqual(advice);
  });
});

test('filmReel is told to keep values in a cut file', () => {
  const frame = {
    protocol: 'HTTP',
    request: { uri: 'POST /login', body: { password: PASSWORD, new_password: KEY } },
    response: { status: 200, body: { access_token: TOKEN } },
  };
  const notes = notesFor({
    'shop.01s.login.fr.json': JSON.stringify(frame),
    'shop.cut.json': JSON.stringify({ _KEY: openaiKey() }),
  });
  expect(notes).toMatchObject([
    {
      message: expect.stringMatching(/live service.*cut file/),
      fix: expect.stringMatching(
        /^\$\{_PASSWORD\} in place of REDACTED-password\n\$\{_PASSWORD_2\} in place of REDACTED-password-b\n\$\{_\w+\} in place of REDACTED-\S*token$/,
      ),
    },
    { message: expect.stringMatching(/live service.*out of git/), fix: 'dark record FOLDER REEL secrets.cut.json' },
  ]);
});

describe('the report', () => {
  const cassette = LAYOUTS.vcrpy([withKey()]);
  const NOTE = {
    recorder: 'VCR.py',
    message: 'VCR.py compares the query. Add to use_cassette(), VCR() or vcr_config:',
    fix: FILTER,
  };
  const PRINTED = `Replay: ${NOTE.message}\n    ${FILTER}\n`;

  test('has one note for each recorder and remedy, whatever the number of files', () => {
    const notes = notesFor({
      a: cassette,
      b: LAYOUTS.vcrpy([withKey('api_key', TOKEN), withKey('client_secret')]),
      c: LAYOUTS['pydantic-ai']([withKey()]),
      'nock/d': LAYOUTS.nock([everywhere]),
      'nock/e': LAYOUTS.nock([everywhere]),
    });
    expect(notes).toEqual([
      { ...NOTE, fix: 'filter_query_parameters=["api_key", "client_secret"]' },
      {
        recorder: 'nock',
        message:
          'nock compares the URL, query, headers and body. In replay, have the test send these in place of the real values:',
        fix: [PATH, QUERY, HEADER, BODY].join('\n'),
      },
    ]);
  });

  test.each([[[]], [['--dry-run']], [['--staged']], [['cassette', '-o', 'out']]])(
    'of redact %j ends with it',
    (args) => {
      const repo = repository({ cassette });
      repo.git('add', '-A');
      const { status, stdout } = repo.cassette(['redact', ...args]);
      expect({ status, notes: stdout.slice(stdout.indexOf('Replay:')) }).toEqual({ status: 0, notes: PRINTED });
    },
  );

  test('of a pipe has it on standard error', () => {
    const { stdout, stderr } = sandbox().cassette(['redact', '-'], { input: cassette });
    expect(stdout).toBe(cassette.replace(KEY, 'REDACTED-api-key'));
    expect(stderr).toContain(PRINTED);
  });

  test('has none once there is nothing to replace', () => {
    const folder = sandbox({ cassette });
    expect(folder.json(['redact']).notes).toEqual([NOTE]);
    expect(folder.json(['redact']).notes).toEqual([]);
  });

  test('of the library has it too', () => {
    expect(redactCassette(cassette).notes).toEqual([NOTE]);
  });

  test('cuts a long list short, except in JSON', () => {
    const calls = Array.from({ length: 20 }, (_, index) => withKey('api_key', madeUp(`key ${index}`)));
    const folder = sandbox({ cassette: LAYOUTS.nock(calls) });
    expect(folder.json(['redact', '--dry-run']).notes[0].fix.split('\n')).toHaveLength(20);
    expect(folder.cassette(['redact']).stdout).toMatch(/values:\n(?: {4}REDACTED.*\n){7} {4}and 13 more.*\n$/);
  });

  test('never shows a name that is a secret', () => {
    const key = openaiKey();
    const named = call({ url: `${API}/?${key}=1`, headers: { [key]: '1' }, body: { [key]: { password: PASSWORD } } });
    const folder = sandbox({ a: LAYOUTS.vcrpy([named]), b: LAYOUTS['go-vcr 2']([named]) });
    const { stdout } = folder.cassette(['redact']);
    expect(stdout).toContain('REDACTED-openai-key at /request/query/***');
    expect(stdout).toContain('REDACTED-password at /request/body/***/password');
    expect(stdout.toLowerCase()).not.toContain(key.slice(-20).toLowerCase());
  });

  test('keeps an odd name out of settings, and on one line', () => {
    const odd = withKey(encodeURIComponent('"]+x\n\x1b[2J'), openaiKey());
    const { stdout } = sandbox({ cassette: LAYOUTS.vcrpy([odd]) }).cassette(['redact']);
    expect(stdout).toMatch(/values:\n {4}REDACTED-openai-key at \/request\/query\/"\]\+x\\u000a\\u001b\[2J\n$/);
  });
});
