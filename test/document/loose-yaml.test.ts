import { expect, test } from 'vitest';
import { parseDocument, readSource } from '../../src/document/document.js';
import { readCassette, redactCassette } from '../../src/index.js';
import { githubToken } from '../support/secrets.js';
import { plain } from '../support/tree-edits.js';

const read = (text) => plain(parseDocument(readSource(Buffer.from(text)), 'a.yaml').roots[0]);

/** The usual form goes to our own reader, and the others to the library. */
const FORMS = [
  (text) => text,
  (text) => text.replaceAll('\n', '\r\n'),
  (text) => text.replace(/^(\w+):/, '$1: &anchor'),
  (text) => `${text}---\nnext: document\n`,
];

// The values are PyYAML's. test/interop/libyaml.test.ts compares with PyYAML itself.
test.for([
  ["a:\n  b: {c: 'x\n\n'}\n  d: e\n", { b: { c: 'x\n' }, d: 'e' }],
  ["a:\n  b: 'one\n  two'\n  d: e\n", { b: 'one two', d: 'e' }],
  ['a:\n  b: "one\\\n  two\nthree" # it\'s\n', { b: 'onetwo three' }],
  ['a:\n  - b: \'{\n"k": [1,\n 2]\n}\'\n', [{ b: '{ "k": [1, 2] }' }]],
  ['a:\n  b: [one,\ntwo # ]\n, {c: three\nfour}\n]\n', { b: ['one', 'two', { c: 'three four' }] }],
  ["a:\n  b: |\n    it's [\n  c: 'x\n-----y'\n", { b: "it's [\n", c: 'x -----y' }],
  ['a:\n  b:\n  |\n    x\n  c:\n\n  >-\n    y\n    z\n', { b: 'x\n', c: 'y z' }],
  ['a:\n  b: |# one\n    x\n  c: >-#two\n    y\n', { b: 'x\n', c: 'y' }],
  ['a:\n  b: "x\\\n\n    y"\n', { b: 'x\ny' }],
  ["a:\n  b: 'x\u2028    y\n\n    z'\n  c: |\n    x\u2029     y\n", { b: 'x\u2028y\nz', c: 'x\u2029 y\n' }],
])('reads %j as libyaml does', ([text, a]) => {
  for (const form of FORMS) expect(read(form(text))).toEqual({ a });
});

test.for([
  "a:\n  b: 'never closed\n  c: d\n",
  "a:\n  b: 'lost its quote\n  c: 'd'\n",
  'a:\n  b: [one,\n  c: d\n',
  "a:\n  'two\nlines': key\n",
  "a:\n  b: 'one\n---\ntwo'\n",
  "a:\n  b: 'one\n<<<<<<< ours\ntwo\n=======\nthree\n>>>>>>> theirs\n'\n",
])('refuses %j', (text) => {
  for (const form of FORMS) expect(() => read(form(text))).toThrow(/^line \d+: (?:not valid YAML|unresolved merge)/);
});

const interaction = (method, token) => `- request:
    method: ${method}
    uri: https://api.shop.test/
    body: null
    headers: {Accept: ['*/*'],
X-Old: [gone]}
  response:
    body: {string: '{
"token": "${token}",
"n": 1}

'}
    headers: {}
    status: {code: 200, message: OK}
`;

test('redact, set, remove and drop change only their own text', () => {
  const token = githubToken();
  const config = {
    drop: [{ method: 'PUT' }],
    patches: [{ set: { '/response/body/n': 2 }, remove: ['/request/headers/x-old'] }],
  };
  const edited = interaction('GET', 'REDACTED-github-token').replace(',\nX-Old: [gone]', '').replace('": 1', '": 2');
  for (const form of FORMS) {
    const file = (...all) => form(`interactions:\n${all.join('')}version: 1\n`);
    const { output } = redactCassette(file(interaction('PUT', token), interaction('GET', token)), { config });
    expect(String(output)).toBe(file(edited));
    expect(readCassette(output).format).toBe('vcrpy');
  }
});

test('a program is text, unless its name says that it is data', () => {
  const syntaxOf = (text, name) => parseDocument(readSource(Buffer.from(text)), name).syntax.name;
  const programs = ["'use strict';\nf({ a: [\n", '#!/usr/bin/env python\nimport a\nif b: c: d\n', '// a: b\nf();\n'];
  expect(programs.map((text) => syntaxOf(text, 'a'))).toEqual(['text', 'text', 'text']);
  expect([syntaxOf('from : a\n', 'a'), syntaxOf('// note\n{"a": 1}', 'a')]).toEqual(['yaml', 'json']);
  expect(() => syntaxOf(programs[1], 'a.yaml')).toThrow(/not valid YAML/);
});
