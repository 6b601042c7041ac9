import { CassetteError } from '../../document/errors.js';
import type { Cassette } from '../../model/cassette.js';

/** VCR.py's matchers, and gRPC's name for headers. */
export const MATCHERS = [
  'method',
  'scheme',
  'host',
  'port',
  'path',
  'query',
  'uri',
  'headers',
  'body',
  'raw_body',
  'metadata',
] as const;
export type Matcher = (typeof MATCHERS)[number];

export const DEFAULT_MATCHERS: Matcher[] = ['method', 'scheme', 'host', 'port', 'path', 'query'];

/** Reel's ways of comparing request bodies. */
export const MATCH_MODES = ['exact', 'normalized', 'ignore-fields', 'fuzzy'] as const;
export type MatchMode = (typeof MATCH_MODES)[number];

export interface BodyMatch {
  mode: MatchMode | undefined;
  /** Top-level fields that `ignore-fields` leaves out. */
  fields: string[];
  /** The share of words that two prompts need in common under `fuzzy`. */
  leastSimilarity: number;
}

export function parseMatchers(list: string): Matcher[] {
  return list.split(',').map((given) => {
    const name = given.trim();
    const matcher = MATCHERS.find((each) => each === (name === 'url' ? 'uri' : name));
    if (!matcher) throw new CassetteError(`--match-on takes a list of these, with commas: ${MATCHERS.join(', ')}`);
    return matcher;
  });
}

const REEL_THRESHOLD = 0.85;

/** Reel's threshold is a cosine of embeddings. Shared words fall off faster: its default comes to about a half. */
const toShareOfWords = (threshold: number): number => threshold ** 4;

/** The mode that was asked for, or else the one in the first Reel `_meta` line among the cassettes. */
export function bodyMatchOf(asked: MatchMode | undefined, cassettes: Cassette[]): BodyMatch {
  const stored = cassettes.map(({ recorder, document }) => recorder.storedMatch?.(document)).find(Boolean);
  const mode = asked ?? MATCH_MODES.find((each) => each === stored?.mode);
  if (stored && !mode)
    throw new CassetteError(`the match mode in _meta is none of ${MATCH_MODES.join(', ')}; pass --match`);

  return {
    mode,
    fields: stored?.ignoredFields ?? [],
    leastSimilarity: toShareOfWords(stored?.threshold ?? REEL_THRESHOLD),
  };
}
