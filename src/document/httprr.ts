import { CassetteError } from './errors.js';
import type { Placement } from './node.js';
import { type Entry, type Node, verbatim } from './node.js';
import { applySplices, lineFinder, type Splice, shift } from './splice.js';
import type { Syntax } from './syntax.js';

export const HTTPRR_HEADER = 'httprr trace v1\n';

interface HttprrRecord {
  countsAt: number;
  requestAt: number;
  responseAt: number;
  end: number;
}

function readRecords(source: string): HttprrRecord[] {
  const records: HttprrRecord[] = [];
  const countsLine = /(\d+) (\d+)\n/y;
  for (let countsAt = HTTPRR_HEADER.length; countsAt < source.length; ) {
    countsLine.lastIndex = countsAt;
    const counts = countsLine.exec(source);
    const responseAt = countsLine.lastIndex + Number(counts?.[1]);
    const end = responseAt + Number(counts?.[2]);
    if (!counts || end > source.length) {
      throw new CassetteError('not valid httprr: the byte counts do not fit the record', lineFinder(source)(countsAt));
    }
    records.push({ countsAt, requestAt: countsLine.lastIndex, responseAt, end });
    countsAt = end;
  }
  return records;
}

function toNode(source: string, record: HttprrRecord): Node {
  const side = (name: string, start: number, end: number): Entry => ({
    key: { ...verbatim(source, 0, 0), text: name },
    value: verbatim(source, start, end, 'bytes'),
  });
  return {
    kind: 'map',
    entries: [side('request', record.requestAt, record.responseAt), side('response', record.responseAt, record.end)],
  };
}

/** Raw HTTP messages, each pair after a line with their two byte counts. The source holds one byte to a character. */
export const httprrSyntax: Syntax = {
  name: 'httprr',
  isBinary: true,
  parse: (source) => ({ roots: readRecords(source).map((record) => toNode(source, record)), comments: [] }),
  layout(source, { roots }) {
    const places = readRecords(source).flatMap(({ countsAt: start, end }, index): [Node, Placement][] =>
      roots[index] ? [[roots[index], { start, end, memberStart: start, parent: undefined }]] : [],
    );
    return { places: new Map(places), aliases: [], hasExactRoots: true };
  },
  locator: (_source, scalar) => (range) => shift(range, scalar.start),
  write(source, edits) {
    const lengths = new Map(
      edits.map(({ scalar, splices }) => [scalar.start, applySplices(scalar.text, splices).length]),
    );
    const counts = readRecords(source).map(({ countsAt, requestAt, responseAt, end }): Splice => {
      const insert = `${lengths.get(requestAt) ?? responseAt - requestAt} ${lengths.get(responseAt) ?? end - responseAt}`;
      return { start: countsAt, end: requestAt - 1, insert };
    });
    return [...counts, ...edits.flatMap(({ scalar, splices }) => splices.map((splice) => shift(splice, scalar.start)))];
  },
};
