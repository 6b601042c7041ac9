import { statSync } from 'node:fs';
import { deflate } from '../document/compression.js';
import { CassetteError } from '../document/errors.js';
import { CHANGED, startReplacement } from '../io/replacement.js';
import type { Redaction, RedactSettings, redact } from '../jobs/redact/redact.js';
import { isReplaceable } from '../jobs/redact/redact.js';
import { describeProblems } from '../scan/findings.js';
import { defaultPolicy } from '../scan/policy.js';
import { standInBook } from '../scan/stand-ins/stand-ins.js';
import { inPiece, type LongCassette, survey } from './long-files.js';

export type LongRedaction = Omit<Redaction, 'output' | 'bodies'>;

export interface LongSettings {
  settings: RedactSettings;
  apply: typeof redact;
  /** There are patches, which may change a file that holds no secret. */
  hasPlan: boolean;
  /** Where to write, if anywhere. The file itself is written only if it changes. */
  destination: string | undefined;
}

/** Reads the file twice: once to learn its secrets and the stand-ins that it has, and once to rewrite it. */
export async function redactLong(
  long: LongCassette,
  { settings, apply, hasPlan, destination }: LongSettings,
): Promise<LongRedaction> {
  const { file } = long.input;
  const modifiedAt = statSync(file).mtimeMs;
  const result: LongRedaction = { replacements: [], requestEdits: [], errors: [], skipped: [] };
  const book = standInBook();
  let [hasFindings, isBroken] = [false, false];
  const { known } = await survey(long, settings.known, settings.policy ?? defaultPolicy(), (scan, piece) => {
    book.reserve(scan);
    hasFindings ||= scan.claims.some(({ matches }) =>
      matches.some((match) => match.rule.class === 'secret' || isReplaceable(match, settings.keepPii)),
    );
    isBroken ||= piece.cassette.failure !== undefined;
    const { errors, skipped } = describeProblems(scan);
    result.errors.push(...errors.map(piece.placeMessage));
    result.skipped.push(...skipped.map(piece.placeMessage));
  });
  const isInPlace = destination === file;
  if (isBroken || !(hasFindings || hasPlan || (destination !== undefined && !isInPlace))) return result;

  result.errors = [];
  const replacement = destination === undefined ? undefined : startReplacement(destination);
  try {
    for await (const piece of long.pieces()) {
      const {
        output = piece.bytes,
        replacements,
        requestEdits,
        errors,
      } = inPiece(piece, () => apply(piece.cassette, { ...settings, known, book, fileName: file }));
      // Gzip members in a row are one stream.
      replacement?.write(long.isGzipped ? deflate('gzip', output) : output);
      for (const each of structuredClone(replacements)) result.replacements.push(piece.place(each));
      for (const { remedy, ...edit } of requestEdits) result.requestEdits.push({ ...structuredClone(edit), remedy });
      result.errors.push(...errors.map(piece.placeMessage));
    }
    replacement?.finish();
    if (isInPlace && statSync(file).mtimeMs !== modifiedAt) throw new CassetteError(CHANGED);
    if (isInPlace ? result.replacements.length > 0 : result.errors.length === 0)
      replacement?.commit(isInPlace ? long.size : undefined);
    return result;
  } finally {
    replacement?.discard();
  }
}
