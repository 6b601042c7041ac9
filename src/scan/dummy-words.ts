/**
 * A `fake` word says outright that a value is not real, and a `marker` suggests it. A `noun` names a credential, which
 * a real one has no need to do. A `filler` proves nothing either way, and `plain` is any other word.
 */
export type WordKind = 'fake' | 'marker' | 'noun' | 'filler' | 'plain';

const VOCABULARY: Record<Exclude<WordKind, 'plain'>, string> = {
  fake: `fake faked dummy mock mocked stub stubbed bogus invalid incorrect example sample fixture placeholder
    nonexistent changeme foobar`,
  marker: `test tests testing tester my your some any not no bad wrong valid expired revoked unknown unused demo spec
    foo bar baz qux hoge fuga piyo blah whatever something anything nothing random vcr cassette replay recorded playback pytest rspec
    unittest lorem ipsum hello empty missing none deleted changed replaced obscured anonymized anonymised`,
  noun: `key keys apikey token tokens secret secrets password passwd pass pwd passphrase credential credentials creds
    bearer auth authorization signature jwt cookie session s3cr3t s3cret passw0rd t0k3n t0ken`,
  filler: `a an the this that is it me of for to in be do use used only just very super top so really real new old
    other another first second one two three api app access refresh client consumer user username admin account service
    private oauth id value string here goes set needed change long strong secure good correct right default
    local dev unit integration webhook signing shared master db database world please with`,
};

const KINDS = new Map(
  Object.entries(VOCABULARY).flatMap(([kind, words]) =>
    words.split(/\s+/).map((word): [string, WordKind] => [word, kind as WordKind]),
  ),
);
const LONGEST_WORD = 14;

const ONSET = '(?:[bcfgps]l|[bcdfgptw]r|[cgpstw]h|s[ckmnptw]|s[cpt]r|[cpt]hr|sch|[dt]w|kn|s?qu|[b-df-hj-np-tv-z])';
const VOWELS = '(?:[aeiouy]|a[iuy]|e[aeiouy]|i[aeou]|o[aeiouy]|u[aeio])';
const CODA = '(?:[lnr][cdgkpst]|[lr][bflmnv]|[cgprst]h|[cfpsx]t|[nrt]ch|ght|ck|m[bp]|s[kp]|ff|[bcdfgk-npr-tvwxz])s?';
const SYLLABLES = new RegExp(`^${ONSET}?${VOWELS}(?:(?:${CODA}${ONSET}?|${ONSET})${VOWELS}){0,4}(?:${CODA})?$`);

/** Whether lower-case letters are spelt as an English word or a brand could be. */
export const isPronounceable = (letters: string): boolean =>
  letters.length >= 3 && letters.length <= LONGEST_WORD && SYLLABLES.test(letters);

/** For each length of the text's start that is all known words, their kinds. Longer words are preferred. */
function knownStarts(letters: string): Map<number, WordKind[]> {
  const starts = new Map<number, WordKind[]>([[0, []]]);
  for (const [start, kinds] of starts) {
    for (let end = Math.min(letters.length, start + LONGEST_WORD); end > start; end--) {
      const kind = KINDS.get(letters.slice(start, end));
      if (kind && !starts.has(end)) starts.set(end, [...kinds, kind]);
    }
  }
  return starts;
}

/** One plain word between known ones, as in `testacmetoken`. A short word alone would find `key` in `monkey`. */
function withOnePlainWord(letters: string, starts: Map<number, WordKind[]>): WordKind[] | undefined {
  for (const [start, before] of [...starts].sort(([a], [b]) => b - a)) {
    for (let end = start + 3; end <= Math.min(letters.length, start + 9); end++) {
      if (!isPronounceable(letters.slice(start, end))) continue;
      const rest = letters.slice(end);
      const after = knownStarts(rest).get(rest.length);
      const isSure = (start >= 4 && KINDS.has(letters.slice(0, start))) || (rest.length >= 5 && KINDS.has(rest));
      const isFramed = before.includes('marker') && after?.includes('noun');
      if (after && (isSure || isFramed)) return [...before, 'plain', ...after];
    }
  }
  return undefined;
}

/** The words in lower-case letters, which may be run together, as in `notarealkey`. Nothing if they are not words. */
export function wordsIn(letters: string): WordKind[] | undefined {
  const starts = knownStarts(letters);
  return (
    starts.get(letters.length) ??
    withOnePlainWord(letters, starts) ??
    (isPronounceable(letters) ? ['plain'] : undefined)
  );
}
