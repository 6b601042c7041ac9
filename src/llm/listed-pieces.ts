import type { Value } from '../codecs/layers.js';
import { groupBy } from '../document/group.js';
import type { Channel } from './delta-streams.js';

/** The chosen tokens of OpenAI's and Gemini's log probabilities, and Anthropic's blocks, which citations cut apart. */
const LISTED =
  /^(.*(?:logprobs(?:\/content|\/refusal|\/tokens)?|chosenCandidates))\/\d+(?:\/token)?$|^((?:.*\/)?content)\/\d+\/text$/;

const mayBeListed = ({ part: { name, role } }: Value): boolean =>
  role !== 'key' && (name === 'token' || name === 'tokens' || name === 'text');

/** The texts that one JSON document holds as a list of pieces. */
export function listedChannels(values: Value[]): Channel[] {
  const candidates = values.filter(mayBeListed);
  if (candidates.length < 2) return [];
  const byList = groupBy(candidates, ({ part }) => {
    const path = part.path?.join('/') ?? '';
    const [, tokens, blocks] = (!path.includes('top_logprobs') && LISTED.exec(path)) || [];
    return tokens ?? blocks;
  });
  return [...byList].flatMap(([list, pieces]) =>
    list && pieces.length > 1 ? { pieces, isSure: /logprobs|chosenCandidates/.test(list) } : [],
  );
}
