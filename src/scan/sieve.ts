import type { Prefilter, Role } from '../codecs/codec.js';
import { slicePart } from '../codecs/codec.js';
import { traitsOf } from '../codecs/key-traits.js';
import { layerOpener, steersCodecs, type Value } from '../codecs/layers.js';
import { memoised, memoisedByIdentity, standalone } from '../document/memo.js';
import { mattersToStreams } from '../llm/delta-streams.js';
import { channelsIn } from '../llm/joins.js';
import { detectorFor } from './detect.js';
import { normaliseName, type RuleSet } from './rules.js';

/** Longer texts seldom repeat. */
const LONGEST_TEXT = 600;
const MOST_REMEMBERED_CHARACTERS = 1_500_000;
const ENTRY_OVERHEAD = 150;
const MOST_GROWTH = 4;

/** A text in which the rules find nothing, whatever dull name it goes by. */
interface Quiet {
  text: string;
  /** The texts of its parts, where a copy of a secret could still be. */
  inner: string[] | undefined;
  /** The sieve that passed it over last. */
  passedBy: number;
}

/** What is known about texts and names under one set of rules. It lasts from one cassette to the next. */
interface Knowledge {
  /** `null` is a text that is not quiet. */
  byRole: Record<string, Map<string, Quiet | null> | undefined>;
  characters: number;
  isDull: Partial<Record<Role, (name: string) => boolean>>;
  isDullOwner(name: string): boolean;
}

function learnRules({ clauses }: RuleSet): Knowledge {
  const isOwner = (name: string): boolean => clauses.some(({ owners }) => owners?.test(normaliseName(name)));
  const dullAs = (role: Role): ((name: string) => boolean) =>
    memoised((name) => {
      const plain = normaliseName(name);
      const isTelling = clauses.some((clause) => !clause.owners && clause.appliesTo(role) && clause.names?.test(plain));
      return (
        !isTelling &&
        !isOwner(name) &&
        !steersCodecs(name) &&
        !mattersToStreams(name) &&
        traitsOf(name).roleBelow === 'field'
      );
    });
  return {
    byRole: {},
    characters: 0,
    isDull: { field: dullAs('field'), header: dullAs('header') },
    isDullOwner: memoised((name) => !isOwner(name)),
  };
}

const knowledgeOf = memoisedByIdentity(learnRules);

export interface RecordingSieve extends Prefilter {
  /** The texts that were passed over and hold something that `holds` looks for, with those of their parts. */
  passedOver(holds: (text: string) => boolean): string[];
  /** Every text that was passed over, and those of their parts. */
  texts(): string[];
}

let sieves = 0;

/**
 * Most keys and values are short, come again and again, and hold nothing. Each is judged once, by the same codecs and
 * rules as any other value, and from then on left out of the view. `kept` are texts to leave in all the same.
 */
export function sieveFor(rules: RuleSet, forEditing: boolean, kept?: ReadonlySet<string>): RecordingSieve {
  const knowledge = knowledgeOf(rules);
  if (knowledge.characters > MOST_REMEMBERED_CHARACTERS) Object.assign(knowledge, { byRole: {}, characters: 0 });
  const { byRole, isDull, isDullOwner } = knowledge;
  const id = ++sieves;
  const detect = detectorFor(rules);
  const open = layerOpener();
  const passed: Quiet[] = [];
  const numbers: string[] = [];

  function isQuiet(value: Value, limit: number, texts: string[]): boolean {
    if (value.problem || value.unopened || value.part.text.length > limit || detect(value).length > 0) return false;
    if (value.parent) texts.push(value.part.text);
    return value.children.every((child) => isQuiet(child, limit, texts));
  }

  function judge(text: string, role: Role): Quiet | null {
    const value = open(slicePart(text, 0, text.length, { role }));
    const inner: string[] = [];
    if (!isQuiet(value, MOST_GROWTH * text.length, inner)) return null;
    if (inner.length > 2 && channelsIn([value], undefined).length > 0) return null;
    return { text, inner: inner.length > 0 ? inner : undefined, passedBy: 0 };
  }

  function passes(given: string, role: Role): boolean {
    if (given.length > LONGEST_TEXT) return false;
    const texts = byRole[role] ?? new Map<string, Quiet | null>();
    let quiet = texts.get(given);
    if (quiet === undefined) {
      const text = standalone(given);
      quiet = judge(text, role);
      byRole[role] = texts.set(text, quiet);
      knowledge.characters += text.length + ENTRY_OVERHEAD;
    }
    if (quiet === null || kept?.has(given)) return false;
    if (quiet.passedBy !== id) passed.push(quiet);
    quiet.passedBy = id;
    return true;
  }

  return {
    passesKey: (text) => passes(text, 'key'),
    passesValue({ text, type }, role, name, owner) {
      const mayBeDerived = forEditing && (role === 'header' || (type === 'number' && !text.includes('.')));
      if (mayBeDerived || !isDull[role]?.(name)) return false;
      if (owner !== undefined && !isDullOwner(owner)) return false;
      // No pattern is tried on a number, so it can only be a copy.
      return type === 'number' ? !kept?.has(text) && numbers.push(text) > 0 : passes(text, role);
    },
    texts: () => passed.flatMap(({ text, inner = [] }) => [text, ...inner]).concat(numbers),
    passedOver: (holds) =>
      passed
        .filter(({ text, inner }) => holds(text) || inner?.some(holds))
        .flatMap(({ text, inner = [] }) => [text, ...inner])
        .concat(numbers.filter(holds)),
  };
}
