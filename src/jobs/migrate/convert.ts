import { deflate } from '../../document/compression.js';
import { CassetteError } from '../../document/errors.js';
import type { Cassette } from '../../model/cassette.js';
import { interactionsOf } from '../../model/interaction.js';
import type { Call, Loss } from '../../recorders/writing/call.js';
import { lossLog } from '../../recorders/writing/call.js';
import type { Advice, ConvertSettings, Target, WriteSettings } from '../../recorders/writing/writer.js';
import { isFor, sourceTraits, targetOf, when } from '../../recorders/writing/writer.js';
import { prepareCalls } from './prepare.js';
import type { Source } from './result.js';
import { type Output, type Result, readOutput, unchanged } from './result.js';

export const isOutdated = ({ recorder, document }: Cassette): boolean =>
  document.roots.some((root) => targetOf(recorder)?.isOutdated?.(root));

/** Writing such a cassette again could only lose what is the recorder's own. An archive is the exception: few exports are valid. */
function isAlreadyThere(cassette: Cassette, target: Target, settings: WriteSettings): boolean {
  const { document, bodyFiles, archive } = cassette;
  const isStoredAlike = document.syntax.name === settings.syntax && document.compression === settings.compression;
  const isAskedToChange = settings.hashedParts || (settings.decompress && target.holdsCompressed(settings));
  return (
    isFor(cassette, target) &&
    !target.isArchive &&
    isStoredAlike &&
    !isAskedToChange &&
    !bodyFiles?.size &&
    !archive &&
    !isOutdated(cassette)
  );
}

function commonAdvice(calls: Call[], { bypassesDecompression, placeholderSetting, isArchive }: Target): Advice[] {
  const foreign = calls.filter(({ isNative }) => !isNative);
  const hasPlaceholder = ({ cassette, url }: Call): boolean =>
    Boolean(sourceTraits(cassette).swapsPlaceholders) && /<[A-Za-z_][\w -]*>/.test(url);
  return [
    ...when(
      bypassesDecompression && foreign.some(({ response }) => response.isCompressed),
      `replays a compressed body as it is. If your code counts on ${bypassesDecompression} to decompress it, migrate with:`,
      '--decompress',
    ),
    ...when(
      !isArchive && foreign.some(hasPlaceholder),
      placeholderSetting
        ? `needs ${placeholderSetting} for each placeholder that the URLs hold.`
        : 'does not put values back in place of placeholders, so the test must send those that the URLs hold.',
    ),
  ];
}

/** Reads the outputs as any cassette is read. Each response must come back whole unless a loss says otherwise. */
function verify(outputs: Output[], calls: Call[], losses: Loss[]): void {
  const found = outputs.flatMap((output) => (calls.length > 0 ? interactionsOf(readOutput(output)) : []));
  const excused = new Set(
    losses.flatMap(({ pointer, interactions }) => (pointer === '/response/body' ? interactions : [])),
  );
  const isWhole = ({ index, protocol, response }: Call, at: number): boolean => {
    const [before, after] = [response.payload(), found[at]?.response.payload()];
    return (
      excused.has(index) ||
      protocol === 'grpc' ||
      Boolean(after?.rebuilt || after?.bytes.equals(before.bytes) || after?.stored.equals(before.bytes))
    );
  };
  if (found.length !== calls.length || !calls.every(isWhole))
    throw new CassetteError(
      'the result would not read back as the source does, so it was not written; please report it',
    );
}

function storedAs(text: string, { compression, hasCrlf }: Pick<WriteSettings, 'compression' | 'hasCrlf'>): Buffer {
  const bytes = Buffer.from(hasCrlf ? text.replaceAll('\n', '\r\n') : text);
  return compression ? deflate(compression, bytes) : bytes;
}

export function convert(source: Source, target: Target, settings: WriteSettings): Result {
  const cassettes = source.members.map(({ cassette }) => cassette);
  const log = lossLog();
  if (cassettes.every((cassette) => isAlreadyThere(cassette, target, settings))) {
    if (target.series) log.at()('metadata', '', target.series.lostInCopy);
    return unchanged(source, log.list());
  }
  const calls = prepareCalls(cassettes, target, settings, log);
  if (cassettes.some(({ document }) => document.charset === 'latin1' && !document.syntax.isBinary))
    log.at()('metadata', '', 'the file is not UTF-8, so its text is taken for Latin-1');
  const written = target.write(calls, settings);
  const outputs =
    typeof written === 'string'
      ? [{ content: storedAs(written, settings) }]
      : written.map(({ name, text }) => ({ name, content: storedAs(text, settings) }));
  verify(outputs, calls, log.list());
  const advice = [...(target.advise?.(calls, settings) ?? []), ...commonAdvice(calls, target)];
  const { recorder } = target;
  return {
    to: target.id,
    interactions: calls.length,
    outputs,
    losses: log.list(),
    notes: advice.map(({ message, fix }) => ({ recorder, message: `${recorder} ${message}`, fix })),
  };
}

/** The cassette in its own recorder's current layout, stored as it was. */
export function upgrade(source: Source, options: ConvertSettings): Result {
  const [{ cassette }] = source.members;
  const target = targetOf(cassette.recorder);
  if (!target || !isOutdated(cassette)) return unchanged(source);
  const { document } = cassette;
  const settings: WriteSettings = {
    ...options,
    name: source.name,
    syntax: document.syntax.name === 'json' ? 'json' : 'yaml',
    compression: document.compression,
    hasCrlf: /^[^\n]*\r\n/.test(document.text),
  };
  // The project already has the settings that this recorder needs.
  if (!target.upgrade) return { ...convert(source, target, settings), notes: [] };
  const log = lossLog();
  const calls = prepareCalls([cassette], target, settings, log);
  const content = storedAs(target.upgrade(calls, document), document);
  // What belongs to the file and not to a call stays where it is.
  const losses = log.list().filter(({ interactions }) => interactions.length > 0);
  return { to: target.id, interactions: calls.length, outputs: [{ content }], losses, notes: [] };
}
