import { basename } from 'node:path';
import { deflate } from '../../document/compression.js';
import { CassetteError } from '../../document/errors.js';
import type { Cassette } from '../../model/cassette.js';
import { interactionsOf } from '../../model/interaction.js';
import { type Call, comesFrom } from '../../recorders/writing/call.js';
import { when } from '../../recorders/writing/gaps.js';
import { type Loss, lossLog } from '../../recorders/writing/losses.js';
import type { Advice, Target, WriteSettings } from '../../recorders/writing/target.js';
import type { Source } from '../../run/migrate/sources.js';
import { isOutdated } from './outdated.js';
import { prepareCalls } from './prepare.js';
import { type Output, type Result, readOutput } from './result.js';

export function unchanged({ members }: Source): Result {
  const [{ cassette }] = members;
  const isReel = cassette.recorder.id === 'filmreel';
  return {
    to: cassette.recorder.id,
    interactions: members.flatMap(({ cassette: { recorder, document } }) => recorder.interactions(document)).length,
    outputs: members.map(({ input, stored }) => ({ name: isReel ? basename(input.file) : undefined, content: stored })),
    isUnchanged: true,
    losses: [],
    notes: [],
  };
}

/** Writing such a cassette again could only lose what is the recorder's own. HAR is the exception: few exports are valid. */
function isAlreadyThere(cassette: Cassette, target: Target, settings: WriteSettings): boolean {
  const { recorder, document, bodyFiles, archive } = cassette;
  const isStoredAlike = document.syntax.name === settings.syntax && document.compression === settings.compression;
  const isAskedToChange = settings.pollyMatch || (settings.decompress && target.holdsCompressed(settings));
  return (
    recorder.id === target.id &&
    !target.isArchive &&
    isStoredAlike &&
    !isAskedToChange &&
    !bodyFiles?.size &&
    !archive &&
    !isOutdated(cassette)
  );
}

function commonAdvice(calls: Call[], { bypassesDecompression, id }: Target): Advice[] {
  const swapsPlaceholders = (call: Call): boolean =>
    comesFrom(call, 'ruby-vcr', 'betamax', 'r-vcr') && !comesFrom(call, id);
  return [
    ...when(
      bypassesDecompression && calls.some((call) => call.response.isCompressed && !comesFrom(call, id)),
      `replays a compressed body as it is. If your code counts on ${bypassesDecompression} to decompress it, migrate with:`,
      '--decompress',
    ),
    ...when(
      id !== 'har' && calls.some((call) => swapsPlaceholders(call) && /<[A-Za-z_][\w -]*>/.test(call.url)),
      id === 'ruby-vcr' || id === 'betamax'
        ? 'needs define_cassette_placeholder for each placeholder that the URLs hold.'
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
  const isWhole = ({ interaction, position }: Call, at: number): boolean => {
    const [before, after] = [interaction.response.payload(), found[at]?.response.payload()];
    return (
      excused.has(position) ||
      interaction.protocol === 'grpc' ||
      Boolean(after?.rebuilt || after?.bytes.equals(before.bytes) || after?.stored.equals(before.bytes))
    );
  };
  if (found.length !== calls.length || !calls.every(isWhole))
    throw new CassetteError(
      'the result would not read back as the source does, so it was not written; please report it',
    );
}

export function storedAs(
  text: string,
  { compression, hasCrlf }: Pick<WriteSettings, 'compression' | 'hasCrlf'>,
): Buffer {
  const bytes = Buffer.from(hasCrlf ? text.replaceAll('\n', '\r\n') : text);
  return compression ? deflate(compression, bytes) : bytes;
}

export function convert(source: Source, target: Target, settings: WriteSettings): Result {
  const cassettes = source.members.map(({ cassette }) => cassette);
  const log = lossLog();
  if (cassettes.every((cassette) => isAlreadyThere(cassette, target, settings))) {
    if (target.id === 'filmreel') log.at()('metadata', '', "the cut file's values are not copied");
    return { ...unchanged(source), losses: log.list() };
  }
  const calls = prepareCalls(cassettes, target, settings, log);
  const texts = cassettes.flatMap(({ recorder, document }) => (recorder.id === 'ruby-vcr' ? document.text : []));
  if (texts.some((text) => /^[ \t]*#.*<%/m.test(text)))
    log.at()('interaction', '', 'its comments hold ERB, which may repeat or choose interactions and is left out');
  if (cassettes.some(({ document }) => document.charset === 'latin1' && document.syntax.name !== 'httprr'))
    log.at()('metadata', '', 'the file is not UTF-8, so its text is taken for Latin-1');
  const written = target.write(calls, { ...settings, isTemplate: texts.some((text) => text.includes('<%')) });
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
