import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import { entries, items, textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import { pairsOf } from '../../model/pairs.js';
import { type Asked, allOf, finds, parameter, pathOf, type RequestPattern, type Test } from '../request-pattern.js';

const HTTPMOCK_TESTS: Record<string, (value: string, operand: string) => boolean> = {
  contains: (value, operand) => value.includes(operand),
  includes: (value, operand) => value.includes(operand),
  excludes: (value, operand) => !value.includes(operand),
  prefix: (value, operand) => value.startsWith(operand),
  suffix: (value, operand) => value.endsWith(operand),
  not: (value, operand) => value !== operand,
  matches: (value, operand) => finds(operand, value),
};

export function httpmockPattern({ stored: { request } }: Interaction): RequestPattern {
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
