import { toBytes } from '../../codecs/codec.js';
import { lineage, type Value } from '../../codecs/layers.js';
import { scalarEdits } from '../../codecs/tree-parts.js';
import { applySplices, type Splice, spliceEachPiece } from '../../document/splice.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { writeDocument } from '../../document/write.js';
import { rewriteZip, type ZipEntry } from '../../document/zip.js';
import type { BodyFile } from '../../model/cassette.js';
import type { View } from '../../scan/view.js';
import type { Renamed } from './body-measures.js';
import { repairDigestCopies, repairTokenCopies } from './copies.js';
import { repairDerived, repairMeasures, repairRawMessages } from './derived.js';
import { splicesOf } from './splices.js';

/** New bytes for the files that changed. */
export interface Rewritten {
  output: Buffer | undefined;
  bodies: Map<BodyFile, Buffer>;
}

/** Edits of top-level values by their place in the source, which YAML aliases share with their anchor. */
function liftEdits(view: View, edits: Map<Value, Splice[]>): Map<number, Splice[]> {
  const edited = new Set(Array.from(edits.keys(), (value) => lineage(value)[0]));
  const lifted = new Map<number, Splice[]>();
  for (const value of view.values) {
    if (edited.has(value) && !lifted.has(value.part.start)) lifted.set(value.part.start, splicesOf(value, edits));
  }
  return lifted;
}

/** Adds, for the edits of each joined text, those of its pieces. */
function withPieceEdits({ joins }: View, edits: Map<Value, Splice[]>): Map<Value, Splice[]> {
  const all = new Map(edits);
  for (const { value, pieces, starts } of joins) {
    const shares = spliceEachPiece(starts, splicesOf(value, edits), value.part.fixedLength);
    for (const [index, piece] of pieces.entries()) {
      const share = shares[index];
      if (share?.length) all.set(piece, share);
    }
  }
  return all;
}

function write(
  { cassette, values, attachments }: View,
  spliced: Map<number, Splice[]>,
  treeEdits: TreeEdit[],
): Rewritten {
  const { document, archive } = cassette;
  const bodies = new Map<BodyFile, Buffer>();
  const entries = new Map<ZipEntry, Buffer>();
  for (const { body, start, nodes } of attachments) {
    const splices = spliced.get(start);
    if (!splices || !spliced.delete(start)) continue;
    const bytes = toBytes(applySplices(nodes[0]?.text ?? '', splices));
    if (body.entry) entries.set(body.entry, bytes);
    else bodies.set(body, bytes);
  }
  const scalars = values.flatMap(({ part }) => {
    const splices = spliced.get(part.start);
    spliced.delete(part.start);
    return splices ? scalarEdits(part, splices) : [];
  });
  const output = scalars.length + treeEdits.length > 0 ? writeDocument(document, scalars, treeEdits) : undefined;
  if (!archive) return { output, bodies };
  if (output) entries.set(archive.main, output);
  return { output: rewriteZip(archive.zip, entries), bodies };
}

/** Applies edits of values at any depth and of the document's shape, and repairs what is derived from them. */
export function applyEdits(view: View, edits: Map<Value, Splice[]>, treeEdits: TreeEdit[] = []): Rewritten {
  const renamed: Renamed = new Map();
  const inPieces = withPieceEdits(view, edits);
  const direct = new Map([...inPieces, ...repairTokenCopies(view, inPieces)]);
  const framed = new Map([...direct, ...repairRawMessages(direct, renamed)]);
  const derived = new Map([...framed, ...repairDerived(view, liftEdits(view, framed), treeEdits, renamed)]);
  const spliced = liftEdits(view, new Map([...derived, ...repairDigestCopies(view, renamed, derived)]));
  return write(view, new Map([...spliced, ...repairMeasures(view, spliced, treeEdits)]), treeEdits);
}
