import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { findingsIn, keysIn, missing, optionsIn } from './interface.js';
import { project, REPORTS, released } from './project.js';

const releasedJson = (name) => JSON.parse(released(`${name}.json`));

test.each(Object.entries(releasedJson('options')))('%s keeps its flags and their choices', (command, options) => {
  const { status, stdout } = sandbox().cassette([...command.split(' ').slice(1), '--help']);
  expect([status, missing(options, optionsIn(stdout))]).toEqual([0, []]);
});

test('every command, as its own process, keeps its exit code, JSON keys, pointers and rule ids', () => {
  const repo = project();
  for (const [name, command] of Object.entries(REPORTS)) {
    const promised = releasedJson(`reports/${name}`);
    const { status, stdout } = repo.binary([...command.split(' '), '--format', 'json']);
    const report = JSON.parse(stdout);
    expect.soft([status, report.version], command).toEqual([promised.status, 1]);
    for (const listIn of [keysIn, namesIn])
      expect.soft(missing(listIn(promised.report), listIn(report)), command).toEqual([]);
  }
});

/** The values that a script may look for. */
const namesIn = ({ findings = [], replacements = [], rules = [], files }) => [
  ...findingsIn([...findings, ...replacements]),
  ...findings.map(({ fingerprint }) => fingerprint),
  ...rules.map((rule) => `${rule.id} ${rule.class}`),
  ...[files]
    .flat()
    .flatMap((file) => (Array.isArray(file?.interactions) ? file.interactions : []))
    .flatMap(({ changes = [] }) => changes.map(({ pointer }) => pointer)),
];

test('every selector picks what it did', () => {
  const repo = project();
  for (const [selector, { selects, value, sets }] of Object.entries(releasedJson('selectors'))) {
    const { values } = repo.json(['inspect', 'plain.yaml', '--select', selector]);
    const { replacements } = repo.json(['redact', 'plain.yaml', '--dry-run', '--set', `${selector}=${value}`]);
    // Some selectors picked nothing in one of the two commands, which was no promise.
    if (selects.length > 0)
      expect
        .soft(
          values.map((each) => each.value),
          selector,
        )
        .toEqual(selects);
    if (sets.length > 0)
      expect
        .soft(
          replacements.map((each) => `${each.interaction} ${each.pointer}`),
          selector,
        )
        .toEqual(sets);
  }
});
