import { layerOpener, type Value, visit } from '../../codecs/layers.js';
import { once } from '../../document/memo.js';
import { detectorFor, type Match } from '../../scan/detect.js';
import { MASK } from '../../scan/labels.js';
import { builtInRules } from '../../scan/rule-files.js';

const LONGEST_NAME = 120;

/** No model's name has such a run, and a credential that no rule knows often does. */
const OPAQUE_RUN = /[A-Za-z0-9]{24,}|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

const detect = once((): ((value: Value) => Match[]) => detectorFor(builtInRules()));

function masked(name: string): string {
  let text = name;
  visit(layerOpener()({ text: name, role: 'field', start: 0, end: name.length, write: () => [] }), (value) => {
    for (const match of detect()(value)) text = name.includes(match.text) ? text.replaceAll(match.text, MASK) : MASK;
  });
  return text.replace(OPAQUE_RUN, MASK);
}

/** A model's or host's name with any secret masked, as when a key was passed for the model by mistake. */
export function shownName(name: string): string {
  const text = masked(name);
  return text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME)}...` : text;
}
