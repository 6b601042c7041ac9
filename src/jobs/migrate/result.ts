import { basename } from 'node:path';
import { storedIn } from '../../model/body-files.js';
import type { Cassette } from '../../model/cassette.js';
import type { ReplayNote } from '../../model/replay.js';
import { readCassette } from '../../recorders/recognise.js';
import type { Loss } from '../../recorders/writing/call.js';
import { targetOf } from '../../recorders/writing/writer.js';

/** What becomes one cassette: a file, or several in their order. */
export interface Source<Member = { cassette: Cassette; stored: Buffer }> {
  /** The file, or for several their folder and name. */
  file: string;
  /** Without folder or extension. */
  name: string;
  members: [Member, ...Member[]];
}

export interface Output {
  /** Set where a cassette is several files, which keep these names. */
  name?: string | undefined;
  content: Buffer;
}

/** What one source becomes. */
export interface Result {
  to: string;
  /** How many interactions the outputs hold. */
  interactions: number;
  outputs: Output[];
  /** The outputs are the source's own bytes. */
  isUnchanged?: boolean;
  losses: Loss[];
  notes: ReplayNote[];
}

const parsed = new WeakMap<Buffer, Cassette>();

/** The output as any cassette is read. Verifying it and scanning it share the one parse. */
export function readOutput({ content, name = '' }: Output): Cassette {
  const cassette = parsed.get(content) ?? readCassette(content, name);
  parsed.set(content, cassette);
  return cassette;
}

export function unchanged({ members }: Source, losses: Loss[] = []): Result {
  const [{ cassette: first }] = members;
  const isSeries = targetOf(first.recorder)?.series !== undefined;
  return {
    to: first.recorder.id,
    interactions: members.flatMap(({ cassette }) => storedIn(cassette).interactions).length,
    outputs: members.map(({ cassette, stored }) => ({
      name: isSeries ? basename(cassette.file ?? '') : undefined,
      content: stored,
    })),
    isUnchanged: true,
    losses,
    notes: [],
  };
}
