import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { HIDING_PLACES } from '../../support/hiding-places.js';
import { reveals, showsPartOf } from '../../support/oracle.js';
import { exchange, RECORDERS } from '../../support/recorders.js';
import { folderAt, temporaryFolder } from '../../support/sandbox.js';

describe('every hiding place in every format', () => {
  const cells = Object.entries(RECORDERS).flatMap(([name, recorder]) =>
    Object.entries(HIDING_PLACES)
      .filter(([, place]) => !place.needs.some((need) => recorder.lacks?.includes(need)))
      .map(([where, place]) => ({ file: `${where.replace(/\W+/g, '-')}/${name}`, recorder, place })),
  );
  const filesOf = (side, { file, recorder }, call) => [
    [`${side}/${file}`, recorder.write(call)],
    ...Object.entries(recorder.files?.(call) ?? {}).map(([path, bytes]) => [join(side, dirname(file), path), bytes]),
  ];
  const secrets = [...new Set(cells.map(({ place }) => place.secret))];
  const folder = folderAt(temporaryFolder());
  beforeAll(() =>
    folder.write(
      Object.fromEntries(
        cells.flatMap((cell) => [...filesOf('a', cell, exchange()), ...filesOf('b', cell, exchange(cell.place.parts))]),
      ),
    ),
  );
  afterAll(() => rmSync(folder.path(), { recursive: true }));

  test('is masked by inspect, under any encoding', () => {
    const { interactions, errors } = folder.json(['inspect', 'b', '-v']);
    expect(errors).toEqual([]);
    const byFile = new Map(interactions.map((row) => [row.file, row]));
    const leaks = ({ file, place: { secret } }) => {
      const row = byFile.get(`b/${file}`);
      return showsPartOf(JSON.stringify(row), secret) || reveals(row, secret);
    };
    expect(cells.filter(leaks).map(({ file }) => file)).toEqual([]);
  });

  test('is masked by diff', () => {
    const { status, stdout } = folder.cassette(['diff', 'a', 'b', '--all', '--format', 'json']);
    expect([status, secrets.filter((secret) => showsPartOf(stdout, secret))]).toEqual([1, []]);
  });
});
