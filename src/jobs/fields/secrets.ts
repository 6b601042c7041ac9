// Relates what the scanner found to fields, in order to accept it or to mask it.
import type { Value } from '../../codecs/layers.js';
import { lineage } from '../../codecs/layers.js';
import { memoised, memoisedByIdentity, once } from '../../document/memo.js';
import type { Range } from '../../document/splice.js';
import { overlaps } from '../../document/splice.js';
import type { Tree } from '../../document/value.js';
import { exactValue, mapOf } from '../../document/value.js';
import type { Selector } from '../../model/selector.js';
import { covers } from '../../model/selector.js';
import type { FieldLocator } from '../../scan/allow.js';
import { pathOf } from '../../scan/view.js';
import type { Labeller, Mask } from '../mask/mask.js';
import { maskTree } from '../mask/mask.js';
import type { SecretSpot } from '../mask/traces.js';
import { holding } from '../mask/traces.js';
import { fieldsOf, pick } from './fields.js';
import type { Slot, Spot } from './slot.js';
import { ownerOf, spotsOf } from './slot.js';

/** The ranges that lead from the file down to a value. They are the same in every reading of that file. */
function trailOf(value: Value): Range[] {
  const [top = value, ...below] = lineage(value);
  // A joined text has no place in the file, so it is given the mirror image of its first piece's.
  const start = top.origin ? trailOf(top.origin).map(({ start, end }) => ({ start: -end, end: -start })) : [top.part];
  return [...start, ...below.map(({ part }) => part)];
}

/** `below` is in the field's own value or under it, `within` is in its stretch of text, and `around` is any other overlap. */
function relate(field: Spot, found: Spot): 'below' | 'within' | 'around' | undefined {
  const isWhole = field.end - field.start === field.value.part.text.length;
  const [outer, inner] = [
    [...trailOf(field.value), ...(isWhole ? [] : [field])],
    [...trailOf(found.value), found],
  ];
  for (const [depth, range] of outer.entries()) {
    const other = inner[depth];
    if (other && !overlaps(range, other)) return undefined;
    if (other?.start === range.start && other.end === range.end) continue;
    return other && depth === outer.length - 1 && range.start <= other.start && other.end <= range.end
      ? 'within'
      : 'around';
  }
  return inner.length > outer.length ? 'below' : 'within';
}

/** For `allow`. The view that is being scanned may leave values out, so the cassette is opened anew when needed. */
export const fieldLocator: FieldLocator = (matches, view) => {
  const fields = once(() => fieldsOf(view.cassette, () => matches));
  const spotsFor = memoisedByIdentity((selector: Selector) =>
    memoised((owner) =>
      pick(fields(), owner === '' ? null : Number(owner), selector).flatMap(({ node }) => spotsOf(node)),
    ),
  );
  return (match, selector) => {
    const [top = match.value] = lineage(match.value);
    const owner = ownerOf(top.origin ?? top);
    // A key that is a secret is masked in its pointer, and lies beside the field that it names.
    if (covers(selector, pathOf(lineage(match.value).map(({ part }) => part)), fields().standsFor)) return true;
    // A pointer from the file's root may lead into an interaction.
    const starts = new Set([String(owner ?? ''), ...(view.cassette.recorder.wasGuessed ? [''] : [])]);
    return [...starts]
      .flatMap((each) => spotsFor(selector)(each))
      .some((spot) => {
        const relation = relate(spot, match);
        // Bytes that are read both as protobuf and as text give the same match twice.
        return relation === 'around' ? spot.value.part.text.slice(spot.start, spot.end).includes(match.text) : relation;
      });
  };
};

export interface Shown {
  value: Tree;
  /** The field is a piece of a secret, and so its name may be one too. */
  isInSecret: boolean;
}

/**
 * Returns a function that reads a field with its secrets masked. A mask knows a secret by its text, which a field
 * that is only a piece of one, or was decoded in another way, does not hold. Those are told by their place.
 */
export function maskedReader(
  found: SecretSpot[],
  label: Labeller,
): (slot: Slot, name: string | undefined, mask: Mask) => Shown {
  function read(slot: Slot, name: string | undefined, mask: Mask): Shown {
    const [node, { spot }] = [slot.read(), slot];
    const near = spot ? found.filter((each) => relate(spot, each)) : [];
    const around = spot && near.find((each) => relate(spot, each) === 'around');
    if (around) return { value: label(around), isInSecret: true };
    if (node?.kind !== 'scalar') return readMembers(slot, name, mask);
    const plain = exactValue(node);
    const value = maskTree(plain, mask, spot?.value.part.name ?? name);
    const missed = near.find((each) => spot && (relate(spot, each) !== 'below' || value === plain));
    const isAlone = missed?.identity === node.text;
    return {
      value: missed ? label(isAlone ? missed : { identity: node.text, rule: holding(missed.rule) }) : value,
      isInSecret: false,
    };
  }

  function readMembers(slot: Slot, name: string | undefined, mask: Mask): Shown {
    const { isList = false, entries = [] } = slot.members() ?? {};
    const members = entries.map(([key, member]) => ({ key, ...read(member, isList ? name : key, mask) }));
    const [first] = members;
    if (first && members.every(({ isInSecret }) => isInSecret)) return first;
    const value = isList
      ? members.map((member) => member.value)
      : mapOf(members.map(({ key, value, isInSecret }) => [isInSecret ? String(value) : mask(key, 'key'), value]));
    return { value, isInSecret: false };
  }

  return read;
}
