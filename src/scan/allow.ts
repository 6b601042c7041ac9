import type { Part } from '../codecs/codec.js';
import { lineage, type Value } from '../codecs/layers.js';
import { itemPathsIn } from '../codecs/tree-parts.js';
import { pieceAt } from '../llm/joins.js';
import { covers, type Selector } from '../model/selector.js';
import type { Match } from './detect.js';
import { valueDigest, valueHalf } from './fingerprint.js';
import { NUMBER_STAND_IN } from './placeholders.js';
import type { Guard, Policy } from './policy.js';
import { GIVEN_SECRET } from './rules.js';
import { pathOf, type View } from './view.js';

/** A match is accepted if it meets all that one allowance asks. */
export interface Allowance {
  value?: string | undefined;
  pattern?: { expression: RegExp; guard: Guard } | undefined;
  fingerprint?: string | undefined;
  pointer?: Selector | undefined;
  rules?: string[] | undefined;
  file?: ((file: string) => boolean) | undefined;
}

/** Whether the match is the text or lies inside it, as an address does in an accepted token. */
function isWithin({ value, start, end, text: found }: Match, text: string): boolean {
  const at = value.part.text.lastIndexOf(text, start);
  return (
    found === text || (at >= 0 && at + text.length >= end) || lineage(value).some(({ part }) => part.text === text)
  );
}

const STAND_IN = new RegExp(String.raw`REDACTED[a-z-]*|redacted[a-z-]*@example\.com|${NUMBER_STAND_IN}\d{3,}`, 'g');

/** A project's own pattern may be wide enough to match a piece of a stand-in. */
function isInStandIn({ value, start, end }: Match): boolean {
  const from = Math.max(0, start - 100);
  const around = value.part.text.slice(from, end + 100).matchAll(STAND_IN);
  return Array.from(around).some(({ index, 0: text }) => from + index <= start && from + index + text.length >= end);
}

/** The values that lead to a match. A joined text continues from the piece where the match starts. */
function trailOf({ value, start }: Match, { joins }: View): Value[] {
  const inner = lineage(value);
  const join = joins.find((each) => each.value === inner[0]);
  const piece = join?.pieces[pieceAt(join, inner[1]?.part.start ?? start)];
  return piece ? [...lineage(piece), ...inner] : inner;
}

/** A pointer may lead through the item of a list that holds the match, although the list is read as one stream. */
function namesChunk(pointer: Selector, parts: Part[], match: Match): boolean {
  const within = (steps: Selector['steps'], path: readonly string[]): boolean => covers({ ...pointer, steps }, path);
  return parts.some((part, depth) =>
    itemPathsIn(part, parts[depth + 1] ?? match).some((item) => {
      const path = [...parts.slice(0, depth).flatMap((above) => above.path ?? []), ...item];
      const namesMember =
        pointer.steps.length <= path.length || within(pointer.steps.slice(-1), pathOf(parts).slice(-1));
      return namesMember && within(pointer.steps.slice(0, path.length), path);
    }),
  );
}

/** Says of some matches in a view whether each lies in a field that a selector names. */
export type FieldLocator = (matches: Match[], view: View) => (match: Match, selector: Selector) => boolean;

function meets(match: Match, view: View, allowance: Allowance, isIn: ReturnType<FieldLocator> | undefined): boolean {
  const { value, fingerprint, pointer, rules, file } = allowance;
  if (rules && !rules.includes(match.rule.id)) return false;
  if (value !== undefined && !isWithin(match, value)) return false;
  if (fingerprint !== undefined && valueHalf(fingerprint) !== valueDigest(match.text)) return false;
  const parts = pointer || file ? trailOf(match, view).map(({ part }) => part) : [];
  if (pointer && !covers(pointer, pathOf(parts)) && !namesChunk(pointer, parts, match) && !isIn?.(match, pointer))
    return false;
  const bodyFile = view.attachments.find(({ start }) => start === parts[0]?.start)?.body.file;
  return !file || [view.cassette.file, bodyFile].some((each) => each !== undefined && file(each));
}

/** `chosen` are the texts that the project itself puts in cassettes, which are no findings either. */
export function allowing(
  allowances: Allowance[],
  chosen: string[],
  locator?: FieldLocator,
): NonNullable<Policy['allowed']> {
  return (matches, view) => {
    const isChosen = (match: Match): boolean =>
      match.rule !== GIVEN_SECRET && chosen.some((text) => text.length >= match.text.length && isWithin(match, text));
    const allowed = new Set(matches.filter((match) => isChosen(match) || (match.rule.isOwn && isInStandIn(match))));
    const isIn = locator?.(matches, view);
    for (const allowance of allowances) {
      let met = matches.filter((match) => meets(match, view, allowance, isIn));
      const { pattern } = allowance;
      if (pattern && met.length > 0) {
        pattern.guard(100 * met.length, () => {
          met = met.filter(({ text }) => pattern.expression.test(text));
        });
      }
      for (const match of met) allowed.add(match);
    }
    return allowed;
  };
}
