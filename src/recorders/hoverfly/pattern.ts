import { percentDecoded, splitUrl } from '../../codecs/url-text.js';
import { entries, get, items, type Node, textOf } from '../../document/node.js';
import type { Interaction } from '../../model/interaction.js';

import {
  type Asked,
  allOf,
  finds,
  matchesWhole,
  parameter,
  pathOf,
  type RequestPattern,
  type Test,
} from '../request-pattern.js';

const globAsPattern = (glob: string): string => glob.replace(/\W/g, (mark) => (mark === '*' ? '.*' : `\\${mark}`));

/** Each matcher of a field as its kind and text, in any schema. A plain value is a glob in a template. */
function matchersOf(field: Node | undefined): [kind: string, text: string][] {
  if (field?.kind === 'scalar') return field.type === 'null' ? [] : [['glob', field.text]];
  if (field?.kind === 'list')
    return items(field).map((each) => [textOf(get(each, 'matcher')) ?? 'exact', textOf(get(each, 'value')) ?? '']);
  return entries(field).flatMap(({ key, value }) =>
    matchersOf(value).map(([, text]): [string, string] => [key.text, text]),
  );
}

export function hoverflyPattern({ stored, patterns }: Interaction): RequestPattern {
  const { node } = stored.request;
  /** An exact value is left to the usual comparison where that has it, so that it can be a stand-in. */
  const testsOf = (field: Node | undefined, subject: (asked: Asked) => string | undefined, withExact = false): Test[] =>
    matchersOf(field).map(([kind, text]) => (asked) => {
      const value = subject(asked);
      if (value === undefined) return true;
      if (/^glob/i.test(kind)) return matchesWhole(globAsPattern(text), value);
      if (/^regex/i.test(kind)) return finds(text, value);
      return !withExact || !/^exact/i.test(kind) || value === text;
    });
  const tests = {
    URL: [
      ...testsOf(get(node, 'path'), (asked) => percentDecoded(pathOf(asked)), true),
      ...testsOf(get(node, 'destination'), ({ url }) => splitUrl(url).host || undefined, true),
    ],
    query: entries(get(node, 'query'))
      .filter(({ value }) => value.kind === 'list')
      .flatMap(({ key, value }) => testsOf(value, ({ url }) => parameter(splitUrl(url).query, key.text) ?? '')),
    body: testsOf(get(node, 'body'), ({ bytes }) => bytes.toString()),
  };
  const accepts = allOf(Object.entries(tests).flatMap(([part, some]) => (patterns.includes(part) ? some : [])));
  return { accepts, query: 'listed' };
}
