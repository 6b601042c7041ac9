import { canonical, isMap, mapOf, type Tree } from '../../document/exact-value.js';
import { ExactNumber } from '../../document/json-text.js';
import { LABEL } from '../mask/labels.js';
import { type Mask, NO_MASK } from '../mask/mask.js';

function maskBelow(value: Tree, mask: Mask, name: string | undefined): Tree {
  if (typeof value === 'string') return mask(value, { name });
  if (Array.isArray(value)) return value.map((item) => maskBelow(item, mask, name));
  if (isMap(value)) {
    const masked = mapOf(
      Object.entries(value).map(([key, member]) => [mask(key, 'key'), maskBelow(member, mask, key)]),
    );
    // Log probabilities spell each token again, in numbers.
    const isSpelt = Array.isArray(value.bytes) && typeof masked.token === 'string' && masked.token !== value.token;
    return isSpelt ? { ...masked, bytes: masked.token ?? null } : masked;
  }
  if (typeof value === 'boolean' || value === null) return value;
  const digits = value instanceof ExactNumber ? value.text : String(value);
  const shown = mask(digits, { name });
  return shown === digits ? value : shown;
}

/** A copy in which every key, text and number has been masked. */
export const maskTree = (value: Tree, mask: Mask): Tree =>
  mask === NO_MASK ? value : maskBelow(value, mask, undefined);

const LABELS = new RegExp(LABEL, 'g');

/**
 * Joins a stream's events and masks the result. If that leaves a secret in pieces, none of which can be recognised
 * any more, it joins the masked events instead.
 */
export function joinMasked(events: Tree[], join: (events: Tree[]) => Tree, mask: Mask): Tree {
  if (mask === NO_MASK) return join(events);
  const joined = maskTree(join(events), mask);
  const masked = events.map((event) => maskTree(event, mask));
  const labelsIn = (value: Tree): string[] => canonical(value).match(LABELS) ?? [];
  const wanted = labelsIn(masked);
  const shown = new Set(wanted.length > 0 ? labelsIn(joined) : []);
  return wanted.every((label) => shown.has(label)) ? joined : maskTree(join(masked), mask);
}
