// What is asked of each layout that a recorder writes, given as a tree or as a file's text.
import yaml from 'js-yaml';
import { expect } from 'vitest';
import { migrateCassette } from '../../dist/index.js';
import { readIfCassette } from '../../src/recorders/recognise.js';
import { parseFile, reveals } from './oracle.js';
import { repository, sandbox } from './sandbox.js';
import { pretty } from './writing.js';

const asText = (content) => (typeof content === 'string' ? content : pretty(content));

export const asFiles = (layouts) =>
  Object.fromEntries(Object.entries(layouts).map(([name, content]) => [name, asText(content)]));

/** Each file holds the secret. It is found in a walk and in the index, and `redact` of the folder removes it. */
export function expectGuarded(layouts, secret) {
  const folder = repository(asFiles(layouts));
  const names = Object.keys(layouts).sort();
  folder.git('add', '-A');
  for (const args of [['check'], ['check', '--staged']]) {
    const { status, findings } = folder.json(args);
    expect({ status, files: [...new Set(findings.map(({ file }) => file))].sort() }).toEqual({
      status: 1,
      files: names,
    });
  }
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  expect(names.filter((name) => reveals(parseFile(folder.bytes(name)), secret))).toEqual([]);
  expect(folder.json(['check'])).toMatchObject({ status: 0, summary: { files: names.length } });
  return folder;
}

/** The layouts that are passed over if they are cut somewhere after the secret. */
export const passedOverWhenCut = (layouts, secret) =>
  Object.entries(asFiles(layouts)).flatMap(([name, text]) => {
    for (let end = text.indexOf(secret) + secret.length; end < text.length; end += 7)
      if (!readIfCassette(Buffer.from(text.slice(0, end)), name)) return name;
    return [];
  });

/** The interactions as VCR.py would load them, and what was reported as lost. Every field must be understood. */
export function migrated(content, options = {}) {
  const { outputs, losses } = migrateCassette(asText(content), { to: 'vcrpy', allowLoss: true, ...options });
  const messages = (isMetadata) =>
    losses.flatMap((loss) => ((loss.class === 'metadata') === isMetadata ? loss.message : []));
  expect(losses.filter(({ message }) => message.includes('not understood'))).toEqual([]);
  const { interactions = [] } = yaml.load(outputs[0]?.content.toString() ?? '{}');
  return { interactions, ...interactions[0], lost: messages(false), notes: messages(true).join('\n') };
}

/** Those replacements of one text by another that `diff` does not see. */
export function unseenChanges(content, changes) {
  const text = asText(content);
  const folder = sandbox();
  for (const [index, [from, to]] of changes.entries()) {
    expect(text).toContain(from);
    folder.write({ [`a/${index}.json`]: text, [`b/${index}.json`]: text.replace(from, to) });
  }
  return changes.filter(
    (_change, index) => folder.cassette(['diff', `a/${index}.json`, `b/${index}.json`]).status !== 1,
  );
}

/** The tree after `redact` with these flags and this config, and the report. */
export function redacted(content, flags = [], config = {}) {
  const folder = sandbox(asFiles({ 'a.json': content, 'cassette.config.yaml': config }));
  const report = folder.json(['redact', 'a.json', ...flags]);
  expect(report).toMatchObject({ status: 0, errors: [] });
  return { ...report, tree: parseFile(folder.bytes('a.json'))[0] };
}
