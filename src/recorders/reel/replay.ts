import type { Document } from '../../document/document.js';
import { get, has, items, textOf } from '../../document/node.js';
import type { StoredMatch } from '../../model/recorder.js';
import type { Edit, Matcher, Remedy } from '../../model/replay.js';
import { remedyFor } from '../matching.js';
import { NOT_HASHED } from './fingerprint.js';

/** This mode takes the fingerprint afresh from the stored request, even when it has no field to ignore. */
const COMPARE_STORED_REQUEST: Remedy = {
  message: (parts) =>
    `hashes ${parts}, where the client now sends back stand-ins. Make this the first line of each cassette that misses:`,
  fix: () => ['{"_meta": {"match": {"mode": "ignore-fields"}}}'],
};

/** By default Reel compares a hash of the original request. A `_meta` line can make it read the stored request. */
export const reelMatcher: Matcher = {
  recorder: 'Reel',
  ignoresStoredRequest: true,
  advise({ roots }, edits) {
    const settings = get(roots[0], '_meta', 'match');
    const mode = textOf(get(settings, 'mode')) ?? 'normalized';
    if (mode === 'exact') return (edit) => remedyFor(edit, ['path', 'body']);
    if (mode === 'fuzzy') return (edit) => remedyFor(edit, ['path']);

    const calls = roots.filter((line) => has(line, 'request', 'response', 'provider'));
    const listed = mode === 'ignore-fields' ? items(get(settings, 'ignore_fields')).map(textOf) : [];
    const isHashed = ({ part, pointer, interaction }: Edit): boolean => {
      if (part !== 'body') return part === 'path';
      const dropped = NOT_HASHED.get(textOf(get(calls[interaction ?? 0], 'provider')) ?? '') ?? [];
      const steps = pointer.split('/').slice(3);
      return !steps.some((step) => dropped.includes(step) || listed.includes(step));
    };
    const mustSwitch = mode === 'normalized' && edits.some((edit) => edit.returned && isHashed(edit));
    if (mode === 'normalized' && !mustSwitch) return () => undefined;
    // After the switch, the test's own values are compared too.
    return (edit) => {
      if (!isHashed(edit)) return undefined;
      return mustSwitch && edit.returned ? COMPARE_STORED_REQUEST : remedyFor(edit, ['path', 'body']);
    };
  },
};

const DEFAULT_THRESHOLD = 0.85;

export function storedMatch({ roots }: Document): StoredMatch | undefined {
  const settings = get(roots[0], '_meta', 'match');
  const threshold = Number(textOf(get(settings, 'fuzzy_threshold')));
  return (
    settings && {
      mode: textOf(settings) ?? textOf(get(settings, 'mode')) ?? 'normalized',
      ignoredFields: items(get(settings, 'ignore_fields')).flatMap((field) => textOf(field) ?? []),
      threshold: threshold >= 0 && threshold <= 1 ? threshold : DEFAULT_THRESHOLD,
    }
  );
}
