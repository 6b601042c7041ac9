// The project that release 0.1.0 was run on, to write the files in 0.1.0/. It is assembled here because it holds keys.
// Those files cannot be written again, so a change here must leave every value as it is.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { repository } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey } from '../support/secrets.js';
import { cut, STREAMS } from '../support/streams.js';
import { asHar, asReel, asVcrpy, chat, http, streamed } from '../support/traffic.js';

export const RELEASED = new URL('0.1.0/', import.meta.url);
export const released = (name) => readFileSync(new URL(name, RELEASED));

const FORM = { 'Content-Type': 'application/x-www-form-urlencoded' };

const leaky = [
  http(`/login?api_key=${madeUp('query')}`, {
    requestHeaders: { ...FORM, Authorization: `Bearer ${madeUp('bearer')}`, Cookie: `sid=${madeUp('cookie')}` },
    sent: `user=ada&password=${madeUp('password', 14)}`,
    headers: { 'Set-Cookie': `session=${madeUp('session')}; Path=/`, 'Content-Encoding': 'gzip' },
    body: gzipSync(JSON.stringify({ access_token: madeUp('token'), email: 'ada@mailbox.io' })),
  }),
  http('/keys', { body: { [githubToken()]: 1, inner: JSON.stringify({ client_secret: madeUp('inner') }) } }),
  http('/sts', { body: `<Credentials><SessionToken>${madeUp('xml')}</SessionToken></Credentials>` }),
  streamed(STREAMS['openai text'], cut(`Use ${openaiKey('stream')} now.`, 20)),
];

const plain = [
  http('/users/1?page=2', {
    requestHeaders: { ...FORM, 'X-Debug': 'on', Cookie: 'theme=dark' },
    sent: 'user[name]=Ada&lang=en',
    headers: { 'X-Served-By': 'a' },
    body: { data: { name: 'Ada', tags: ['a', 'b', 'c'], inner: '{"city":"Leeds"}', 'a/b': 1 } },
  }),
  http('/feed', { body: '<feed><entry lang="en"><title>News</title></entry></feed>' }),
  streamed(STREAMS['openai text'], ['Hello ', 'there.']),
];

const configured = [
  http('/users/1', {
    requestHeaders: { 'X-Debug': 'on', 'X-Till': madeUp('till') },
    body: {
      data: { id: 7, role: 'admin', name: 'Ada', nickname: 'Countess', age: 36, phone: '+44 20 7631 8492', old: 1 },
      note: `SHOP_${madeUp('shop', 32, 'hex')} and ${madeUp('environment')}`,
      emails: ['qa@shop.io', 'ops.lee@staff.io', 'ada@mailbox.io'],
      known: { token: madeUp('known') },
      sandbox: { token: madeUp('sandbox') },
      card: '4539 1488 0343 6467',
      requestNumber: 1,
    },
  }),
  http('http://localhost/health', { status: 503 }),
];

const answer = (prompt, parts) => chat(prompt, { headers: { Date: 'Mon, 01 Jun 2026 10:00:00 GMT' }, ...parts });

const FILES = {
  'leaky/login.yaml': asVcrpy(...leaky),
  'leaky/100% #1.har': asHar(leaky[1]),
  'leaky/chat.jsonl': asReel(chat(`My key is ${openaiKey('prompt')}`)),
  'plain.yaml': asVcrpy(...plain),
  'broken.yaml': `${asVcrpy(http('/a'))}{`,
  'before/chat.yaml': asVcrpy(answer('Say hello'), http('/gone'), chat('Hi', { model: 'no-such-model' })),
  'after/chat.yaml': asVcrpy(
    answer('Say hello twice', { tokens: [12, 9], id: 'chatcmpl-2', extra: { seed: 1 } }),
    http('/new', { status: 404 }),
  ),
  'after/timed.har': asHar(chat('Hi', { time: 120 })),
  'configured/http/users.yaml': asVcrpy(...configured),
  'configured/http/again.yaml': asVcrpy(...configured).replace('"requestNumber":1', '"requestNumber":2'),
  'configured/http/public/skipped.yaml': asVcrpy(leaky[1]),
  'configured/notes.rec': JSON.stringify({ note: githubToken('included') }),
};

export function project() {
  const repo = repository({ ...FILES, 'configured/cassette.config.yaml': released('config.yaml') });
  repo.git('add', 'leaky', 'plain.yaml');
  repo.git('commit', '-q', '--allow-empty', '--only', '-m', 'start');
  repo.git('commit', '-q', '-m', 'record');
  return repo;
}

/** Options for a run under the config. */
export const CONFIGURED = { cwd: 'configured', env: { SHOP_API_KEY: madeUp('environment') } };

/** The command behind each file in 0.1.0/reports, run in this order. */
export const REPORTS = {
  check: 'check leaky broken.yaml --pii',
  'check-range': 'check --range HEAD~1..HEAD',
  'check-baseline': 'check leaky --baseline new-baseline --update-baseline',
  'redact-dry-run': 'redact leaky --dry-run',
  cost: 'cost before after --at 2026-11-01 --budget 0.00001',
  'cost-by-file': 'cost before after --at 2026-11-01 --by file',
  diff: 'diff before after --all',
  'diff-shape': 'diff before after --shape',
  inspect: 'inspect after plain.yaml --verbose',
  'inspect-stats': 'inspect after --stats',
  'inspect-select': 'inspect after --select /response/status',
  migrate: 'migrate leaky/login.yaml after/timed.har --to reel --output converted --redact --allow-loss',
  'migrate-decompress': 'migrate leaky/login.yaml --decompress --dry-run',
  redact: 'redact leaky plain.yaml --set /response/body/data/name=X --remove /request/headers/x-debug',
  rules: 'rules',
  'hook-install': 'hook install --diff-driver',
  'hook-status': 'hook status',
  'hook-uninstall': 'hook uninstall',
  init: 'init',
  'usage-error': 'check --no-such-flag',
};
