import { requestTarget, splitUrl } from '../../codecs/url-text.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import { isTrue } from '../../model/stored-values.js';
import { allOf, matchesWhole, parameter, pathOf, type RequestPattern, type Test } from '../request-pattern.js';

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

export function wiremockPattern({ stored: { request }, patterns }: Interaction): RequestPattern {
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
