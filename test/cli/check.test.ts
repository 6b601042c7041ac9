import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exchange, leaky, RECORDERS, vcrpy, withJson } from '../support/recorders.js';
import { MAIN, repository, sandbox } from '../support/sandbox.js';
import { githubToken, madeUp, openaiKey, seededBytes } from '../support/secrets.js';

const filesOf = ({ findings }) => [...new Set(findings.map(({ file }) => file))];

describe('the report', () => {
  test('gives the line, request, pointer, layers and the fix', () => {
    const { status, stdout } = sandbox({ 'my tests/chat.yaml': leaky() }).cassette(['check']);
    expect(status).toBe(1);
    expect(stdout).toBe(
      [
        'my tests/chat.yaml:10  openai-key  sk-proj-*** (56 chars)',
        '    in POST https://api.shop.test/v1/me at /response/body/note under !!binary > gzip > json',
        '    fingerprint 97ab09020141893e3807',
        '',
        'Found 1 secret in 1 file.',
        'To fix, run:',
        "  cassette redact 'my tests/chat.yaml'",
        'If it is harmless, accept it instead: cassette allow 97ab09020141893e3807',
        '',
      ].join('\n'),
    );
  });

  test('has a versioned JSON form', () => {
    expect(sandbox({ 'a.yaml': leaky() }).json(['check'])).toEqual({
      status: 1,
      version: 1,
      errors: [],
      skipped: [],
      kept: [],
      passedOver: [],
      warnings: [],
      findings: [
        {
          file: 'a.yaml',
          line: 10,
          interaction: 0,
          request: 'POST https://api.shop.test/v1/me',
          pointer: '/response/body/note',
          layers: ['!!binary', 'gzip', 'json'],
          rule: 'openai-key',
          class: 'secret',
          preview: 'sk-proj-*** (56 chars)',
          fingerprint: expect.stringMatching(/^[0-9a-f]{20}$/),
        },
      ],
      summary: { files: 1, secrets: 1, pii: 0, baselined: 0 },
    });
  });

  test('uses the same pointers and fingerprints in every format', () => {
    const call = exchange({
      url: `https://a.test/x?api_key=${madeUp('q')}`,
      requestHeaders: { 'X-Api-Key': madeUp('h') },
      body: `data: {"n":1}\n\ndata: {"token":"${madeUp('b')}"}\n\n`,
    });
    const names = ['vcrpy.yaml', 'vcrpy.json', 'vcrpy-0x.yaml', 'vcrpy-httpx.yaml', 'govcr.cassette', 'unknown.rec'];
    const { findings } = sandbox(Object.fromEntries(names.map((name) => [name, RECORDERS[name].write(call)]))).json([
      'check',
    ]);
    expect(findings).toHaveLength(3 * names.length);
    expect(new Set(findings.map(({ fingerprint }) => fingerprint)).size).toBe(3);
    expect(new Set(findings.map(({ pointer }) => pointer))).toEqual(
      new Set(['/request/query/api_key', '/request/headers/x-api-key', '/response/events/1/token']),
    );
  });

  test('points at the right line of a long scalar', () => {
    const text = vcrpy({ body: `${'a line\n'.repeat(20)}key ${openaiKey()}\n` });
    const [{ line }] = sandbox({ 'a.yaml': text }).json(['check']).findings;
    expect(text.split('\n')[line - 1]).toContain(openaiKey());
  });

  test('masks secrets in keys, URLs and file text, and neutralises control characters', () => {
    const [key, password] = [githubToken(), `${madeUp('p', 9)}#9`];
    const body = JSON.stringify({ [key]: { password: 'sunshine' }, '\u001b[2J': { sunshine: { token: madeUp('t') } } });
    const folder = sandbox({
      'a.yaml': vcrpy({ url: `https://app:${password}@a.test/${key}/sunshine`, body }),
      'b.yaml': vcrpy({ url: `https://a.test/${key}/x`, body }),
    });
    for (const args of [
      ['check'],
      ['check', '--format', 'json'],
      ['check', '--format', 'sarif'],
      ['check', '--format', 'github'],
      ['redact', '--dry-run'],
    ]) {
      const { output } = folder.cassette(args);
      for (const hidden of [key.slice(4), password.slice(0, 9), 'sunshine', '\u001b'])
        expect(output).not.toContain(hidden);
      expect(output).toContain('https://a.test/***/x');
    }
  });

  test('has no colour in a pipe, and a closed pipe is quiet', () => {
    const folder = sandbox({ 'a.yaml': withJson(Array.from({ length: 2000 }, (_, index) => openaiKey(`${index}`))) });
    const { stdout, stderr } = folder.run('sh', ['-c', '"$0" "$1" check | head -n 1', process.execPath, MAIN], {
      env: { CI: 'true' },
    });
    expect(stdout).toMatch(/^a\.yaml:\d+ {2}openai-key/);
    expect(stderr).toBe('');
  });
});

describe('what counts', () => {
  test('personal data fails only with --pii', () => {
    const folder = sandbox({ 'a.yaml': withJson({ email: 'ada@mailbox.io' }) });
    expect(folder.json(['check'])).toMatchObject({ status: 0, findings: [{ class: 'pii', rule: 'email' }] });
    expect(folder.cassette(['check', '--pii']).status).toBe(1);
  });

  test('ordinary traffic raises nothing', () => {
    const audio = `${madeUp('a', 401, 'base64')}/${'AKIA'}${madeUp('k', 16, 'base32')}+${madeUp('b', 401, 'base64')}`;
    const video = `${madeUp('c', 403, 'url64')}-${openaiKey()}${madeUp('d', 400, 'url64')}`;
    const body = {
      usage: { max_tokens: 4096, prompt_tokens: 123456789, cached_tokens: 0 },
      next_page_token: madeUp('n'),
      id: `chatcmpl-${madeUp('i', 29)}`,
      sha: madeUp('s', 40, 'hex'),
      created: 1717171717,
      signature: seededBytes('sig', 300).toString('base64'),
      schema: {
        properties: { password: { type: 'string', minLength: 8, description: 'The password' } },
        required: ['password', 'email'],
      },
      text: 'Mail ada@example.com, clone git@github.com:a/b.git, load logo@2x.png',
      placeholders: ['<API_KEY>', '[redacted]', `\${TOKEN}`, 'Sanitized', 'xxxx', 'REDACTED-token-b'].map((token) => ({
        api_key: token,
        password: token,
      })),
      media: [audio, video, `data:audio/wav;base64,${audio}`, `see ${audio} here`],
      chain: 'ab='.repeat(60),
    };
    const headers = {
      ETag: `W/"${madeUp('e', 32, 'hex')}"`,
      'X-Request-Id': madeUp('r'),
      'x-ratelimit-remaining-tokens': '149999000',
    };
    expect(
      sandbox({ 'a.yaml': vcrpy({ headers, body: JSON.stringify(body) }) }).json(['check', '--pii']),
    ).toMatchObject({ status: 0, findings: [] });
  });

  test('a key is found beside megabytes of encoded image', () => {
    const image = seededBytes('image', 6_000_000).toString('base64');
    const call = exchange({
      requestBody: `data:image/png;base64,${image}`,
      body: `look at ${image} with ${githubToken()}`,
    });
    expect(sandbox({ 'a.jsonl': RECORDERS['reel.jsonl'].write(call) }).json(['check'])).toMatchObject({
      status: 1,
      errors: [],
      summary: { secrets: 1 },
    });
  });
});

describe('finding cassettes', () => {
  const secret = `password: ${madeUp('other')}`;
  const others = {
    'package.json': JSON.stringify({ name: 'request', scripts: { response: openaiKey() } }),
    'openapi.yaml': `openapi: 3.0.0\nx-examples:\n- request: {method: GET, url: /a}\n  response: {status: 200, body: {${secret}}}\n`,
    'chart/values.yaml': `${secret}\nprobe:\n  request: {path: /health, method: GET}\n  response: {status: 200}\n`,
    'chart/templates/job.yaml': `{{- if .Values.request }}\nkind: Job\n  ${secret}\n{{- end }}\n`,
    'broken.json': `{"request": "${openaiKey()}", `,
    'README.md': `---\n${leaky()}---\nText\n`,
    'logo.png': seededBytes('png', 5000),
    'node_modules/a/cassette.yaml': leaky(),
  };

  test('a folder yields cassettes by content, and nothing else is touched or complained about', () => {
    const folder = sandbox({ ...others, 'deep/no-extension': leaky(), 'A.YML.GZ': gzipSync(leaky()) });
    expect(filesOf(folder.json(['check']))).toEqual(['A.YML.GZ', 'deep/no-extension']);
    expect(folder.cassette(['redact'])).toMatchObject({ status: 0, stderr: '' });
    for (const [name, content] of Object.entries(others)) expect(folder.bytes(name)).toEqual(Buffer.from(content));
  });

  test('a named file is always processed, unless --cassettes-only', () => {
    const folder = sandbox({ ...others, 'a.yaml': leaky() });
    expect(filesOf(folder.json(['check', 'package.json']))).toEqual(['package.json']);
    const filtered = folder.json(['check', '--cassettes-only', 'a.yaml', 'deleted.yaml', ...Object.keys(others)]);
    expect([filtered.status, filesOf(filtered)]).toEqual([1, ['a.yaml']]);
  });

  test('what git ignores is skipped, unless its folder is named', () => {
    const folder = repository({ '.gitignore': 'tmp/\n', 'tmp/a.yaml': leaky(), 'b.yaml': leaky() });
    expect(filesOf(folder.json(['check']))).toEqual(['b.yaml']);
    expect(filesOf(folder.json(['check', 'tmp']))).toEqual(['tmp/a.yaml']);
  });

  test('globs match cassettes, each file counts once, and link loops end', () => {
    const folder = sandbox({ ...others, 'a/.one.yaml': leaky(), 'a/[id].yml': leaky() });
    symlinkSync('..', folder.path('a/loop'));
    expect(filesOf(folder.json(['check', '**/*.yaml']))).toEqual(['a/.one.yaml']);
    expect(folder.json(['check', 'a', 'a/[id].yml', './a']).summary.files).toBe(2);
    expect(folder.json(['check', '*.nothing']).status).toBe(2);
  });
});

describe('what cannot be read', () => {
  test.each([
    ['a.yaml', `${vcrpy({ body: openaiKey() })}oops: [\n`, /^line \d+: not valid YAML: /],
    ['no-extension', `${leaky()}oops: "\n`, /^line \d+: not valid YAML: /],
    [
      'a.json',
      RECORDERS['vcrpy.json'].write(exchange({ body: openaiKey() })).slice(0, -20),
      /^line \d+: not valid JSON: /,
    ],
    [
      'a.jsonl',
      `${RECORDERS['reel.jsonl'].write(exchange({ body: openaiKey() }))}{"id": `,
      /^line 3: the last line is cut short/,
    ],
    ['a.yml', `<<<<<<< ours\n${leaky()}=======\n${vcrpy()}>>>>>>> theirs\n`, /^line 1: unresolved merge conflict$/],
    ['mac.yaml', vcrpy({ body: openaiKey() }).replaceAll('\n', '\r'), /^line 1: lines end in a bare carriage return/],
    ['a.yaml.gz', gzipSync(vcrpy({ body: openaiKey() })).subarray(0, -6), /^the gzip data is cut short/],
    [
      'body.yaml',
      vcrpy({ body: gzipSync(`key ${openaiKey()} and more`).subarray(0, -6) }),
      /^line 10: gzip data is cut short/,
    ],
  ])('%s gives exit 2 with its cause, is still scanned, and stays untouched', (name, content, cause) => {
    const folder = sandbox({ [name]: content, 'good.yaml': leaky('good') });
    const result = folder.json(['check']);
    expect(result).toMatchObject({ status: 2, errors: [{ file: name, message: expect.stringMatching(cause) }] });
    expect(filesOf(result).sort()).toEqual([name, 'good.yaml'].sort());
    const { status, output } = folder.cassette(['redact']);
    expect(status).toBe(2);
    expect(output).not.toContain(openaiKey());
    expect(folder.bytes(name)).toEqual(Buffer.from(content));
    expect(folder.cassette(['check', 'good.yaml']).status).toBe(0);
  });

  test('an encrypted govcr file is reported and skipped', () => {
    const folder = sandbox({ 'a.json': Buffer.concat([Buffer.from('$ENC:V2$'), seededBytes('e', 200)]) });
    expect(folder.json(['check'])).toMatchObject({
      status: 0,
      summary: { files: 0 },
      skipped: [{ file: 'a.json', message: expect.stringContaining('encrypted') }],
    });
  });

  test('empty files and empty cassettes are fine', () => {
    const files = { 'a.yaml': '', 'b.json': '[]', 'c.yaml': 'interactions: []\nversion: 1\n' };
    expect(sandbox(files).cassette(['check', ...Object.keys(files)]).status).toBe(0);
  });
});

describe('usage', () => {
  test.each([
    [['check', '--nope']],
    [['check', '--format', 'xml']],
    [['nope']],
    [[]],
    [['check', 'missing.yaml']],
    [['check', '--secret-env', 'UNSET_NAME']],
  ])('%j is exit 2', (args) => {
    const { status, stderr } = sandbox().cassette(args);
    expect([status, stderr === '']).toEqual([2, false]);
  });

  test.each(['', 'check', 'redact', 'rules', 'hook', 'hook install', 'hook status', 'hook uninstall'])(
    '%s --help has examples',
    (command) => {
      expect(sandbox().cassette([...command.split(' ').filter(Boolean), '--help'])).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('Examples:\n  cassette '),
      });
    },
  );

  test('rules lists the rules', () => {
    expect(sandbox().cassette(['rules']).stdout).toMatch(/^openai-key +secret +OpenAI/m);
    expect(sandbox().json(['rules']).rules).toContainEqual({ id: 'email', class: 'pii', description: 'Email address' });
  });
});
