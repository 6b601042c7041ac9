import { expect, test } from 'vitest';
import { redactCassette } from '../../../src/index.js';
import { githubToken } from '../../support/secrets.js';

const bytes = (text) => Buffer.byteLength(text);
const php = (text) => `s:${bytes(text)}:"${text}";`;
const row = (key) => JSON.stringify([['café', key]]);

const FRAMINGS = {
  'a count on its own line': (key) => `)]}'\n\n${bytes(row(key))}\n${row(key)}\n11\n[["end",2]]\n`,
  'a count of characters with both line breaks': (key) =>
    `)]}'\n\n${row(key).length + 2}\n${row(key)}\n13\n[["end",2]]\n`,
  Redis: (key) => `*2\r\n$3\r\nGET\r\n$${key.length}\r\n${key}\r\n`,
  'PHP, one inside another': (key) => `a:1:{i:0;${php(`a:2:{i:0;${php(`é ${key}`)}i:1;${php('x'.repeat(30))}}`)}}`,
  netstrings: (key) => `5:hello,${bytes(row(key))}:${row(key)},`,
  'Engine.IO': (key) => `2:40${row(key).length + 2}:42${row(key)}`,
  bencode: (key) => `d4:sizei12e4:text${key.length + 4}:(${key})..e`,
  'the Language Server Protocol': (key) =>
    `Content-Length: 2\r\n\r\n{}Content-Length: ${bytes(row(key))}\r\n\r\n${row(key)}`,
  'ASP.NET': (key) => `1|#||4|${key.length + 7}|updatePanel|main|<b>${key}</b>|0|hiddenField|__EVENTTARGET||`,
  'no count: a time of day that happens to fit': (key) => `at 10:15:43: a ${key}`,
  'no count: a number that was not true': (key) => `7\n${row(key)}\n`,
};

test.each(Object.entries(FRAMINGS))('counts stay true: %s', (_name, frame) => {
  const { output } = redactCassette(JSON.stringify({ body: frame(githubToken()) }));
  expect(JSON.parse(Buffer.from(output).toString()).body).toBe(frame('REDACTED-github-token'));
});
