import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { checkCassette } from '../../../src/index.js';
import { gunzipped, parseFile, reveals } from '../../support/oracle.js';
import { CONFIG } from '../../support/patching.js';
import { exchange, RECORDERS } from '../../support/recorders.js';
import { folderAt, sandbox, temporaryFolder } from '../../support/sandbox.js';

const PATCHES = `
patches:
  - when: {method: POST, path: /users/*, status: 2xx}
    set:
      /response/body/data/name: <PERSON>
      $.response.body..ssn: 000-00-0000
      /response/body/data/inner/city: Zürich
      /request/query/who: some one
      /request/body/nick: anon
      /response/headers/X-Owner: nobody
    remove: [/request/headers/x-debug, /request/query/trace, /response/body/data/gone, /request/body/motto]
    ops:
      - {op: add, path: /response/body/note, value: {list: [1, null]}}
      - {op: move, from: /response/body/old, path: /response/body/data/new}
`;

const body = {
  data: { name: 'Marisol Vega', gone: ['Larkspur'], kin: [{ ssn: 'withheld-A' }], inner: '{"city": "Ljubljana"}' },
  old: 5,
};
const expected = {
  data: { name: '<PERSON>', kin: [{ ssn: '000-00-0000' }], inner: '{"city": "Z\\u00fcrich"}', new: 5 },
  note: { list: [1, null] },
};
const TAKEN = [
  'Marisol',
  'Larkspur',
  'withheld-A',
  'Ljubljana',
  'Quillon',
  'Tracery',
  'Debuggery',
  'Nickname',
  'Mottled',
  'Ownership',
];

const traffic = (isGzipped) =>
  exchange({
    url: 'https://api.shop.test/users/7?trace=Tracery&who=Quillon&page=2',
    requestHeaders: { 'Content-Type': 'application/x-www-form-urlencoded', 'X-Debug': 'Debuggery' },
    requestBody: 'motto=Mottled&nick=Nickname&keep=1',
    headers: {
      'Content-Type': 'application/json',
      'X-Owner': 'Ownership',
      ...(isGzipped ? { 'Content-Encoding': 'gzip' } : {}),
    },
    body: isGzipped ? gzipSync(JSON.stringify(body)) : JSON.stringify(body),
  });

const holdsHttp = ([name, { lacks = [] }]) => !lacks.includes('url') && name !== 'reel-documented.jsonl';
const cells = Object.entries(RECORDERS)
  .filter(holdsHttp)
  .flatMap(([name, recorder]) =>
    (recorder.lacks?.includes('bytes') ? ['plain'] : ['plain', 'gzip']).map((kind) => ({
      file: `${kind}/${name}`,
      recorder,
      call: traffic(kind === 'gzip'),
    })),
  );
const filesOf = ({ file, recorder, call }) => ({
  [file]: recorder.write(call),
  ...Object.fromEntries(
    Object.entries(recorder.files?.(call) ?? {}).map(([path, bytes]) => [join(dirname(file), path), bytes]),
  ),
});

describe('one config on the same traffic in every format', () => {
  const folder = folderAt(temporaryFolder());
  const runs = {};
  beforeAll(() => {
    folder.write(Object.assign({ [CONFIG]: PATCHES }, ...cells.map(filesOf)));
    runs.before = folder.json(['check']);
    runs.redact = folder.json(['redact']);
  });
  afterAll(() => rmSync(folder.path(), { recursive: true }));

  test('check fails before and passes after, and no report shows what was taken out', () => {
    expect(runs.before).toMatchObject({ status: 1, errors: [] });
    expect(runs.redact).toMatchObject({ status: 0, errors: [], warnings: [] });
    expect(folder.json(['check'])).toMatchObject({ status: 0, findings: [] });
    expect(TAKEN.filter((text) => JSON.stringify(runs).includes(text))).toEqual([]);
  });

  test.each(cells)('$file', ({ file, recorder }) => {
    const tree = parseFile(folder.bytes(file));
    const { body: stored, lengths } = recorder.read(tree, (path) => folder.bytes(join(dirname(file), path)));
    expect(JSON.parse(gunzipped(stored))).toEqual(expected);
    expect(lengths.map(Number)).toEqual(lengths.map(() => stored.length));
    expect(TAKEN.filter((text) => reveals(tree, text))).toEqual([]);
    expect(['some one', 'anon'].filter((text) => !reveals(tree, text))).toEqual([]);
  });
});

test('the method, URL, status, whole bodies and new headers can be written in every format', () => {
  const plain = cells.filter(({ file }) => file.startsWith('plain/'));
  const fields = {
    '/request/method': 'PUT',
    '/request/url': 'https://api.shop.test/people/1?a=b',
    '/response/status': 404,
    '/response/body': { replaced: true },
  };
  const ops = [{ op: 'add', path: '/request/query/added', value: 'Addendum' }];
  const folder = sandbox(
    Object.assign({ [CONFIG]: JSON.stringify({ patches: [{ set: fields }] }) }, ...plain.map(filesOf)),
  );
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  expect(folder.json(['check'])).toMatchObject({ status: 0, findings: [] });
  folder.write({
    [CONFIG]: JSON.stringify({
      patches: [{ ops }, { ops: [{ ...ops[0], path: '/response/headers/x-new', value: 'Newly' }] }],
    }),
  });
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [] });
  for (const { file, recorder } of plain) {
    const tree = parseFile(folder.bytes(file));
    const { body: stored, lengths } = recorder.read(tree, (path) => folder.bytes(join(dirname(file), path)));
    expect(JSON.parse(stored), file).toEqual({ replaced: true });
    expect(lengths.map(Number), file).toEqual(lengths.map(() => stored.length));
    const wanted = ['Addendum', '/people/1', '404', ...(recorder.lacks?.includes('response headers') ? [] : ['Newly'])];
    expect(
      wanted.filter((text) => !reveals(tree, text)),
      file,
    ).toEqual([]);
    expect(
      ['/users/7', 'Tracery', 'POST'].filter((text) => reveals(tree, text)),
      file,
    ).toEqual([]);
  }
});

test('drop leaves a file that still parses, in every format that lists interactions', () => {
  const listing = cells.filter(({ file }) => file.startsWith('plain/') && !file.endsWith('.fr.json'));
  const folder = sandbox(Object.assign({ [CONFIG]: 'drop: [{path: /users/*}]' }, ...listing.map(filesOf)));
  expect(folder.json(['redact'])).toMatchObject({ status: 0, errors: [], summary: { changed: listing.length } });
  for (const { file } of listing) {
    expect(reveals(parseFile(folder.bytes(file)), 'Tracery'), file).toBe(false);
    expect(checkCassette(folder.bytes(file), { fileName: file }).errors, file).toEqual([]);
  }
});
