import { basename, dirname, join } from 'node:path';
import { safeMessage } from '../../document/errors.js';
import { groupBy } from '../../document/group.js';
import type { Input } from '../../io/input.js';
import { type Loaded, loadRecordings, type Unloaded } from '../../project/recordings.js';
import { inPlayOrder } from '../../recorders/registry.js';
import { requireTraffic, type Source, sourceOf } from './sources.js';

const reelOf = (file: string): string => join(dirname(file), basename(file).split('.')[0] ?? '');

const isFrameName = (file: string): boolean => /\.(?:fr|cut)\.json$/i.test(file);

function fault(loaded: Loaded): Unloaded | undefined {
  try {
    requireTraffic(loaded);
    return undefined;
  } catch (error) {
    return { input: loaded.input, message: safeMessage(error) };
  }
}

/** Each cassette among the inputs, one at a time. With `joinsReels`, the frames of a reel come last, as one source. */
export async function* gatherSources(inputs: Input[], joinsReels: boolean): AsyncGenerator<Source | Unloaded> {
  const frames: Loaded[] = [];
  const brokenReels = new Set<string>();
  // A frame that is too broken to recognise would otherwise leave a silent gap in its reel.
  const wanted = inputs.map((input) =>
    joinsReels && /\.fr\.json$/i.test(input.file) ? { ...input, named: true } : input,
  );
  for await (const recording of loadRecordings(wanted)) {
    for (const loaded of 'message' in recording ? [recording] : recording) {
      const { file, named } = loaded.input;
      const format = 'cassette' in loaded ? loaded.cassette.recorder.id : undefined;
      if (format === 'body-file' || format === 'filmreel-cut') {
        if (named) yield { input: loaded.input, isSkipped: true, message: 'it holds no interactions' };
        continue;
      }
      const found = 'message' in loaded ? loaded : (fault(loaded) ?? loaded);
      if ('message' in found && isFrameName(file)) brokenReels.add(reelOf(file));
      if ('message' in found) yield found;
      else if (joinsReels && format === 'filmreel' && isFrameName(file)) frames.push(found);
      else yield sourceOf(found);
    }
  }
  for (const [file, reel] of groupBy(frames, ({ input }) => reelOf(input.file))) {
    const [first, ...rest] = inPlayOrder(reel.map((frame) => ({ ...frame, file: frame.input.file })));
    if (!first) continue;
    if (brokenReels.has(file))
      yield { input: { ...first.input, file }, message: 'the reel is left out, since a file of it could not be read' };
    else yield { file, name: basename(file), members: [first, ...rest] };
  }
}
