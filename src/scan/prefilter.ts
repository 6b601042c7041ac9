import type { Prefilter, Role } from '../codecs/codec.js';
import { slicePart } from '../codecs/codec.js';
import { traitsOf } from '../codecs/implied-names.js';
import { layerOpener, steersCodecs, type Value } from '../codecs/layers.js';
import { memoised, memoisedByIdentity, standalone } from '../document/memo.js';
import { mattersToStreams } from '../llm/channels.js';
import { channelsIn } from '../llm/joins.js';
import { detectorFor } from './detect.js';
import { isSessionName, maybeSession } from './issued.js';
import { normaliseName, type RuleSet } from './rules.js';

/** Longer texts seldom repeat. */
const LONGEST_TEXT = 600;
const MOST_REMEMBERED_CHARACTERS = 1_500_000;
const ENTRY_OVERHEAD = 150;
const MOST_GROWTH = 4;

/** A text in which the rules find nothing, under any neutral name. */
interface CleanText {
  text: string;
  /** The texts of its parts, where a copy of a secret could still be. */
  inner: string[] | undefined;
  /** The prefilter that passed it over last. */
  passedBy: number;
}

/** What is known about texts and names under one set of rules. It lasts from one cassette to the next. */
interface Cache {
  /** `null` is a text that is not clean. */
  byRole: Record<string, Map<string, CleanText | null> | undefined>;
  characters: number;
  /** A neutral name is one that no rule or codec reacts to. */
  isNeutralName: Partial<Record<Role, (name: string) => boolean>>;
  isNeutralOwner(name: string): boolean;
}

const anyOf = (patterns: (RegExp | undefined)[]): RegExp =>
  new RegExp(patterns.flatMap((pattern) => pattern?.source ?? []).join('|') || '(?!)');

function newCache({ clauses }: RuleSet): Cache {
  const owners = anyOf(clauses.map((clause) => clause.owners));
  const isOwner = (name: string): boolean => owners.test(normaliseName(name));

  function neutralAs(role: Role): (name: string) => boolean {
    const names = anyOf(clauses.filter((clause) => !clause.owners && clause.appliesTo(role)).map(({ names }) => names));
    return memoised(
      (name) =>
        !names.test(normaliseName(name)) &&
        !isOwner(name) &&
        !isSessionName(name) &&
        !steersCodecs(name) &&
        !mattersToStreams(name) &&
        traitsOf(name).roleBelow === 'field',
    );
  }

  return {
    byRole: {},
    characters: 0,
    isNeutralName: { field: neutralAs('field'), header: neutralAs('header') },
    isNeutralOwner: memoised((name) => !isOwner(name)),
  };
}

const cacheFor = memoisedByIdentity(newCache);

export interface ScanPrefilter extends Prefilter {
  /** The texts that were passed over and hold something that `holds` looks for, with those of their parts. */
  passedOver(holds: (text: string) => boolean): string[];
  /** Every text that was passed over, and those of their parts. */
  texts(): string[];
}

let prefilterCount = 0;

/**
 * Most keys and values are short, come again and again, and hold nothing. Each is judged once, by the same codecs and
 * rules as any other value, and from then on left out of the view. `kept` are texts to leave in all the same.
 */
export function prefilterFor(rules: RuleSet, forEditing: boolean, kept?: ReadonlySet<string>): ScanPrefilter {
  const cache = cacheFor(rules);
  if (cache.characters > MOST_REMEMBERED_CHARACTERS) Object.assign(cache, { byRole: {}, characters: 0 });
  const { byRole, isNeutralName, isNeutralOwner } = cache;
  const id = ++prefilterCount;
  const detect = detectorFor(rules);
  const open = layerOpener();
  const passed: CleanText[] = [];
  const numbers: string[] = [];

  function isClean(value: Value, limit: number, texts: string[]): boolean {
    if (value.problem || value.unopened || value.part.text.length > limit || detect(value).length > 0) return false;
    if (maybeSession(value.part)) return false;
    if (value.parent) texts.push(value.part.text);
    return value.children.every((child) => isClean(child, limit, texts));
  }

  function judge(text: string, role: Role): CleanText | null {
    const value = open(slicePart(text, 0, text.length, { role }));
    const inner: string[] = [];
    if (!isClean(value, MOST_GROWTH * text.length, inner)) return null;
    if (inner.length > 2 && channelsIn([value], undefined).length > 0) return null;
    return { text, inner: inner.length > 0 ? inner : undefined, passedBy: 0 };
  }

  function passes(given: string, role: Role): boolean {
    if (given.length > LONGEST_TEXT) return false;
    const texts = byRole[role] ?? new Map<string, CleanText | null>();
    let clean = texts.get(given);
    if (clean === undefined) {
      const text = standalone(given);
      clean = judge(text, role);
      byRole[role] = texts.set(text, clean);
      cache.characters += text.length + ENTRY_OVERHEAD;
    }
    if (clean === null || kept?.has(given)) return false;
    if (clean.passedBy !== id) passed.push(clean);
    clean.passedBy = id;
    return true;
  }

  return {
    passesKey: (text) => passes(text, 'key'),
    passesValue({ text, type }, role, name, owner) {
      const mayBeDerived = forEditing && (role === 'header' || (type === 'number' && !text.includes('.')));
      if (mayBeDerived || !isNeutralName[role]?.(name)) return false;
      if (owner !== undefined && !isNeutralOwner(owner)) return false;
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
