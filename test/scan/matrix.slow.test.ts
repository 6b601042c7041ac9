import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { HIDING_PLACES } from '../support/hiding-places.js';
import { parseFile, reveals } from '../support/oracle.js';
import { exchange, RECORDERS } from '../support/recorders.js';
import { folderAt, temporaryFolder } from '../support/sandbox.js';

const cells = Object.entries(RECORDERS).flatMap(([name, recorder]) =>
  Object.entries(HIDING_PLACES)
    .filter(([, place]) => !place.needs.some((need) => recorder.lacks?.includes(need)))
    .map(([where, place]) => {
      const call = exchange(place.parts);
      const file = `${where.replace(/\W+/g, '-')}/${name}`;
      const beside = Object.entries(recorder.files?.(call) ?? {}).map(([path, bytes]) => [
        join(dirname(file), path),
        bytes,
      ]);
      return { file, recorder, place, originals: new Map([[file, Buffer.from(recorder.write(call))], ...beside]) };
    }),
);
const originals = cells.flatMap((cell) => [...cell.originals]);

const folder = folderAt(temporaryFolder());
const checked = {};
const redacted = {};

beforeAll(() => {
  folder.write(Object.fromEntries(originals));
  Object.assign(checked, folder.json(['check']));
  Object.assign(redacted, folder.json(['redact']));
});
afterAll(() => rmSync(folder.path(), { recursive: true }));

test('every planted file is read', () => {
  expect(checked).toMatchObject({ status: 1, errors: [], summary: { files: originals.length } });
  expect(redacted).toMatchObject({ status: 0, errors: [] });
  expect(folder.json(['check', '--pii'])).toMatchObject({ status: 0, findings: [] });
});

test('no report shows a planted secret', () => {
  const reports = JSON.stringify([checked, redacted]);
  expect(Object.values(HIDING_PLACES).filter(({ secret }) => reports.includes(secret))).toEqual([]);
});

test.each(cells)('$file', ({ file, recorder, place, originals }) => {
  const open = (read) => {
    const tree = parseFile(read(file));
    const { body, lengths } = recorder.read(tree, (path) => read(join(dirname(file), path)));
    return { body, lengths, showsSecret: reveals([tree, body, place.parse?.(body)], place.secret) };
  };
  expect(open((path) => originals.get(path)).showsSecret).toBe(true);
  const findings = checked.findings.filter((finding) => originals.has(finding.file));
  expect(findings).toContainEqual(expect.objectContaining({ class: 'secret', interaction: 0 }));

  const { body, lengths, showsSecret } = open(folder.bytes);
  expect(showsSecret).toBe(false);
  expect(lengths.map(Number)).toEqual(lengths.map(() => body.length));
});
