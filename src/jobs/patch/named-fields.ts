import type { Value } from '../../codecs/layers.js';
import { visit } from '../../codecs/layers.js';
import type { Node } from '../../document/node.js';
import type { Selector } from '../../model/selector.js';
import { selectorOf, toPointer } from '../../model/selector.js';
import { matchesIn } from '../../scan/findings.js';
import type { Scan } from '../../scan/scan.js';
import type { Owner } from '../fields/fields.js';
import { fieldsOf, pick } from '../fields/fields.js';
import type { Spot } from '../fields/slot.js';
import { spotsOf, wholeOf } from '../fields/slot.js';
import type { SecretSpot } from '../mask/traces.js';
import { factsOf } from './condition.js';
import type { Plan } from './patch.js';

const RULE = 'patched-field';

/** A field and every value in it, since a decoded view may stop at any layer. */
function spotsBelow(spot: Spot, joinOf: ReadonlyMap<Value, Value>): Spot[] {
  if (spot.end - spot.start < spot.value.part.text.length) return [spot];
  const spots: Spot[] = [];
  visit(spot.value, (value) => {
    const joined = joinOf.get(value);
    const isPieceOfJoined = value.parent?.origin && !value.part.path;
    // A stream is shown put together, where one piece cannot be told from the rest of its text.
    if (joined) spots.push(wholeOf(joined));
    else if (!isPieceOfJoined && value.part.role !== 'key' && value.part.text.trim() !== '') spots.push(wholeOf(value));
  });
  return spots;
}

/** The values that patches would replace or remove. A project names them because they are private, so they are masked. */
export function spotsNamedBy({ patches }: Plan, scan: Scan): SecretSpot[] {
  const { cassette, joins } = scan.view;
  const fields = fieldsOf(cassette, () => matchesIn(scan), scan.view);
  const file = cassette.file ?? '';
  const owners = [...fields.interactions().map((interaction) => factsOf(interaction, file)), { file, index: null }];

  function named(owner: Owner, selector: Selector, value: Node | undefined): Spot[] {
    const pending = pick(fields, owner, selector).filter(({ node }) => !value || !node.holds(value));
    return pending.flatMap(({ path, node }) => {
      if (toPointer(path) !== '/request/url') return spotsOf(node);
      const pieces = fields.interactions()[owner ?? -1]?.stored.url ?? [];
      return pieces.flatMap((piece) => (typeof piece === 'object' ? spotsOf(fields.workspace().nodeSlot(piece)) : []));
    });
  }

  const spots = patches.flatMap(({ when, fields: rules, operations }) => {
    const overwriting = operations.flatMap((operation) =>
      operation.op === 'remove' || operation.op === 'replace'
        ? { selector: selectorOf(operation.path), value: 'value' in operation ? operation.value : undefined }
        : [],
    );
    // Where the cassette does not say which host it was, it may have been that one.
    const chosen = owners.filter((facts) => when?.(facts) ?? true);
    return chosen.flatMap(({ index }) =>
      [...rules, ...overwriting].flatMap(({ selector, value }) => named(index, selector, value)),
    );
  });
  const joinOf = new Map(joins.flatMap(({ value, pieces }) => pieces.map((piece) => [piece, value] as const)));
  return spots
    .flatMap((spot) => spotsBelow(spot, joinOf))
    .map((spot) => ({ ...spot, identity: spot.value.part.text.slice(spot.start, spot.end), rule: RULE }));
}
