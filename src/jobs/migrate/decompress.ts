import { isUtf8 } from 'node:buffer';
import { CassetteError } from '../../document/errors.js';
import { type ScalarEdit, textOf } from '../../document/node.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { writeDocument } from '../../document/write.js';
import type { Cassette } from '../../model/cassette.js';
import { type Interaction, interactionsOf } from '../../model/interaction.js';
import { lossLog } from '../../recorders/writing/call.js';
import type { DocumentEdit } from '../../recorders/writing/decompress.js';
import { sourceTraits } from '../../recorders/writing/writer.js';
import type { Source } from './result.js';
import { type Result, readOutput, unchanged } from './result.js';

/** The edits that store a response as text, or the reason why it stays compressed. */
function editsFor(interaction: Interaction, cassette: Cassette): DocumentEdit[] | string {
  const { damaged, bytes } = interaction.response.payload();
  if (damaged) return 'it is damaged';
  if (!isUtf8(bytes)) return 'it is not UTF-8 text';
  if (cassette.archive || textOf(interaction.stored.response.bodyFile))
    return 'it is in an archive or a file of its own';
  return sourceTraits(cassette).decompress?.(interaction, bytes) ?? 'its recorder would not read it as text';
}

/** Stores compressed responses as text, and leaves every other byte of the file as it is. */
export function decompress(source: Source): Result {
  const [{ cassette }] = source.members;
  const log = lossLog();
  const interactions = interactionsOf(cassette);
  const chosen: Interaction[] = [];
  const edits: DocumentEdit[] = [];
  for (const interaction of interactions.filter(({ response }) => response.payload().compression.length > 0)) {
    const found = editsFor(interaction, cassette);
    if (typeof found === 'string') {
      log.at(interaction.index)('metadata', '/response/body', `a body stays compressed, since ${found}`);
    } else {
      chosen.push(interaction);
      edits.push(...found);
    }
  }
  if (chosen.length === 0) return unchanged(source, log.list());

  // Through a YAML alias, one place can be reached twice.
  const scalarEdits = new Map(
    edits.flatMap((edit): [number, ScalarEdit][] => ('scalar' in edit ? [[edit.scalar.start, edit]] : [])),
  );
  const content = writeDocument(
    cassette.document,
    [...scalarEdits.values()],
    edits.filter((edit): edit is TreeEdit => 'kind' in edit),
  );
  const found = interactionsOf(readOutput({ content }));
  const isDone = ({ index, response }: Interaction): boolean => {
    const after = found[index]?.response;
    return (
      after !== undefined &&
      !after.headers().has('content-encoding') &&
      Boolean(after.payload().rebuilt || after.payload().stored.equals(response.payload().bytes))
    );
  };
  if (!chosen.every(isDone))
    throw new CassetteError('a decompressed body would not read back as it was, so nothing was written');
  return {
    to: cassette.recorder.id,
    interactions: interactions.length,
    outputs: [{ content }],
    losses: log.list(),
    notes: [],
  };
}
