import { posix, relative, sep } from 'node:path';
import { groupBy } from '../../document/group.js';
import { type Input, load } from '../../io/input.js';
import { discover } from '../discover.js';

/** Where recorders put their files by default, so that cassettes recorded later are covered too. */
const USUAL_PATTERNS = [
  '*.har',
  '*.cassette',
  '*.httprr',
  '*.httprr.gz',
  '*.fr.json',
  '**/cassettes/**',
  '**/vcr_cassettes/**',
];

const IN_USUAL_PLACE = /\.(?:har|cassette|httprr|httprr\.gz|fr\.json)$|(?:^|\/)(?:vcr_)?cassettes\//;

/** A pattern cannot hold white space as it is, but `?` matches it. */
const literal = (path: string): string => path.replace(/[\\*?[]/g, '\\$&').replace(/[ \t\r\n]/g, '?');

/** A file that cannot be read is left to git's own diff. */
const isCassette = (input: Input): Promise<boolean> => load(input).then(Boolean, () => false);

/** Attribute patterns for a repository's cassettes: a whole folder's files of one type, unless others are among them. */
export async function cassettePatterns(top: string): Promise<string[]> {
  const files: { path: string; isCassette: boolean }[] = [];
  for (const input of discover([top], true)) {
    const path = relative(top, input.file).split(sep).join('/');
    if (!IN_USUAL_PLACE.test(path)) files.push({ path: `/${path}`, isCassette: await isCassette(input) });
  }
  const byKind = groupBy(files, ({ path }) =>
    posix.join(literal(posix.dirname(path)), `*${literal(posix.extname(path))}`),
  );
  const found = [...byKind].flatMap(([pattern, group]) => {
    const cassettes = group.filter((file) => file.isCassette);
    const isUniform = cassettes.length === group.length && !pattern.endsWith('*');
    return isUniform ? [pattern] : cassettes.map(({ path }) => literal(path));
  });
  return [...USUAL_PATTERNS, ...found];
}
