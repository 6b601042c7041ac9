import { once } from '../../document/memo.js';
import type { ScalarEdit } from '../../document/node.js';
import { scalarsOf } from '../../document/node.js';
import { replaceAll } from '../../document/splice.js';
import { writeDocument } from '../../document/write.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import { interactionsOf } from '../../model/interaction.js';
import type { PlainRequest } from '../../model/recorder.js';
import type { Edit, Remedy } from '../../model/replay.js';

/** The hash that is stored for a request and the one that it has in replay, by the position of its interaction. */
export type ReplayHashes = ReadonlyMap<number, { stored: string; replayed: string }>;

export const plainRequest = ({ method = '', url, request }: Interaction): PlainRequest => ({
  method,
  url,
  headers: request.headerList(),
  bytes: request.payload().stored,
});

/**
 * In replay a client still sends the test's own secrets, and sends stand-ins for what it took from responses. `replaying`
 * gives the cassette with only those replaced. Requests whose stored hash we cannot reproduce are left out.
 */
export function replayHashes(cassette: Cassette, edits: Edit[], replaying: () => Cassette): ReplayHashes {
  const { storedHash } = cassette.recorder;
  const affected = new Set(edits.flatMap(({ returned, interaction }) => (returned ? interaction : [])));
  if (!storedHash || affected.size === 0) return new Map();
  const replayed = once(() => interactionsOf(replaying()));
  return new Map(
    interactionsOf(cassette).flatMap((recorded) => {
      const hash = affected.has(recorded.index) ? storedHash(recorded.stored, plainRequest(recorded)) : undefined;
      const sent = hash && replayed()[recorded.index];
      return hash && sent ? [[recorded.index, { stored: hash.node.text, replayed: hash.of(plainRequest(sent)) }]] : [];
    }),
  );
}

function hashEdits({ document }: Cassette, hashes: ReplayHashes): ScalarEdit[] {
  const byStored = new Map(Array.from(hashes.values(), ({ stored, replayed }) => [stored, replayed]));
  return scalarsOf(byStored.size > 0 ? document.roots : []).flatMap((scalar) => {
    const replayed = byStored.get(scalar.text) ?? scalar.text;
    return replayed === scalar.text ? [] : { scalar, splices: replaceAll(scalar.text, replayed) };
  });
}

/** A redacted cassette with these hashes and the recorder's own repairs, or nothing if it needs none. */
export function mended(
  cassette: Cassette,
  standIns: ReadonlyMap<string, string>,
  hashes: ReplayHashes,
): Buffer | undefined {
  const { recorder, document } = cassette;
  const edits = [...hashEdits(cassette, hashes), ...(recorder.afterRedact?.(document, standIns) ?? [])];
  return edits.length > 0 ? writeDocument(document, edits) : undefined;
}

export const REHASH: Remedy = {
  message: () =>
    'can also keep its settings and get new hashes. That takes the cassette as it was recorded, so restore it or record again, then run:',
  fix: () => ['cassette redact --rehash'],
};
