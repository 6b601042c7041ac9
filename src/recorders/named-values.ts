import { decodedPairs, type UrlPieces } from '../codecs/url-text.js';
import { entries, get, items, type Node, textOf } from '../document/node.js';
import type { Header } from '../model/reading.js';
import type { NodeHint } from '../model/stored.js';

/** A header, parameter or form field of a request, without what its recorder wraps it in. */
export type NamedValue = [name: string, value: Node];

const PARTS = { header: 'headers', query: 'query', form: 'body' };

/** Gives each value the name and the pointer that it has in every format. */
export const namedHints = (values: NamedValue[], role: keyof typeof PARTS): NodeHint[] =>
  values.map(([name, value]) => [
    value,
    { name, role, path: ['request', PARTS[role], role === 'header' ? name.toLowerCase() : name] },
  ]);

/** The members of a map, in which a list is a name that is repeated. */
export const membersOf = (map: Node | undefined): NamedValue[] =>
  entries(map).flatMap(({ key, value }) =>
    (value.kind === 'list' ? value.items : [value]).map((each): NamedValue => [key.text, each]),
  );

/** The values of a list of `{key, value}` or `{name, value}`. */
export const listedValues = (list: Node | undefined): NamedValue[] =>
  items(list).flatMap((item): NamedValue[] => {
    const [name, value] = [textOf(get(item, 'key') ?? get(item, 'name')), get(item, 'value')];
    return name !== undefined && value ? [[name, value]] : [];
  });

export const textsOf = (values: NamedValue[]): Header[] =>
  values.flatMap(([name, value]): Header[] => (value.kind === 'scalar' ? [[name, textOf(value) ?? '']] : []));

/** For a query that is stored apart from the path: the text that each value has in this URL. */
export function spellQuery(values: NamedValue[], { query }: UrlPieces): [Node, string][] {
  const unused = decodedPairs(query);
  return values.flatMap(([name, value]): [Node, string][] => {
    const at = unused.findIndex((pair) => pair[0] === name);
    return at < 0 ? [] : unused.splice(at, 1).map(([, text]) => [value, text]);
  });
}

/** A value that a JSONPath or an XPath is compared with goes by the name of the field that it selects. */
export function selectedHint(selector: Node | undefined, value: Node | undefined): NodeHint[] {
  const name = textOf(selector)
    ?.replace(/\/text\(\)$/, '')
    .match(/[\w-]+/g)
    ?.at(-1);
  return name ? [[value, { name, role: 'field' }]] : [];
}
