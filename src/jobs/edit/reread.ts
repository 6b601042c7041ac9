import { textOf } from '../../document/node.js';
import { withBodyFiles } from '../../model/body-files.js';
import type { BodyFile, Cassette } from '../../model/cassette.js';
import { readCassette, readLoneBody } from '../../recorders/recognise.js';
import type { Rewritten } from './apply.js';

/** What is to be stored once all edits are made. */
export interface Written {
  /** Absent when there was nothing to change in the cassette's own file. */
  output: Buffer | undefined;
  /** New content for body files, by their path. */
  bodies: ReadonlyMap<string, Buffer>;
}

export const NOTHING_WRITTEN: Written = { output: undefined, bodies: new Map() };

export const withRewritten = (earlier: Written, { output, bodies }: Rewritten): Written => ({
  output: output ?? earlier.output,
  bodies: new Map([...earlier.bodies, ...Array.from(bodies, ([{ file }, content]) => [file, content] as const)]),
});

/** The cassette as it will be read once the new bytes are stored. */
export function reread(cassette: Cassette, { output, bodies }: Rewritten, fileName: string): Cassette {
  const read = cassette.recorder.kind === 'body' ? readLoneBody : readCassette;
  const found = output ? { ...read(output, fileName), file: cassette.file } : cassette;
  // An edit can take away the very field that a format is recognised by.
  const fresh = cassette.recognised && !found.failure ? { ...found, recorder: cassette.recorder } : found;
  if (fresh.archive || !cassette.bodyFiles) return fresh;
  const edited = new Map(Array.from(bodies, ([body, stored]) => [body, { ...body, stored }]));
  const byName = new Map<string | undefined, BodyFile>();
  for (const [name, body] of cassette.bodyFiles) byName.set(textOf(name), edited.get(body) ?? body);
  return withBodyFiles(fresh, (name) => byName.get(name));
}
