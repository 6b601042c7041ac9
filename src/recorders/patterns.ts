import { decodedPairs, percentDecoded, requestTarget, splitUrl } from '../codecs/url-text.js';
import { entries, get, has, items, type Node, textOf } from '../document/node.js';
import type { Interaction } from '../model/interaction.js';
import type { Recorder } from '../model/recorder.js';
import { isTrue, pairsOf } from '../model/stored-values.js';
import { exvcr } from './exvcr/index.js';
import { httpmock } from './httpmock/index.js';
import { nodeReplay } from './node-replay/index.js';
import { wiremock } from './wiremock/index.js';

interface Asked {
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

type Test = (request: Asked) => boolean;

const allOf = (tests: Test[]): Test | undefined =>
  tests.length > 0 ? (request) => tests.every((test) => test(request)) : undefined;

/** The expressions are Java's, Rust's or Elixir's. One that JavaScript cannot read matches nothing. */
function finds(source: string, text: string, flags = ''): boolean {
  const [, inline = '', rest = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source) ?? [];
  try {
    return new RegExp(rest, [...new Set(inline + flags)].join('')).test(text);
  } catch {
    return false;
  }
}

const matchesWhole = (source: string, text: string): boolean =>
  finds(source.replace(/^(\(\?[ims]+\))?(.*)$/s, '$1^(?:$2)$'), text, 's');

const pathOf = ({ url }: Asked): string => splitUrl(url).path || '/';

const parameter = (query: string | undefined, name: string): string | undefined =>
  decodedPairs(query).find(([each]) => each === name)?.[1];

function passesWiremock(matcher: Node, value: string | undefined): boolean {
  if (has(matcher, 'absent')) return (value === undefined) === isTrue(get(matcher, 'absent'));
  return entries(matcher).every(({ key: { text: name }, value: operand }) => {
    const text = textOf(operand) ?? '';
    if (name === 'and') return items(operand).every((each) => passesWiremock(each, value));
    if (name === 'or') return items(operand).some((each) => passesWiremock(each, value));
    if (name === 'not') return !passesWiremock(operand, value);
    if (name === 'doesNotContain') return !value?.includes(text);
    if (name === 'doesNotMatch') return value === undefined || !matchesWhole(text, value);
    if (value === undefined) return false;
    if (name === 'contains') return value.includes(text);
    if (name === 'equalTo')
      return has(matcher, 'caseInsensitive') ? value.toLowerCase() === text.toLowerCase() : value === text;
    return name !== 'matches' || matchesWhole(text, value);
  });
}

const templateAsPattern = (template: string): string =>
  template.replace(/\{[^}]*\}|[^\w/]/g, (piece) => (piece.length > 1 ? '[^/]+' : `\\${piece}`));

function wiremockPattern({ stored: { request }, patterns }: Interaction): RequestPattern {
  const [url, path, template] = ['urlPattern', 'urlPathPattern', 'urlPathTemplate'].map((key) =>
    textOf(get(request.node, key)),
  );
  const pathPattern = path ?? (template && templateAsPattern(template));
  const tests: Test[] = [];
  if (url) tests.push((asked) => matchesWhole(url, requestTarget(asked.url)));
  if (pathPattern) tests.push((asked) => matchesWhole(pathPattern, pathOf(asked)));
  // An exact value is compared like any recorded one, so that it can be a stand-in.
  const loose = (key: string) => entries(get(request.node, key)).filter(({ value }) => !has(value, 'equalTo'));
  for (const { key, value } of loose('queryParameters'))
    tests.push((asked) => passesWiremock(value, parameter(splitUrl(asked.url).query, key.text)));
  for (const { key, value } of loose('formParameters'))
    tests.push(({ bytes }) => passesWiremock(value, parameter(bytes.toString(), key.text)));
  for (const pattern of patterns.includes('body') ? items(get(request.node, 'bodyPatterns')) : [])
    tests.push(({ bytes }) => passesWiremock(pattern, bytes.toString()));
  return {
    accepts: allOf(tests),
    keepsOrigin: true,
    query: url ? 'none' : has(request.node, 'url') ? undefined : 'listed',
  };
}

const HTTPMOCK_TESTS: Record<string, (value: string, operand: string) => boolean> = {
  contains: (value, operand) => value.includes(operand),
  includes: (value, operand) => value.includes(operand),
  excludes: (value, operand) => !value.includes(operand),
  prefix: (value, operand) => value.startsWith(operand),
  suffix: (value, operand) => value.endsWith(operand),
  not: (value, operand) => value !== operand,
  matches: (value, operand) => finds(operand, value),
};

function httpmockPattern({ stored: { request } }: Interaction): RequestPattern {
  const tests = entries(request.node).flatMap(({ key, value }): Test[] => {
    const [, part, name = ''] = /^(path|body|query_param)_([a-z]+)$/.exec(key.text) ?? [];
    const operands = [value, ...items(value)].flatMap((node) => textOf(node) || []);
    const test = Object.hasOwn(HTTPMOCK_TESTS, name) ? HTTPMOCK_TESTS[name] : undefined;
    if (part === 'query_param') {
      const sent = ({ url }: Asked, each: string): string | undefined => parameter(splitUrl(url).query, each);
      if (test)
        return pairsOf(value).map(
          ([each, operand]) =>
            (asked) =>
              test(sent(asked, each) ?? '', operand),
        );
      const names = /^(?:exists|missing)$/.test(name) ? operands : [];
      return names.map((each) => (asked) => (sent(asked, each) !== undefined) === (name === 'exists'));
    }
    const subject = (asked: Asked): string =>
      part === 'path' ? percentDecoded(pathOf(asked)) : asked.bytes.toString();
    return test ? operands.map((operand) => (asked) => test(subject(asked), operand)) : [];
  });
  return { accepts: allOf(tests), keepsOrigin: true, query: 'listed' };
}

/** ExVCR writes `~r/PATTERN/`, and node-replay `/PATTERN/FLAGS`, after `REGEXP` in a body. */
function expressionPattern({ url, patterns, request }: Interaction): RequestPattern {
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

const READERS = new Map<Recorder, (interaction: Interaction) => RequestPattern>([
  [wiremock, wiremockPattern],
  [httpmock, httpmockPattern],
  [exvcr, expressionPattern],
  [nodeReplay, expressionPattern],
]);

/** Nothing for a recorder that stores only values. */
export const requestPatternOf = (recorder: Recorder, interaction: Interaction): RequestPattern | undefined =>
  READERS.get(recorder)?.(interaction);
