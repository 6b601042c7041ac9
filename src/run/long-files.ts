import { statSync } from 'node:fs';
import { deflate } from '../document/compression.js';
import { CassetteError, safeMessage } from '../document/errors.js';
import type { Input } from '../io/input.js';
import { asLongFile, type Batch, batchReader, type LongFile } from '../io/long-file.js';
import { CHANGED, startReplacement } from '../io/replacement.js';
import type { Redaction, RedactSettings, redact } from '../jobs/redact/redact.js';
import type { Cassette } from '../model/cassette.js';
import type { KnownValues } from '../scan/copies.js';
import type { Finding } from '../scan/findings.js';
import { mergeKnown } from '../scan/known.js';
import type { Policy } from '../scan/policy.js';
import { type Scan, scanCassette } from '../scan/scan.js';
import type { RunLog } from './log.js';
import { showProgress } from './log.js';

/** A batch as a cassette of its own, and the way from its positions to those in the whole file. */
export interface Piece extends Batch {
  cassette: Cassette;
  place<T extends Finding>(finding: T): T;
  placeMessage(message: string): string;
}

export interface LongCassette extends LongFile {
  pieces(): AsyncGenerator<Piece>;
}

async function open(long: LongFile): Promise<LongCassette | undefined> {
  const { file, named, isAmongRecordings } = long.input;
  let first: Buffer | undefined;
  for await (const { bytes } of long.batches()) {
    first = Buffer.concat([first ?? Buffer.alloc(0), bytes]);
    // A first batch can be Reel's settings line alone.
    if (first.length > 10_000) break;
  }
  const read = batchReader(first ?? Buffer.alloc(0), file);
  if (!named && !isAmongRecordings && !read(first ?? Buffer.alloc(0)).recognised) return undefined;

  async function* pieces(): AsyncGenerator<Piece> {
    let interactions = 0;
    for await (const batch of long.batches()) {
      showProgress(() => `line ${batch.linesBefore.toLocaleString('en')}`);
      const [cassette, before] = [read(batch.bytes), interactions];
      interactions += cassette.recorder.interactions(cassette.document).length;
      yield {
        ...batch,
        cassette,
        place: (finding) => ({
          ...finding,
          line: finding.line + batch.linesBefore,
          interaction: finding.interaction === null ? null : finding.interaction + before,
        }),
        placeMessage: (message) =>
          message.replace(/(?<=^line )\d+/, (line) => String(Number(line) + batch.linesBefore)),
      };
    }
  }
  return { ...long, pieces };
}

/** Runs a job on each long JSONL cassette among the inputs, and returns the other inputs. */
export async function processLongFiles(
  inputs: Input[],
  log: RunLog,
  job: (long: LongCassette) => Promise<string[]>,
): Promise<Input[]> {
  const others: Input[] = [];
  for (const input of inputs) {
    const long = asLongFile(input);
    try {
      const cassette = long && (await open(long));
      if (!long) others.push(input);
      if (cassette) log.files++;
      for (const message of cassette ? await job(cassette) : []) log.errors.push({ file: input.file, message });
    } catch (error) {
      log.errors.push({ file: input.file, message: safeMessage(error) });
    }
  }
  return others;
}

/** Runs an action on a piece, and puts any failure's line in terms of the whole file. */
export function inPiece<T>({ placeMessage }: Piece, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof CassetteError ? new CassetteError(placeMessage(error.message)) : error;
  }
}

/**
 * Scans every piece, and returns all that is then known. `isSettled` says that each piece was already searched for all
 * of that, as it is when the file has no secret that its first piece lacks.
 */
export async function scanPieces(
  long: LongCassette,
  given: KnownValues,
  policy: Policy,
  onScan: (scan: Scan, piece: Piece) => void,
): Promise<{ known: KnownValues; isSettled: boolean }> {
  let early: KnownValues | undefined;
  const late: KnownValues = new Map();
  for await (const piece of long.pieces()) {
    const scan = inPiece(piece, () => scanCassette(piece.cassette, early ?? given, policy));
    if (early) mergeKnown(late, scan.learnt);
    early ??= scan.known;
    onScan(scan, piece);
  }
  return { known: mergeKnown(new Map(early ?? given), late), isSettled: late.size === 0 };
}

export type LongRedaction = Omit<Redaction, 'output' | 'bodies'>;

/** Rewrites a long file piece by piece, to `destination` if there is one. The file itself is written only if it changes. */
export async function redactLong(
  long: LongCassette,
  settings: RedactSettings,
  apply: typeof redact,
  destination: string | undefined,
): Promise<LongRedaction> {
  const { file } = long.input;
  const modifiedAt = statSync(file).mtimeMs;
  const result: LongRedaction = { replacements: [], requestEdits: [], errors: [], skipped: [] };
  const isInPlace = destination === file;
  const replacement = destination === undefined ? undefined : startReplacement(destination, file);
  try {
    for await (const piece of long.pieces()) {
      const {
        output = piece.bytes,
        replacements,
        requestEdits,
        errors,
        skipped,
      } = inPiece(piece, () => apply(piece.cassette, { ...settings, fileName: file }));
      // It was whole when it was scanned, so a recorder is in the middle of a line.
      if (piece.cassette.failure) throw new CassetteError(CHANGED);
      // Gzip members in a row are one stream.
      replacement?.write(long.isGzipped ? deflate('gzip', output) : output);
      for (const each of structuredClone(replacements)) result.replacements.push(piece.place(each));
      for (const { remedy, ...edit } of requestEdits) result.requestEdits.push({ ...structuredClone(edit), remedy });
      result.errors.push(...errors.map(piece.placeMessage));
      result.skipped.push(...skipped.map(piece.placeMessage));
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
