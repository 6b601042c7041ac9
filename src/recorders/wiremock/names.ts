import { get, type Node, type ScalarEdit } from '../../document/node.js';
import type { Splice } from '../../document/splice.js';
import { overlaps } from '../../document/splice.js';

const MADE_FROM_THE_URL = ['name', 'scenarioName', 'requiredScenarioState', 'newScenarioState'];

/** WireMock cuts a name off here. */
const LONGEST_NAME = 200;

/** Anything shorter may be in a name by chance. */
const SHORTEST_COPY = 8;

/** A name is the path in lower case, with `_` or `-` for a slash and without other punctuation. */
const lettersOf = (text: string): string => text.replace(/[^A-Za-z\d]/g, '').toLowerCase();

function copiesIn(name: string, standIns: ReadonlyMap<string, string>): Splice[] {
  const places = Array.from(name.matchAll(/[a-z\d]/gi), ({ index }) => index);
  const letters = lettersOf(name);
  const splices: Splice[] = [];
  for (const [text, standIn] of [...standIns].sort(([a], [b]) => b.length - a.length)) {
    const wanted = lettersOf(text);
    const start = wanted.slice(0, SHORTEST_COPY);
    for (
      let at = start.length < SHORTEST_COPY ? -1 : letters.indexOf(start);
      at >= 0;
      at = letters.indexOf(start, at + 1)
    ) {
      const found = letters.slice(at, at + wanted.length);
      const isCopy = found === wanted || (name.length === LONGEST_NAME && wanted.startsWith(found));
      const splice = {
        start: places[at] ?? 0,
        end: (places[at + found.length - 1] ?? 0) + 1,
        insert: standIn.replace(/[^\w-]/g, ''),
      };
      if (isCopy && !splices.some((other) => overlaps(other, splice))) splices.push(splice);
    }
  }
  return splices.sort((a, b) => a.start - b.start);
}

/** Replaces the copies of redacted values in the names that WireMock's recorder gives a stub and its scenario. */
export function redactNames(stubs: Node[], standIns: ReadonlyMap<string, string>): ScalarEdit[] {
  return stubs
    .flatMap((stub) => MADE_FROM_THE_URL.map((key) => get(stub, key)))
    .flatMap((scalar) => (scalar?.kind === 'scalar' ? { scalar, splices: copiesIn(scalar.text, standIns) } : []))
    .filter(({ splices }) => splices.length > 0);
}
