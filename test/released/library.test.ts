import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CassetteError, checkCassette, redactCassette } from '../../src/index.js';
import { vcrpy } from '../support/recorders.js';
import { PROJECT, sandbox } from '../support/sandbox.js';
import { findingsIn, keysIn, missing } from './interface.js';
import { project, released } from './project.js';

test('the package exports its functions by its own name', () => {
  const script = "console.log(JSON.stringify(Object.keys(await import('cassette-cli'))))";
  const names = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: PROJECT }));
  expect(missing(['CassetteError', 'checkCassette', 'redactCassette'], names)).toEqual([]);
});

test('a program written against its types still compiles', () => {
  const folder = sandbox({
    'use.mts': `
      import { CassetteError, checkCassette, redactCassette } from '${PROJECT}dist/index.js';
      import type { CheckOptions, CheckResult, Finding, RedactOptions, RedactResult, Replacement, ReplayNote } from '${PROJECT}dist/index.js';
      const secrets: readonly string[] = ['abcd'];
      const checking: CheckOptions = { fileName: 'a', secrets };
      const redacting: RedactOptions = { ...checking, keepPii: true };
      const checked: CheckResult = checkCassette('', checking);
      const redacted: RedactResult = redactCassette(new Uint8Array(), redacting);
      export const read: [Finding[], string[]] = [checked.findings, checked.errors];
      export const written: [Uint8Array, Replacement[], ReplayNote[]] = [redacted.output, redacted.replacements, redacted.notes];
      export const isOurs = (error: Error): boolean => error instanceof CassetteError;`,
  });
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  const compiler = [`${PROJECT}node_modules/typescript/bin/tsc`, '--typeRoots', `${PROJECT}node_modules/@types`];
  expect(folder.run(process.execPath, [...compiler, ...flags, 'use.mts'])).toMatchObject({ status: 0, output: '' });
});

test('results keep their keys, pointers and rule ids', () => {
  const promised = JSON.parse(released('library.json'));
  const content = project().bytes('leaky/login.yaml');
  const now = { checkCassette: checkCassette(content), redactCassette: redactCassette(content) };
  const { output, ...redacted } = now.redactCassette;
  expect(output).toBeInstanceOf(Uint8Array);
  expect(missing(keysIn(promised), keysIn({ ...now, redactCassette: redacted }))).toEqual([]);
  const found = (results) => findingsIn([...results.checkCassette.findings, ...results.redactCassette.replacements]);
  expect(missing(found(promised), found(now))).toEqual([]);
});

test('options and errors keep their meaning', () => {
  const content = vcrpy({ body: 'Ask ada@mailbox.io about marmalade.' });
  const rulesOf = (options) => redactCassette(content, options).replacements.map(({ rule }) => rule);
  expect([rulesOf({}), rulesOf({ keepPii: true, secrets: ['marmalade'] })]).toEqual([['email'], ['secret-env']]);
  expect(() => redactCassette(`${content}{`)).toThrow(CassetteError);
});
