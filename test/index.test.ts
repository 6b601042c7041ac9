import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { exchange, leaky, RECORDERS, vcrpy, withJson } from './support/recorders.js';
import { PROJECT, sandbox } from './support/sandbox.js';
import { madeUp, openaiKey } from './support/secrets.js';

const { CassetteError, checkCassette, readCassette, redactCassette } = library;

const EXAMPLES = Array.from(
  readFileSync(join(PROJECT, 'docs/library.md'), 'utf8').matchAll(/^```js\n(.*?)^```/gms),
  ([, code]) => code,
);

/** A project that has the built package, with only what installing it would bring, and Node's types. */
function consumer(files) {
  const project = sandbox({ 'package.json': '{"type": "module"}', ...files });
  for (const name of ['package.json', 'dist'])
    cpSync(join(PROJECT, name), project.path(`node_modules/cassette-cli/${name}`), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), '@types/node']) {
    mkdirSync(dirname(project.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(join(PROJECT, 'node_modules', name), project.path(`node_modules/${name}`));
  }
  return project;
}

test('it exports these and no more, and the manual has an example of each function', () => {
  const functions = [
    'checkCassette',
    'costOfCassette',
    'diffCassettes',
    'migrateCassette',
    'readCassette',
    'recordCassette',
    'redactCassette',
    'serveCassettes',
  ];
  expect(Object.keys(library).sort()).toEqual(['CassetteError', ...functions]);
  for (const name of functions) expect(EXAMPLES.join('')).toContain(`${name}(`);
});

test("the manual's examples compile against the shipped types, and run", () => {
  const project = consumer({
    ...Object.fromEntries(EXAMPLES.map((code, index) => [`example-${index}.ts`, code])),
    'all.ts': EXAMPLES.map((_, index) => `await import('./example-${index}.js');\n`).join(''),
    'types.ts': `import type { CheckOptions, CheckResult, Config, Finding, RedactOptions, RedactResult, Replacement, ReplayNote } from 'cassette-cli';
      export type Released = [CheckOptions, CheckResult, Finding, RedactOptions, RedactResult, Replacement, ReplayNote];
      export const good: Config = { disable: 'phone', rules: [{ id: 'shop', pattern: 'shop_.+' }] };
      // @ts-expect-error
      export const bad: Config = { disabled: 'phone' };`,
    'tsconfig.json': JSON.stringify({ compilerOptions: { strict: true, module: 'nodenext', types: ['node'] } }),
    'login.yaml': leaky(),
  });
  project.must(process.execPath, [join(PROJECT, 'node_modules/typescript/bin/tsc')]);
  const printed = project.must(process.execPath, ['all.js']);
  expect(printed).toContain('openai-key at /response/body/note');
  expect(printed).toContain('vcrpy POST https://api.shop.test/v1/me 200 json');
  expect(checkCassette(project.bytes('clean.yaml'))).toEqual({ findings: [], errors: [] });
});

describe('a config object', () => {
  const own = `shop_${madeUp('shop')}`;
  const content = withJson({ a: own, b: openaiKey(), name: 'Pat' });
  const config = {
    rules: [{ id: 'shop-key', pattern: 'shop_\\w{32}' }],
    allow: [{ value: openaiKey(), file: 'public/**' }],
    patches: [{ set: { '$..name': '<PERSON>' } }],
  };

  test('gives what the same config in a file gives', () => {
    const folder = sandbox({ 'cassette.config.json': JSON.stringify(config), 'a.yaml': content });
    const { findings } = checkCassette(content, { config, fileName: 'a.yaml' });
    expect(findings.map(({ rule }) => rule)).toEqual(['shop-key', 'openai-key', 'patch-set']);
    expect(folder.json(['check']).findings).toMatchObject(findings);
    folder.cassette(['redact']);
    expect(redactCassette(content, { config, fileName: 'a.yaml' }).output).toEqual(folder.bytes('a.yaml'));
  });

  test('matches its globs against the file name', () => {
    const { findings } = checkCassette(content, { config, fileName: 'public/a.yaml' });
    expect(findings.map(({ rule }) => rule)).toEqual(['shop-key', 'patch-set']);
  });

  test.each([
    [{ alow: [] }, 'config: alow: unknown key; did you mean "allow"?'],
    [{ rules: [{ id: 'a', pattern: /a/ }] }, 'config: rules[0].pattern: must be text'],
    [{ version: 1n }, 'config: must hold only what JSON can'],
    ['cassette.config.yaml', 'config: must be a map'],
  ])('is refused with the place and the cause: %#', (bad, message) => {
    expect(() => checkCassette(content, { config: bad })).toThrow(new CassetteError(message));
  });
});

describe('readCassette', () => {
  test('gives plain values', () => {
    const content = vcrpy({
      headers: { 'Content-Encoding': 'gzip', Date: 'Tue, 01 Dec 2026 10:00:00 GMT' },
      body: gzipSync('{"a":1}'),
    });
    expect(JSON.parse(JSON.stringify(readCassette(content)))).toEqual({
      format: 'vcrpy',
      interactions: [
        {
          protocol: 'http',
          request: { method: 'POST', url: 'https://api.shop.test/v1/me', headers: {}, body: { kind: 'none' } },
          response: {
            status: 200,
            headers: expect.objectContaining({ 'content-encoding': ['gzip'] }),
            body: { kind: 'json', value: { a: 1 } },
          },
          error: null,
          frames: [],
          recordedAt: '2026-12-01T10:00:00.000Z',
          durationMs: null,
        },
      ],
    });
  });

  test('gives the same body from another recorder', () => {
    const [name, { write }] = Object.entries(RECORDERS).find(([each]) => each.endsWith('.har'));
    const { interactions } = readCassette(write(exchange({ body: '{"a":1}' })), { fileName: name });
    expect(interactions[0].response.body).toEqual({ kind: 'json', value: { a: 1 } });
  });

  test('says that a body in a file of its own is missing', () => {
    const stub = { request: { method: 'GET', url: '/a' }, response: { status: 200, bodyFileName: 'a.json' } };
    expect(readCassette(JSON.stringify(stub)).interactions[0].response.body.kind).toBe('missing');
  });

  test('refuses what does not parse or is no cassette', () => {
    expect(() => readCassette('{"a": ', { fileName: 'a.json' })).toThrow('line 1: not valid JSON');
    expect(() => readCassette('{"name": "shop"}')).toThrow(CassetteError);
  });
});
