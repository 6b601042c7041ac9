import { once } from '../../document/memo.js';
import type { Cassette } from '../../model/cassette.js';
import { toPointer } from '../../model/selector.js';
import type { KnownValues } from '../../scan/copies.js';
import { isDistinctive } from '../../scan/copies.js';
import type { PlacedFinding } from '../../scan/findings.js';
import { matchesIn, placer } from '../../scan/findings.js';
import { fingerprintOf } from '../../scan/fingerprint.js';
import { MASK, masker, requestLabeller } from '../../scan/labels.js';
import type { Policy } from '../../scan/policy.js';
import type { Scan } from '../../scan/scan.js';
import { scanCassette } from '../../scan/scan.js';
import { NOTHING_WRITTEN } from '../edit/reread.js';
import { slotsAt } from '../fields/fields.js';
import { asText } from '../fields/slot.js';
import { type Redaction, type RedactSettings, redact } from '../redact/redact.js';
import type { Replaced } from '../redact/replay-notes.js';
import { requestEdits } from '../redact/replay-notes.js';
import { applyPlan } from './apply.js';
import type { Change, Plan, Usage } from './patch.js';
import { CHANGE_RULES } from './patch.js';
import { type State, stateOf } from './state.js';

/** Changes as findings in the cassette that was given, of which `scan` says what must be masked. */
function describeChanges(given: State, scan: Scan, changes: Change[]): { change: Change; finding: PlacedFinding }[] {
  const matches = matchesIn(scan);
  const hideFound = masker(scan, matches);
  // What a patch takes out of a body may be in the URL's path too, or be a key.
  const taken = new Set(
    changes.flatMap(({ before }) => (before?.kind === 'scalar' && isDistinctive(before.text) ? before.text : [])),
  );
  const mask = (step: string): string => (taken.has(step) ? MASK : hideFound(step));
  const labelOf = requestLabeller(scan, matches, mask);
  const placeOf = placer(scan.view);
  const withNewUrl = new Set(
    changes.flatMap(({ interaction, path }) => (toPointer(path) === '/request/url' ? [interaction] : [])),
  );
  return changes.map((change) => {
    const { kind, interaction, path, before } = change;
    const [changed, recorded] = [given.interactions()[interaction ?? -1], scan.view.interactions[interaction ?? -1]];
    const { line, body } = placeOf(
      (slotsAt(given, interaction, path)[0] ?? slotsAt(given, interaction, [])[0])?.offset ?? 0,
    );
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

/** The fields that `set` and `remove` would still change, and the interactions that would be dropped. */
export function checkPlan(
  cassette: Cassette,
  { patches, drops }: Plan,
  known: KnownValues,
  policy: Policy,
): PlacedFinding[] {
  if (cassette.failure) return [];
  const scan = once(() => scanCassette(cassette, known, policy));
  const given = stateOf(cassette, cassette.file ?? '', NOTHING_WRITTEN, () => matchesIn(scan()));
  const enforced = { patches: patches.filter(({ fields }) => fields.length > 0), drops };
  const { changes } = applyPlan(given, enforced, { matched: new Set(), notes: new Set() });
  const pending = changes.filter(({ kind, isRepeating }) => kind !== 'ops' && !isRepeating);
  if (pending.length === 0) return [];
  return describeChanges(given, scan(), pending).map(({ finding }) => finding);
}

function asReplaced(given: State, change: Change, finding: PlacedFinding): Replaced[] {
  const { kind, interaction, path, before, after, shown } = change;
  const isLoosened = !after && path[1] === 'headers' && given.cassette.recorder.matcher?.isLoosenedByRemoval;
  if (kind === 'drop' || interaction === null || isLoosened) return [];
  const names = given.interactions()[interaction]?.request.headerList() ?? [];
  // Only a value that gets the same new value in a response and in a request still matches.
  const text = `${before && asText(before)}\0${shown}`;
  return [{ finding, text, standIn: after ? shown : 'nothing', above: names.map(([name]) => ({ name })) }];
}

/** A client puts the ids that it is given into later URLs, where a patch has not changed them. */
function noteEchoes(
  { interactions }: State,
  described: { change: Change; finding: PlacedFinding }[],
  usage: Usage,
): void {
  const lastUse = new Map(
    interactions().flatMap(({ url }, index) => url.split(/[/?&=]/).map((piece) => [piece, index] as const)),
  );
  for (const {
    change: { interaction, path, before },
    finding,
  } of described) {
    const text =
      path[0] === 'response' && before?.kind === 'scalar' && before.text.length > 3 ? before.text : undefined;
    if (text !== undefined && interaction !== null && (lastUse.get(text) ?? -1) > interaction)
      usage.notes.add(
        `the old value of ${finding.pointer} is still in the URL of a later request, which may no longer match`,
      );
  }
}

/** Patches, then redacts. What the patches take out is still looked for everywhere else. */
export function redactWithPlan(
  cassette: Cassette,
  plan: Plan,
  usage: Usage,
  settings: RedactSettings & { fileName: string },
): Redaction {
  const scan = once(() => scanCassette(cassette, settings.known, settings.policy));
  const given = stateOf(cassette, settings.fileName, NOTHING_WRITTEN, () => matchesIn(scan()));
  const { state, changes } = cassette.failure ? { state: given, changes: [] } : applyPlan(given, plan, usage);
  if (changes.length === 0) return redact(cassette, settings);
  const described = describeChanges(given, scan(), changes);
  noteEchoes(state, described, usage);
  const rest = redact(state.cassette, { ...settings, known: scan().known });
  const replaced = described.flatMap(({ change, finding }) => asReplaced(given, change, finding));
  return {
    output: rest.output ?? state.output,
    bodies: new Map([...state.bodies, ...rest.bodies]),
    replacements: [
      ...described.map(({ change, finding }) => ({ ...finding, standIn: change.shown })),
      ...rest.replacements,
    ],
    requestEdits: [...requestEdits(cassette, replaced), ...rest.requestEdits],
    errors: rest.errors,
    skipped: rest.skipped,
  };
}
