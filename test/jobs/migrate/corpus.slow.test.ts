import { describe, expect, test } from 'vitest';
import { convert, isOutdated, upgrade } from '../../../src/jobs/migrate/convert.js';
import { decompress } from '../../../src/jobs/migrate/decompress.js';
import { interactionsOf } from '../../../src/model/interaction.js';
import { discover } from '../../../src/project/discover.js';
import { readCassette } from '../../../src/recorders/recognise.js';
import { TARGETS } from '../../../src/recorders/registry.js';
import { defaultType } from '../../../src/recorders/writing/writer.js';
import { gatherSources } from '../../../src/run/migrate/sources.js';
import { harFaults } from '../../support/har-schema.js';
import { unreported } from '../../support/migration-diff.js';
import { parseFile } from '../../support/oracle.js';

const corpus = process.env.CASSETTE_CORPUS;
const found = [];
if (corpus) for await (const source of gatherSources(discover([corpus], false), true)) found.push(source);
const sources = found.filter((source) => 'members' in source);
const OPTIONS = { toolVersion: '0', baseUrl: 'https://stubs.test' };

describe.skipIf(!corpus)('migrating the corpus', () => {
  test('every file is read, except the encrypted ones', () => {
    expect(found.filter((source) => 'message' in source && !/encrypted/.test(source.message))).toEqual([]);
    expect(sources.length).toBeGreaterThan(0);
  });

  test.each(Object.values(TARGETS))('to $id: diff shows nothing that the losses do not name', (target) => {
    const type = defaultType(target)[1];
    const faults = sources.flatMap((source) => {
      const result = convert(source, target, { ...OPTIONS, ...type, name: source.name });
      if (result.isUnchanged || result.interactions === 0) return [];
      const invalid =
        target.id === 'har' || target.id === 'polly' ? harFaults(parseFile(result.outputs[0].content)[0]) : [];
      return [...unreported(source, result), ...invalid.map((fault) => `${source.file} ${fault}`)];
    });
    expect(faults).toEqual([]);
  });

  test('an upgraded file is current, and holds the same traffic', () => {
    const changed = sources
      .map((source) => [source, upgrade(source, OPTIONS)])
      .filter(([, result]) => !result.isUnchanged);
    expect(changed.length).toBeGreaterThan(0);
    expect(changed.filter(([, { outputs }]) => isOutdated(readCassette(outputs[0].content, '')))).toEqual([]);
    expect(changed.flatMap(([source, result]) => unreported(source, result))).toEqual([]);
  });

  test('a decompressed file has no compressed text left, and holds the same traffic', () => {
    const changed = sources.map((source) => [source, decompress(source)]).filter(([, result]) => !result.isUnchanged);
    expect(changed.length).toBeGreaterThan(0);
    for (const [source, { outputs, losses }] of changed) {
      expect(parseFile(outputs[0].content).length).toBeGreaterThan(0);
      const left = interactionsOf(readCassette(outputs[0].content, '')).filter(
        ({ response }) => response.payload().compression.length > 0,
      );
      expect(left.map(({ index }) => index)).toEqual(losses.flatMap(({ interactions }) => interactions));
      expect(unreported(source, { outputs, losses: [] })).toEqual([]);
    }
  });
});
