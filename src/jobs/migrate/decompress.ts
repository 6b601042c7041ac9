import { isUtf8 } from 'node:buffer';
import { CassetteError } from '../../document/errors.js';
import { type ScalarEdit, textOf } from '../../document/node.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { writeDocument } from '../../document/write.js';
import type { Cassette } from '../../model/cassette.js';
import { type Interaction, interactionsOf } from '../../model/interaction.js';
import { lossLog } from '../../recorders/writing/losses.js';
import type { Source } from '../../run/migrate/sources.js';
import { unchanged } from './convert.js';
import { decompressEdits } from './decompress-edits.js';
import { type Result, readOutput } from './result.js';

function obstacle({ response, stored }: Interaction, { recorder, archive }: Cassette): string | undefined {
  const { damaged, bytes } = response.payload();
  if (damaged) return 'it is damaged';
  if (!isUtf8(bytes)) return 'it is not UTF-8 text';
  if (recorder.id === 'ruby-vcr' && bytes.includes('<%')) return 'ERB would run a part of its text';
  if (archive || textOf(stored.response.bodyFile)) return 'it is in an archive or a file of its own';
  return ['generic', 'azure', 'reel'].includes(recorder.id) ? 'its recorder would not read it as text' : undefined;
}

/** Stores compressed responses as text, and leaves every other byte of the file as it is. */
export function decompress(source: Source): Result {
  const [{ cassette }] = source.members;
  const log = lossLog();
  const interactions = interactionsOf(cassette);
  const chosen = interactions.filter((interaction) => {
    if (interaction.response.payload().compression.length === 0) return false;
    const why = obstacle(interaction, cassette);
    if (why) log.at(interaction.index)('metadata', '/response/body', `a body stays compressed, since ${why}`);
    return !why;
  });
  if (chosen.length === 0) return { ...unchanged(source), losses: log.list() };

  const edits = chosen.flatMap((interaction) => decompressEdits(cassette.recorder.id, interaction));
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
