import { CassetteError, safeMessage } from '../document/errors.js';
import { ExactNumber } from '../document/json-text.js';
import { toNumber } from '../document/value.js';
import { diffRecordings } from '../jobs/diff/diff.js';
import type { DiffResult } from '../jobs/diff/summary.js';
import { diffTally } from '../jobs/diff/summary.js';
import type { Recorded } from '../jobs/review/entry.js';
import type { Content, ContentOptions } from './content.js';
import { openContent, projectFor } from './content.js';
import type { ComparisonOptions } from './diff.js';
import { diffSettings } from './diff.js';
import { scannerFor, whyNoTraffic } from './review.js';

export interface DiffCassettesOptions extends ComparisonOptions, ContentOptions {}

/** JavaScript would round a 20-digit id, and two that differ would then read alike. */
function plainNumbers(_key: string, value: unknown): unknown {
  const number = value instanceof ExactNumber ? toNumber(value.text) : value;
  return number instanceof ExactNumber ? number.text : number;
}

/**
 * Compares two cassettes of any two formats, with secrets masked. The result is what `diff --format json` prints,
 * except that a number too long for JavaScript is a string. Throws a `CassetteError` if a side cannot be read.
 */
export async function diffCassettes(
  before: Content,
  after: Content,
  options: DiffCassettesOptions = {},
): Promise<DiffResult> {
  const project = projectFor(options);
  function open(file: string, content: Content): Recorded[] {
    try {
      const cassette = openContent(content, options);
      const problem = whyNoTraffic(cassette);
      if (problem) throw new CassetteError(problem);
      return [{ file, cassette, plan: project.plan, scan: () => scannerFor([cassette], project)(cassette) }];
    } catch (error) {
      throw new CassetteError(`${file}: ${safeMessage(error)}`);
    }
  }
  const settings = await diffSettings(options, project);
  const tally = diffTally(settings);
  tally.add('before', 'after', diffRecordings(open('before', before), open('after', after), settings));
  return JSON.parse(JSON.stringify(tally.result(), plainNumbers));
}
