import { digestsOf } from './digests.js';

/** One form of a body, before and after the edits. */
export type Change = [before: Buffer, after: Buffer];

const LENGTH_HEADER = /(?:^|-)content-?length$/i;
const DIGEST_HEADER = /md5|sha-?(?:1|256|384|512)|crc(?:32|64)|digest|etag|checksum|hash/i;

/** New digests by the old ones that they replaced. */
export type Renamed = Map<string, string>;

export function repairedLength(text: string, changes: Change[]): string | undefined {
  // PHP's curl gives sizes as floats.
  const [, digits, fraction = ''] = /^(\d+)(\.0+)?$/.exec(text.trim()) ?? [];
  const change = changes.find(([before]) => String(before.length) === digits);
  return change && change[1].length + fraction;
}

/** Only a range that covered the whole body can still be true. */
function repairedRange(text: string, changes: Change[]): string | undefined {
  const whole = ({ length }: Buffer): string => `bytes 0-${length - 1}/${length}`;
  const change = changes.find(([before]) => whole(before) === text);
  return change && whole(change[1]);
}

/** Returns a function that gives a header's text with each true digest of the body brought up to date. */
export function digestRepairer(changes: Change[], renamed: Renamed): (name: string, text: string) => string {
  let digests: [before: string, after: string][] | undefined;
  return (name, text) => {
    if (!DIGEST_HEADER.test(name)) return text;
    digests ??= changes.flatMap(([before, after]) => {
      const fresh = digestsOf(after);
      return digestsOf(before).map((digest, index): [string, string] => [digest, fresh[index] ?? digest]);
    });
    return digests.reduce((header, [before, after]) => {
      if (before.length < 6 || !header.includes(before)) return header;
      renamed.set(before, after);
      return header.replace(before, after);
    }, text);
  };
}

/** Returns a function that gives a header's new value, if the old one measured the body truly. */
export function headerRepairer(
  changes: Change[],
  renamed: Renamed,
): (name: string, text: string) => string | undefined {
  const repairedDigest = digestRepairer(changes, renamed);
  return (name, text) => {
    if (LENGTH_HEADER.test(name)) return repairedLength(text, changes);
    return /^content-range$/i.test(name) ? repairedRange(text, changes) : repairedDigest(name, text);
  };
}
