import { expect, test } from 'vitest';
import { vcrpy, withJson } from '../support/recorders.js';
import { sandbox } from '../support/sandbox.js';
import { recording } from '../support/scanning.js';
import { madeUp, openaiKey } from '../support/secrets.js';

const many = () =>
  Object.fromEntries(
    Array.from({ length: 30 }, (_, index) => [
      `spec/http/case-${index}.yaml`,
      withJson({ access_token: madeUp(`token ${index}`), note: openaiKey() }),
    ]),
  );

test('many findings are grouped by value, worst first, and cut short, with a short command', () => {
  const files = many();
  const folder = sandbox(files);
  const { stdout } = folder.cassette(['check', ...Object.keys(files)]);
  expect(stdout).toMatch(/^spec\/http\/case-0.yaml:\d+ +openai-key .* in 30 files\n/);
  expect(stdout).toContain('and 16 more values: 16 token\n');
  expect(stdout).toContain('Found 60 secrets (31 distinct values) in 30 files.');
  expect(stdout).toMatch(/cassette allow FINGERPRINT\.\.\.\nTo fix, run:\n {2}cassette redact spec\/http\n$/);
  expect(folder.cassette(['check', '--verbose']).stdout.match(/^spec/gm)).toHaveLength(60);
  expect(folder.json(['check']).findings).toHaveLength(60);
});

test('redact sums up in the same way', () => {
  const { stdout } = sandbox(many()).cassette(['redact']);
  expect(stdout).toMatch(/^\S+ +openai-key .* -> REDACTED-openai-key +in 30 files\n/);
  expect(stdout).toContain('Replaced 60 values in 30 of 30 cassettes.');
  expect(
    sandbox(many())
      .cassette(['redact', '-v'])
      .stdout.match(/: 1 token, 1 openai-key$/gm),
  ).toHaveLength(30);
});

test('one line says that a part changed which the recorder compares only if told to', () => {
  const sent = vcrpy({
    requestHeaders: { Authorization: `Bearer ${openaiKey()}` },
    requestBody: JSON.stringify({ password: madeUp('sent') }),
  });
  const folder = sandbox({ 'a.yaml': sent, 'b.yaml': sent, 'received/c.yaml': withJson({ note: openaiKey() }) });
  expect(folder.json(['redact', '--dry-run', 'received']).uncompared).toEqual([]);
  expect(folder.json(['redact', '--dry-run'])).toMatchObject({ notes: [], uncompared: [{ recorder: 'VCR.py' }] });
  expect(folder.cassette(['redact']).stdout.match(/^Note: the headers and body .*VCR\.py/gm)).toHaveLength(1);
});

test('a few values each get a command that accepts only that one', () => {
  const folder = sandbox({ 'a.yaml': recording({ body: { api_key: madeUp('one'), password: madeUp('two') } }) });
  const offers = folder.cassette(['check']).stdout.match(/^If the .*/gm);
  expect(offers).toEqual(
    folder
      .json(['check'])
      .findings.map(
        ({ rule, line, fingerprint }) =>
          `If the ${rule} at a.yaml:${line} is harmless, accept it: cassette allow ${fingerprint}`,
      ),
  );
  expect(offers).toHaveLength(2);
});
