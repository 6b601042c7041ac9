import { readdirSync, statSync } from 'node:fs';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { madeUp } from '../support/secrets.js';
import { findingsIn } from './interface.js';
import { CONFIGURED, project, RELEASED, released } from './project.js';

describe('redacted cassettes', () => {
  const names = readdirSync(new URL('redacted', RELEASED), { recursive: true })
    .map((name) => `redacted/${name}`)
    .filter((name) => statSync(new URL(name, RELEASED)).isFile());
  const files = Object.fromEntries(names.map((name) => [name, released(name)]));

  test('are clean, personal data included', () => {
    const report = sandbox(files).json(['check', '--pii']);
    expect(report).toMatchObject({ status: 0, findings: [], errors: [], skipped: [], summary: { files: 29 } });
  });

  test('are left as they are', () => {
    const folder = sandbox(files);
    expect(folder.json(['redact'])).toMatchObject({ status: 0, replacements: [], errors: [], summary: { files: 29 } });
    expect(names.filter((name) => !folder.bytes(name).equals(files[name]))).toEqual([]);
  });
});

test('a baseline still accepts its findings, and is not rewritten', () => {
  const repo = project();
  repo.write({ baseline: released('baseline') });
  expect(repo.json(['check', 'leaky']).status).toBe(1);
  expect(repo.json(['check', 'leaky', '--baseline', 'baseline'])).toMatchObject({ status: 0, errors: [] });
  expect(repo.json(['check', 'leaky', '--baseline', 'baseline', '--update-baseline']).status).toBe(0);
  expect(repo.read('baseline')).toBe(released('baseline').toString());
});

test('the config that init wrote is accepted', () => {
  const repo = project();
  repo.write({ 'cassette.config.yaml': released('init.yaml') });
  expect(repo.json(['check', 'plain.yaml'])).toMatchObject({ status: 0, errors: [], warnings: [] });
});

describe('a config with every key', () => {
  test('gives the same findings', () => {
    const { status, report } = JSON.parse(released('config-check.json'));
    const now = project().json(['check', '--pii'], CONFIGURED);
    expect(now).toMatchObject({ status, errors: [], warnings: [] });
    expect(findingsIn(now.findings).sort()).toEqual(findingsIn(report.findings).sort());
  });

  test('patches, drops and allows the same', () => {
    const repo = project();
    expect(repo.json(['redact'], CONFIGURED)).toMatchObject({ status: 0, errors: [], warnings: [] });
    const [{ request, response }, ...rest] = yaml.load(repo.read('configured/http/users.yaml')).interactions;
    expect([Object.keys(request.headers), rest]).toEqual([['X-Till'], []]);
    const { data, ...body } = JSON.parse(response.body.string);
    const phone = expect.stringContaining('555');
    expect(data).toEqual({
      id: 7,
      role: 'user',
      name: '<PERSON>',
      nickname: 'Pat Doe',
      age: 0,
      phone,
      copied: 7,
      moved: 'x',
    });
    expect(body).toMatchObject({
      emails: ['qa@shop.io', 'ops.lee@staff.io', expect.stringContaining('@example.com')],
      known: { token: madeUp('known') },
      sandbox: { token: madeUp('sandbox') },
      card: '4539 1488 0343 6467',
    });
  });

  test('hides the same noise', () => {
    const repo = project();
    const statusIn = (cwd, folder) =>
      repo.json(['diff', `${folder}/users.yaml`, `${folder}/again.yaml`], { cwd }).status;
    expect([statusIn('', 'configured/http'), statusIn('configured', 'http')]).toEqual([1, 0]);
  });
});
