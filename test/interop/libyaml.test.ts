import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { parseDocument, readSource } from '../../src/document/document.js';
import { CassetteError } from '../../src/document/errors.js';
import { writeDocument } from '../../src/document/write.js';
import { readUsualYaml } from '../../src/document/yaml-quick.js';
import { RUNS } from '../support/fuzz.js';
import { PROJECT } from '../support/sandbox.js';
import { EDITS, placesIn, plain } from '../support/tree-edits.js';

function loadWithLibyaml(texts) {
  const [python, script] = ['.venv/bin/python', 'python/load_yaml.py'].map((to) => join(PROJECT, 'test/interop', to));
  return JSON.parse(execFileSync(python, [script], { input: JSON.stringify(texts), maxBuffer: 2 ** 28 }).toString());
}

/** A file whose quotes and brackets run over lines of any indentation. `choices` decides everything about it. */
function looseYaml(choices) {
  let [used, keys] = [0, 0];
  const next = (count) => choices[used++ % choices.length] % count;
  const pick = (...options) => options[next(options.length)];
  const some = (most, make) => Array.from({ length: next(most + 1) }, make);
  const form = pick('usual', 'usual', 'usual', 'crlf', 'anchor', 'documents');
  const lineBreak = () => `${pick('\n', '\n', '\n\n', ' \n')}${pick('', '', ' ', '  ', '    ', '       ')}`;
  const words = ['word', 'a: b', '- x', '#no', '{', '}', '],', '|', '-----END', '&a', 'é', ' ', '\n\t'];
  const inQuotes = (...own) => some(5, () => (next(3) ? pick(...words, ...own) : lineBreak())).join('');
  const quoted = () =>
    next(2) ? `'${inQuotes("''", '"k": 1', '\\')}'` : `"${inQuotes("'", '\\"', '\\n', '\\\\', `\\${'\n'}`)}"`;
  const gap = () => pick('', ' ', ' ', lineBreak(), ` # it's [${lineBreak()}`);
  const key = () => pick(`k${keys++}`, `'k ${keys++}'`, `"k${keys++}"`);

  function flow(depth) {
    const kind = depth > 2 ? next(2) : next(4);
    if (kind === 0) return quoted();
    if (kind === 1) return pick('plain', "it's", `two${depth ? lineBreak() : ' '}lines`);
    const members = some(3, () => `${gap()}${kind === 2 ? `${key()}: ` : ''}${flow(depth + 1)}${gap()}`);
    return kind === 2 ? `{${members.join()}}` : `[${members.join()}]`;
  }

  function block(indent, depth) {
    const isList = depth > 0 && next(2);
    const pad = ' '.repeat(indent);
    const member = () => {
      const head = isList ? `${pad}-` : `${pad}${key()}:`;
      const kind = depth > 2 ? next(6) : next(8);
      if (kind === 0) return `${head} ${pick('|', '>-')}\n${pad}  'open [\n\n${pad}  "x\n`;
      if (kind === 1) return `${head} text\n${pad}  'that runs { on\n`;
      if (kind === 2) return `${head}\n${pad}  ${flow(0)}\n`;
      if (kind < 6) return `${head} ${pick('', '', '!tag ')}${pick(quoted(), flow(0))}${pick('', '', " # don't")}\n`;
      const below = block(indent + 2, depth + 1);
      return isList && next(2) ? `${head} ${below.trimStart()}` : `${head}\n${below}`;
    };
    return [member(), ...some(2, member)].join('');
  }

  const text = block(0, 0);
  if (form === 'anchor') return `first: &anchor ${quoted()}\n${text}`;
  if (form === 'documents') return `---\n${text}---\n${block(0, 0)}`;
  return form === 'crlf' ? text.replaceAll('\n', '\r\n') : text;
}

const sample = (arbitrary, times) => fc.sample(arbitrary, { seed: RUNS.seed, numRuns: RUNS.numRuns * times });
const files = fc.array(fc.noBias(fc.nat(5039)), { minLength: 199, maxLength: 199 }).map(looseYaml);

const parse = (text) => parseDocument(readSource(Buffer.from(text)), 'a.yaml');

function loadWithOurs(text) {
  try {
    return parse(text).roots.map(plain);
  } catch (error) {
    if (error instanceof CassetteError) return null;
    throw error;
  }
}

const isStandard = (text) => parseAllDocuments(text, { uniqueKeys: false }).every(({ errors }) => errors.length === 0);

test('what libyaml loads, both of our readers load with the same values', () => {
  const texts = sample(files, 2);
  const loaded = loadWithLibyaml(texts);
  for (const [index, text] of texts.entries()) expect(loadWithOurs(text), text).toEqual(loaded[index]);
  const loose = texts.filter((text, index) => loaded[index] && !isStandard(text));
  const quick = loose.filter((text) => readUsualYaml(text));
  expect(Math.min(quick.length, loose.length - quick.length)).toBeGreaterThan(texts.length / 20);
});

/** Cuts the text short, or takes out one of its quotes and brackets. */
function damaged([text, at, isCut]) {
  const marks = Array.from(text.matchAll(/['"[\]{}]/g), ({ index }) => index);
  const start = marks[at % marks.length] ?? text.length;
  return text.slice(0, start) + (isCut ? '' : text.slice(start + 1));
}

test('a damaged file is an error, unless libyaml or the standard accepts it', () => {
  const texts = sample(fc.tuple(files, fc.noBias(fc.nat(9999)), fc.boolean()), 2).map(damaged);
  const loaded = loadWithLibyaml(texts);
  const broken = texts.filter((text, index) => !loaded[index] && !isStandard(text));
  expect(broken.filter((text) => loadWithOurs(text))).toEqual([]);
  expect(broken.length).toBeGreaterThan(texts.length / 5);
  expect(texts.filter((text, index) => loaded[index] && !loadWithOurs(text))).toEqual([]);
});

test('after any edit, libyaml loads what was intended', () => {
  const cases = sample(fc.tuple(files, fc.noBias(fc.nat(9999)), fc.noBias(fc.nat(9999)), fc.nat(3)), 2);
  const intended = loadWithLibyaml(cases.map(([text]) => text));
  const edited = cases.map(([text, where, at, which], index) => {
    if (!intended[index]) return text;
    const document = parse(text);
    const places = document.roots.flatMap((root, position) => placesIn(root, intended[index][position]));
    const edits = EDITS[Math.min(which, 2)](places[where % places.length], at);
    expect(() => writeDocument(document, ...edits), text + JSON.stringify(edits)).not.toThrow();
    return writeDocument(document, ...edits).toString();
  });
  for (const [index, loaded] of loadWithLibyaml(edited).entries())
    expect(loaded, edited[index]).toEqual(intended[index]);
});
