import type { Cassette } from '../../model/cassette.js';
import type { ReplayNote } from '../../model/replay.js';
import { readCassette } from '../../recorders/recognise.js';
import type { Loss } from '../../recorders/writing/losses.js';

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
