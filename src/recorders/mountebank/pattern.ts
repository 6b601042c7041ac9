import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';
import { isTrue } from '../../model/stored-values.js';
import { type Asked, finds, parameter, pathOf, type RequestPattern } from '../request-pattern.js';

const OPERATORS = new Map<string, (value: string, operand: string) => boolean>([
  ['equals', (value, operand) => value === operand],
  ['deepEquals', (value, operand) => value === operand],
  ['contains', (value, operand) => value.includes(operand)],
  ['startsWith', (value, operand) => value.startsWith(operand)],
  ['endsWith', (value, operand) => value.endsWith(operand)],
  ['exists', (value, operand) => (value !== '') === (operand === 'true')],
]);

/** Each operand that is a text, with what the request has there. Nothing for a field that is not understood. */
function operandsOf(field: string, operand: Node, asked: Asked): [Node, string | undefined][] {
  if (field === 'query')
    return entries(operand).map(({ key, value }) => [value, parameter(splitUrl(asked.url).query, key.text) ?? '']);
  return [
    [operand, field === 'path' ? percentDecoded(pathOf(asked)) : field === 'body' ? asked.bytes.toString() : undefined],
  ];
}

/**
 * Gives nothing where it cannot tell. An exact value that is required is left to the usual comparison, so that it can
 * be a stand-in.
 */
function verdicts(predicate: Node | undefined, asked: Asked, isRequired: boolean): (boolean | undefined)[] {
  if (predicate?.kind === 'list') return items(predicate).flatMap((each) => verdicts(each, asked, isRequired));
  if (['jsonpath', 'xpath'].some((key) => has(predicate, key)) || textOf(get(predicate, 'except'))) return [undefined];
  const isCaseSensitive = isTrue(get(predicate, 'caseSensitive'));
  const cased = (text: string): string => (isCaseSensitive ? text : text.toLowerCase());
  return entries(predicate).flatMap(({ key: { text: name }, value: fields }) => {
    if (name === 'and') return verdicts(fields, asked, isRequired);
    if (name === 'or') return items(fields).some((each) => !verdicts(each, asked, false).includes(false)) && undefined;
    if (name === 'not') return verdicts(fields, asked, false).every(Boolean) ? false : undefined;
    if (isRequired && /equals$/i.test(name)) return [];
    return entries(fields)
      .flatMap(({ key, value }) => operandsOf(key.text, value, asked))
      .map(([operand, value]) => {
        if (operand.kind !== 'scalar' || value === undefined) return undefined;
        if (name === 'matches') return finds(operand.text, value, isCaseSensitive ? '' : 'i');
        return OPERATORS.get(name)?.(cased(value), cased(operand.text));
      });
  });
}

export function mountebankPattern({ stored: { request }, patterns }: Interaction): RequestPattern {
  const hasWholeQuery = items(request.node).some((predicate) => has(get(predicate, 'deepEquals'), 'query'));
  const hasPatterns = patterns.some((part) => part !== 'method' && part !== 'headers');
  return {
    accepts: hasPatterns ? (asked) => !verdicts(request.node, asked, true).includes(false) : undefined,
    query: hasWholeQuery ? undefined : 'listed',
  };
}
