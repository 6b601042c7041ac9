import { basename, dirname, join, resolve } from 'node:path';
import { safeMessage } from '../../document/errors.js';
import { groupBy } from '../../document/group.js';
import type { Input } from '../../io/input.js';
import { cassetteName, requireTraffic } from '../../jobs/migrate/migrate.js';
import type { Source } from '../../jobs/migrate/result.js';
import { STDIN } from '../../project/discover.js';
import type { Loaded, Unloaded } from '../../project/recordings.js';
import { loadRecordings } from '../../project/recordings.js';
import { inPlayOrder, TARGETS } from '../../recorders/registry.js';
import type { Series } from '../../recorders/writing/writer.js';
import { sourceTraits, targetOf } from '../../recorders/writing/writer.js';

export type LoadedSource = Source<Loaded>;

function sourceOf(loaded: Loaded): LoadedSource {
  const { file } = loaded.input;
  return { file, name: file === STDIN ? 'cassette' : cassetteName(file), members: [loaded] };
}

function withTraffic(loaded: Loaded): Loaded | Unloaded {
  try {
    requireTraffic(loaded.cassette, loaded.errors);
    return loaded;
  } catch (error) {
    return { input: loaded.input, message: safeMessage(error) };
  }
}

const SERIES = Object.values(TARGETS).flatMap(({ series }) => series ?? []);

/** The folder and name of the series that a file's name puts it in. */
function seriesPath(file: string): string | undefined {
  const name = SERIES.map(({ nameOf }) => nameOf(basename(file))).find((each) => each !== undefined);
  return name === undefined ? undefined : join(dirname(file), name);
}

export const seriesOf = ({ cassette }: Loaded): Series | undefined => targetOf(cassette.recorder)?.series;

const holdsNoInteractions = ({ cassette: { recorder } }: Loaded): boolean =>
  recorder.kind === 'body' || recorder.kind === 'data';

/** Each cassette among the inputs, one at a time. With `joinsSeries`, the files of a series come last, as one source. */
export async function* gatherSources(inputs: Input[], joinsSeries: boolean): AsyncGenerator<LoadedSource | Unloaded> {
  const parts: Loaded[] = [];
  const broken = new Set<string | undefined>();
  // A part that is too broken to recognise would otherwise leave a silent gap in its series.
  const wanted = inputs.map((input) =>
    joinsSeries && SERIES.some((series) => series.parts.test(input.file)) ? { ...input, named: true } : input,
  );
  for await (const recording of loadRecordings(wanted)) {
    for (const loaded of 'message' in recording ? [recording] : recording) {
      const { input } = loaded;
      if ('cassette' in loaded && holdsNoInteractions(loaded)) {
        if (input.named) yield { input, isSkipped: true, message: 'it holds no interactions' };
        continue;
      }
      const found = 'message' in loaded ? loaded : withTraffic(loaded);
      if ('message' in found) {
        broken.add(seriesPath(input.file));
        yield found;
      } else if (joinsSeries && seriesOf(found) && seriesPath(input.file)) parts.push(found);
      else yield sourceOf(found);
    }
  }
  for (const [file, series] of groupBy(parts, ({ input }) => seriesPath(input.file) ?? '')) {
    const [first, ...rest] = inPlayOrder(series.map((part) => ({ ...part, file: part.input.file })));
    if (!first) continue;
    const message = `the ${seriesOf(first)?.noun} is left out, since a file of it could not be read`;
    yield broken.has(file)
      ? { input: { ...first.input, file }, message }
      : { file, name: basename(file), members: [first, ...rest] };
  }
}

/** The files of a recorder that writes one for each interaction can become one cassette. Others are never joined. */
export function asOneSource([first, ...rest]: LoadedSource[], mayJoin: boolean): LoadedSource | undefined {
  if (!first || rest.length === 0) return first;
  const members: LoadedSource['members'] = [...first.members, ...rest.flatMap((source) => source.members)];
  const { position } = sourceTraits(members[0].cassette);
  if (!mayJoin || !position || members.some(({ cassette }) => cassette.recorder !== members[0].cassette.recorder))
    return undefined;
  members.sort((a, b) => position(a.cassette.document) - position(b.cassette.document));
  return { file: dirname(first.file), name: basename(resolve(dirname(first.file))), members };
}
