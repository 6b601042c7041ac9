import { decodedPairs, requestTarget, splitUrl } from '../codecs/url-text.js';
import type { Interaction } from '../model/interaction.js';

export interface Asked {
  url: string;
  bytes: Buffer;
}

/** What a stub asks of a request beside its exact values. A condition that is not understood accepts anything. */
export interface RequestPattern {
  accepts?: ((request: Asked) => boolean) | undefined;
  /** `listed`: parameters that it does not name may come too. `none`: the query is a part of the URL's pattern. */
  query?: 'listed' | 'none' | undefined;
  /** The pattern is for the path alone. */
  keepsOrigin?: boolean;
}

export type Test = (request: Asked) => boolean;

export const allOf = (tests: Test[]): Test | undefined =>
  tests.length > 0 ? (request) => tests.every((test) => test(request)) : undefined;

/** The expressions come from other languages. One that JavaScript cannot read matches nothing. */
export function finds(source: string, text: string, flags = ''): boolean {
  const [, inline = '', rest = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source) ?? [];
  try {
    return new RegExp(rest, [...new Set(inline + flags)].join('')).test(text);
  } catch {
    return false;
  }
}

export const matchesWhole = (source: string, text: string): boolean =>
  finds(source.replace(/^(\(\?[ims]+\))?(.*)$/s, '$1^(?:$2)$'), text, 's');

export const pathOf = ({ url }: Asked): string => splitUrl(url).path || '/';

export const parameter = (query: string | undefined, name: string): string | undefined =>
  decodedPairs(query).find(([each]) => each === name)?.[1];

/** ExVCR writes `~r/PATTERN/`, and node-replay `/PATTERN/FLAGS`, after `REGEXP` in a body. */
export function expressionPattern({ url, patterns, request }: Interaction): RequestPattern {
  const test = (literal: string, subjects: (asked: Asked) => string[]): Test => {
    const [, source = '', flags = ''] = /^(?:~r|REGEXP\s+)?\/(.*)\/([ims]*)g?\s*$/s.exec(literal) ?? [];
    // A request that names no host is judged by the rest of the pattern.
    const withoutOrigin = source.replace(/^\^?https?\??:(?:\\?\/){2}[^/]*?(?=\\?\/|$)/, '^');
    return (asked) =>
      subjects(asked).some((subject) => finds(subject.startsWith('/') ? withoutOrigin : source, subject, flags));
  };
  const tests: Test[] = [];
  if (patterns.includes('URL')) tests.push(test(url, (asked) => [asked.url, requestTarget(asked.url)]));
  if (patterns.includes('body'))
    tests.push(test(request.payload().bytes.toString(), ({ bytes }) => [bytes.toString()]));
  return { accepts: allOf(tests), query: patterns.includes('URL') ? 'none' : undefined };
}
