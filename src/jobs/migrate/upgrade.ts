import { applySplices } from '../../document/splice.js';
import type { Cassette } from '../../model/cassette.js';
import { isDocumentedShape } from '../../recorders/reel/documented.js';
import { reelLine } from '../../recorders/reel/line.js';
import { TARGET_IDS } from '../../recorders/writing/choices.js';
import { lossLog } from '../../recorders/writing/losses.js';
import type { ConvertSettings, WriteSettings } from '../../recorders/writing/target.js';
import type { Source } from '../../run/migrate/sources.js';
import { convert, storedAs, unchanged } from './convert.js';
import { isOutdated } from './outdated.js';
import { prepareCalls } from './prepare.js';
import type { Result } from './result.js';
import { TARGETS } from './targets.js';

/** Each line stands alone, so those that Reel already loads keep their bytes. */
function upgradeLines(cassette: Cassette, settings: WriteSettings): Result {
  const { document } = cassette;
  const log = lossLog();
  const calls = prepareCalls([cassette], TARGETS.reel, settings, log);
  const { places } = document.syntax.layout(document.text, document);
  const splices = calls.flatMap((call) => {
    const { node } = call.interaction.stored;
    const place = node && isDocumentedShape(node) ? places.get(node) : undefined;
    return place ? { start: place.start, end: place.end, insert: reelLine(call) } : [];
  });
  const content = storedAs(applySplices(document.text, splices), document);
  // What belongs to the file and not to a call stays where it is.
  const losses = log.list().filter(({ interactions }) => interactions.length > 0);
  return { to: 'reel', interactions: calls.length, outputs: [{ content }], losses, notes: [] };
}

/** The cassette in its own recorder's current layout, stored as it was. */
export function upgrade(source: Source, options: ConvertSettings): Result {
  const [{ cassette }] = source.members;
  const id = TARGET_IDS.find((each) => each === cassette.recorder.id);
  if (!id || !isOutdated(cassette)) return unchanged(source);
  const { syntax, compression, text } = cassette.document;
  const settings: WriteSettings = {
    ...options,
    name: source.name,
    syntax: syntax.name === 'json' ? 'json' : 'yaml',
    compression,
    hasCrlf: /^[^\n]*\r\n/.test(text),
  };
  // The project already has the settings that this recorder needs.
  return id === 'reel' ? upgradeLines(cassette, settings) : { ...convert(source, TARGETS[id], settings), notes: [] };
}
