import type { Scalar, ScalarEdit } from '../document/node.js';
import {
  applySplices,
  countUpTo,
  type Range,
  replaceAll,
  type Splice,
  shift,
  spliceEachPiece,
  startsOf,
} from '../document/splice.js';
import type { Syntax } from '../document/syntax.js';
import { CHUNK_SEPARATOR, isChunkedStream } from './chunk-array.js';
import type { Part } from './codec.js';
import type { Field } from './fields.js';

export interface TreePart<Scope = never> extends Part {
  scope: Scope | undefined;
  scalars: Scalar[];
}

export function scalarEdits(part: TreePart<unknown>, splices: Splice[]): ScalarEdit[] {
  if (part.declared === 'lines') {
    const shares = spliceEachPiece(startsOf(part.scalars), splices);
    return part.scalars.flatMap((scalar, index) => (shares[index]?.length ? { scalar, splices: shares[index] } : []));
  }
  if (part.declared !== 'chunks') return part.scalars.map((scalar) => ({ scalar, splices }));
  const chunks = applySplices(part.text, splices).split(CHUNK_SEPARATOR);
  return part.scalars.map((scalar, index) => ({ scalar, splices: replaceAll(scalar.text, chunks[index] ?? '') }));
}

/** The items of the list that this field starts, if they are the lines of one text or the pieces of one stream. */
function chunksFrom({ list, scalar, place }: Field<unknown>): Scalar[] | undefined {
  if (!list || (list.items.length < 2 && place.declared !== 'lines') || list.items[0] !== scalar) return undefined;
  if (!list.items.every((item): item is Scalar => item.kind === 'scalar' && item.type === 'string')) return undefined;
  const texts = list.items.map((item) => item.text);
  return place.declared === 'lines' || isChunkedStream(texts, place.contentEncoding) ? list.items : undefined;
}

function toPart<Scope>(source: string, syntax: Syntax, field: Field<Scope>, layer?: string): TreePart<Scope> {
  const { scalar, place } = field;
  let locator: ((range: Range) => Range) | undefined;
  const part: TreePart<Scope> = {
    text: scalar.text,
    start: scalar.start,
    end: scalar.end,
    locate(range) {
      locator ??= syntax.locator(source, scalar);
      return locator(range);
    },
    write: (splices) => syntax.write(source, scalarEdits(part, splices)),
    name: place.name,
    owner: place.owner,
    role: place.role,
    layer,
    path: place.path,
    wrapped: undefined,
    binary: scalar.type === 'bytes',
    numeric: scalar.type === 'number',
    fixedLength: place.fixedLength,
    media: place.media,
    quoted: undefined,
    sealedIn: place.sealedIn,
    declared: scalar.tag?.endsWith('binary') ? '!!binary' : place.declared,
    contentType: place.contentType,
    contentEncoding: place.contentEncoding,
    scope: place.scope,
    scalars: [scalar],
  };
  return part;
}

function linesLocator(source: string, syntax: Syntax, lines: Scalar[]): (range: Range) => Range {
  const starts = startsOf(lines);
  const locate = (offset: number): Range => {
    const index = countUpTo(starts, offset) - 1;
    const character = shift({ start: offset, end: offset + 1 }, -(starts[index] ?? 0));
    return lines[index] ? syntax.locator(source, lines[index])(character) : character;
  };
  return ({ start, end }) => ({ start: locate(start).start, end: locate(end - 1).end });
}

/** The fields of a parsed text as its parts. */
export function treeParts<Scope>(
  source: string,
  syntax: Syntax,
  fields: Field<Scope>[],
  layer?: string,
): TreePart<Scope>[] {
  const parts: TreePart<Scope>[] = [];
  let joined: Field<Scope>['list'];
  for (const field of fields) {
    const { scalar } = field;
    if (scalar.type === 'null' || scalar.type === 'boolean' || scalar.start === scalar.end) continue;
    if (joined && field.list === joined) continue;
    const part = toPart(source, syntax, field, layer);
    const chunks = chunksFrom(field);
    if (chunks) {
      joined = field.list;
      part.scalars = chunks;
      part.end = chunks.at(-1)?.end ?? part.end;
      part.path = field.place.path.slice(0, -1);
      const isLines = part.declared === 'lines';
      part.text = chunks.map((chunk) => chunk.text).join(isLines ? '' : CHUNK_SEPARATOR);
      part.declared = isLines ? 'lines' : 'chunks';
      part.locate = isLines ? linesLocator(source, syntax, chunks) : undefined;
    }
    parts.push(part);
  }
  return parts;
}
