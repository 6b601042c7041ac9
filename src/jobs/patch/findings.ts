import { toPointer } from '../../model/selector.js';
import { isDistinctive } from '../../scan/copies.js';
import { type PlacedFinding, placer } from '../../scan/findings.js';
import { fingerprintOf } from '../../scan/fingerprint.js';
import { MASK, masker, requestLabeller } from '../../scan/labels.js';
import type { Scan } from '../../scan/scan.js';
import { slotsAt } from './operations.js';
import type { Change } from './patch.js';
import { CHANGE_RULES } from './rules.js';
import type { State } from './state.js';
import { asText } from './values.js';

/** Changes as findings in the cassette that was given, of which `scan` says what must be masked. */
export function describeChanges(
  given: State,
  scan: Scan,
  changes: Change[],
): { change: Change; finding: PlacedFinding }[] {
  const matches = scan.claims.flatMap((claim) => claim.matches);
  const hideFound = masker(scan, matches);
  // What a patch takes out of a body may be in the URL's path too, or be a key.
  const taken = new Set(
    changes.flatMap(({ before }) => (before?.kind === 'scalar' && isDistinctive(before.text) ? before.text : [])),
  );
  const mask = (step: string): string => (taken.has(step) ? MASK : hideFound(step));
  const labelOf = requestLabeller(scan, matches, mask);
  const placeOf = placer(scan.view);
  const withNewUrl = new Set(
    changes.flatMap(({ interaction, path }) => (toPointer(path) === '/request/url' ? interaction : [])),
  );
  return changes.map((change) => {
    const { kind, interaction, path, before } = change;
    const [changed, recorded] = [given.interactions()[interaction], scan.view.interactions[interaction]];
    const { line, body } = placeOf((slotsAt(given, interaction, path)[0] ?? given.slots(interaction).whole).offset);
    const text = before ? asText(before) : `${changed?.method} ${changed?.url}`;
    const finding: PlacedFinding = {
      ...(body && !body.entry ? { file: body.file } : {}),
      line,
      interaction,
      request: recorded && !withNewUrl.has(interaction) ? labelOf(recorded) : null,
      pointer: toPointer(path.map(mask)),
      layers: [],
      rule: CHANGE_RULES[kind].id,
      class: 'secret',
      preview: before ? `${MASK} (${text.length} chars)` : '',
      fingerprint: fingerprintOf(CHANGE_RULES[kind].id, text),
    };
    return { change, finding };
  });
}
