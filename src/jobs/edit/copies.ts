import type { Value } from '../../codecs/layers.js';
import { groupBy } from '../../document/group.js';
import type { Range, Splice } from '../../document/splice.js';
import { replaceAll } from '../../document/splice.js';
import { copyLocator } from '../../scan/copies.js';
import type { View } from '../../scan/view.js';
import type { Renamed } from './body-measures.js';
import { splicesOf } from './splices.js';

/** A checksum is short enough to occur by chance. */
const SHORTEST_DIGEST = 20;

/**
 * A client sends a digest back, as in `If-None-Match` or the URL of a blob. Where we changed the digest, the stored
 * request has to change with it or it no longer matches.
 */
export function repairDigestCopies(
  view: View,
  renamed: Renamed,
  edits: ReadonlyMap<Value, Splice[]>,
): Map<Value, Splice[]> {
  const repairs = new Map<Value, Splice[]>();
  const digests = new Set([...renamed.keys()].filter((digest) => digest.length >= SHORTEST_DIGEST));
  if (digests.size === 0) return repairs;
  const locate = copyLocator(digests);

  function repair(value: Value, kind: string | undefined): void {
    const { text, role } = value.part;
    if ((kind === 'url' || kind === 'headers' || kind === 'query') && role !== 'key') {
      const found = locate(text).filter((range, index, all) => range.start >= (all[index - 1]?.end ?? 0));
      if (found.length === 0 || splicesOf(value, edits).length > 0) return;
      const insertAt = ({ start, end }: Range): string => renamed.get(text.slice(start, end)) ?? '';
      repairs.set(
        value,
        found.map((range) => ({ ...range, insert: insertAt(range) })),
      );
    } else if (kind === undefined) for (const child of value.children) repair(child, child.part.path?.[0] ?? 'body');
  }

  for (const value of view.values) if (value.part.scope) repair(value, value.part.path?.[1]);
  return repairs;
}

const ASTERISK = '42';

/** Which of a response's tokens a value belongs to. */
const entryOf = ({ part }: Value): string | undefined =>
  /^(.*(?:logprobs(?:\/content|\/refusal)?))\/\d+(?=\/)|^(.*)(?:chosen|top)Candidates\/\d+/
    .exec(part.path?.join('/').replace(/\/top_logprobs\/.*/, '/') ?? '')?.[0]
    .replace('topCandidates', 'chosenCandidates');

/** Log probabilities give each token again, as bytes and among the likeliest ones. Those follow an edit of the token. */
export function repairTokenCopies({ values }: View, edits: ReadonlyMap<Value, Splice[]>): Map<Value, Splice[]> {
  const repairs = new Map<Value, Splice[]>();
  const scopes = new Map<Value, unknown>(values.map((value) => [value, value.part.scope]));
  const tokens = [...edits.keys()].filter((value) => value.part.name === 'token' && entryOf(value) !== undefined);
  for (const [holder, edited] of groupBy(tokens, (token) => token.parent ?? scopes.get(token))) {
    const siblings = edited[0]?.parent?.children ?? values.filter(({ part }) => part.scope === holder);
    const byEntry = groupBy(siblings, entryOf);
    for (const token of edited) {
      for (const copy of byEntry.get(entryOf(token)) ?? []) {
        const { name, text, numeric } = copy.part;
        if (name === 'bytes' && numeric) repairs.set(copy, replaceAll(text, ASTERISK));
        else if (name === 'token' && text === token.part.text && !edits.has(copy))
          repairs.set(copy, edits.get(token) ?? []);
      }
    }
  }
  return repairs;
}
