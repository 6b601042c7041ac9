import { encodeAs } from '../document/charset.js';
import { deflate } from '../document/compression.js';
import { safeMessage } from '../document/errors.js';
import { groupBy } from '../document/group.js';
import type { Node } from '../document/node.js';
import { get, textOf } from '../document/node.js';
import { growingFile } from '../io/growing-file.js';
import type { FileMessage } from '../io/input.js';
import type { Format } from '../jobs/record/exchange.js';
import type { NewEnd } from '../jobs/record/growing-text.js';
import { growingText } from '../jobs/record/growing-text.js';
import type { Redacting } from '../jobs/record/redacted.js';
import { annotated, redactedExchange } from '../jobs/record/redacted.js';
import type { Studied } from '../jobs/record/secrets.js';
import { redact } from '../jobs/redact/redact.js';
import type { Cassette } from '../model/cassette.js';
import { readCassette } from '../recorders/recognise.js';
import type { Target } from '../recorders/writing/writer.js';
import type { KnownValues } from '../scan/copies.js';
import { matchesIn } from '../scan/findings.js';
import { scanCassette } from '../scan/scan.js';
import { standInBook } from '../scan/stand-ins/stand-ins.js';

/** A cassette to record into, and what it holds that is to stay. */
export interface RecordingPlace extends Format {
  base: Cassette;
}

/** What all the cassettes of a run share. */
export interface RecordingRules extends Omit<Redacting, keyof Format | 'book'> {
  /** The secrets that the user named. */
  given: KnownValues;
  log: Record<'warnings' | 'errors', FileMessage[]>;
}

/** One cassette that is being recorded. Only redacted text is ever handed to the disk. */
export interface Recording {
  file: string;
  target: Target;
  /** Returns false if the config drops it, and throws if it cannot be made safe or the format cannot hold it. */
  add(studied: Studied): boolean;
  /** Redacts an exchange again, if it is one of this cassette's. */
  correct(studied: Studied): void;
  /** Writes what has changed. After a failure nothing is lost, and the next call tries all of it again. */
  save(): void;
  /** What the user should know, each thing once. */
  takeNotes(): string[];
  close(): void;
}

/** Where an interaction is in its file, and in the recorder's own count. */
interface Position {
  index: number;
  series?: string;
  number?: number;
}

export function openRecording({ base, ...format }: RecordingPlace, rules: RecordingRules): Recording {
  const { file, target } = format;
  const { document } = base;
  const [text, onDisk] = [growingText(base), growingFile(file)];
  const redacting = { ...format, ...rules, book: standInBook() };
  const earlier = base.recorder.interactions(document);
  const positions = new Map<Studied, Position>();
  const [notes, told] = [new Set<string>(), new Set<string>()];
  const isPlain = document.charset === 'utf8' && !document.compression;
  let pending: { ends: NewEnd[] | undefined; erases: boolean } | undefined;

  const seriesOf = (node: Node | undefined): string => textOf(get(node, target.numbering?.within ?? '')) ?? '';
  const counts = new Map(
    Array.from(
      groupBy(earlier, ({ node }) => seriesOf(node)),
      ([key, all]) => [key, all.length],
    ),
  );

  // New stand-ins must pass over those that are there, and secrets that are there must not spread.
  const baseScan = scanCassette(base, rules.given, rules.policy);
  const foundBefore = new Map(matchesIn(baseScan).map(({ text: value, rule }) => [value, rule]));
  redacting.book.reserve(baseScan);
  rules.secrets.add(baseScan.learnt);
  if ([...foundBefore.values()].some((rule) => rule.class === 'secret'))
    rules.log.warnings.push({ file, message: 'the secrets that it already held were left; run cassette redact' });

  function put(studied: Studied, single: Cassette | undefined, erases: boolean): void {
    const end = text.put(studied, single);
    pending ??= { ends: isPlain ? [] : undefined, erases };
    pending.erases ||= erases;
    if (end) pending.ends?.push(end);
    else pending.ends = undefined;
  }

  function render(studied: Studied, position: Position): Cassette | undefined {
    const redacted = redactedExchange(studied, position.index, redacting);
    if (!redacted) return undefined;
    const { cassette, skipped } = redacted;
    for (const note of [...skipped.map((cause) => `${cause}, so it was not checked`), ...rules.usage.notes])
      notes.add(note);
    const series = seriesOf(cassette.recorder.interactions(cassette.document)[0]?.node);
    if (series !== position.series) {
      Object.assign(position, { series, number: counts.get(series) ?? 0 });
      counts.set(series, (counts.get(series) ?? 0) + 1);
    }
    return annotated(cassette, studied.exchange, target, position.number);
  }

  function whole(): Buffer {
    const bytes = encodeAs(document.bom + text.whole(), document.charset);
    return document.compression ? deflate(document.compression, bytes) : bytes;
  }

  function save(): void {
    if (pending) onDisk.save(whole, pending.ends, pending.erases);
    pending = undefined;
  }

  /** What `check` could find is the user's to redact. What only this run's traffic exposes would never be found again. */
  function hideExposed(): void {
    const settings = {
      ...redacting,
      fileName: file,
      known: new Map(rules.secrets.known),
      kept: foundBefore,
      rehash: true,
    };
    const found = earlier.length > 0 ? matchesIn(scanCassette(base, settings.known, rules.policy)) : [];
    if (found.every(({ text: value }) => foundBefore.has(value))) return;
    const { output } = redact({ ...readCassette(whole(), file), file }, settings);
    if (!output) return;
    onDisk.save(() => output, undefined, true);
    rules.log.warnings.push({
      file,
      message: 'a value in its older interactions proved to be a secret, and was replaced',
    });
  }

  return {
    file,
    target,
    add(studied) {
      const position = { index: earlier.length + positions.size };
      const single = render(studied, position);
      if (!single) return false;
      put(studied, single, false);
      positions.set(studied, position);
      return true;
    },
    correct(studied) {
      const position = positions.get(studied);
      if (!position) return;
      try {
        put(studied, render(studied, position), true);
      } catch (error) {
        put(studied, undefined, true);
        rules.log.errors.push({ file, message: `an earlier exchange was taken out again: ${safeMessage(error)}` });
      }
    },
    save,
    takeNotes() {
      const untold = [...notes].filter((note) => !told.has(note));
      for (const note of untold) told.add(note);
      return untold;
    },
    close() {
      try {
        save();
        hideExposed();
        onDisk.close();
      } catch (error) {
        const risk = pending?.erases ? ', and holds a value that proved to be a secret: delete it' : '';
        rules.log.errors.push({
          file,
          message: `${safeMessage(error)}${pending ? '; it lacks the latest exchanges' : ''}${risk}`,
        });
      }
    },
  };
}
