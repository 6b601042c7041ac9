import { matchesOf } from '../document/matches.js';
import type { MapNode, Node } from '../document/node.js';
import { get, items, textOf } from '../document/node.js';
import { type Facts, groupRange } from './codec.js';

const LOGIN_METHOD = /(?:^|[._])(?:log_?[io]n|sign_?in|auth(?:enticate)?|getUsersBlogs)(?:_?with_?password|_?user)?$/i;

/** Methods that take a site, a user and a password before their own parameters: WordPress's, and Odoo's. */
const PASSWORD_POSITIONS: [method: RegExp, position: number][] = [
  [/^wp\.getUsersBlogs$/, 1],
  [/^blogger\.(?!getUser)/, 3],
  [/^(?:wp|metaWeblog|mt)\.|^execute(?:_kw)?$/, 2],
];

/** A version, a language or an address that follows the password. */
const IS_SETTING = /^(?:.{0,3}|v?\d{1,2}(?:\.\d+)+|[a-z]{2}[_-][A-Z]{2}|\w+:\/\/.*)$/;

/** Which positional parameter of a remote call is a password. A parameter that is not text is undefined. */
function passwordPosition(method: string, parameters: (string | undefined)[]): number | undefined {
  const known = PASSWORD_POSITIONS.find(([pattern]) => pattern.test(method))?.[1];
  if (known !== undefined || !LOGIN_METHOD.test(method)) return known;
  // It follows the user, which may follow a database or a realm. Some services take a password alone.
  const last = parameters.slice(0, 3).findLastIndex((text) => text !== undefined && !IS_SETTING.test(text));
  return last > 0 || (last === 0 && parameters.length === 1) ? last : undefined;
}

const CREDENTIAL = /pass|pwd|secret|token|key$|credential|otp|^pin$/i;
const BINDING = /(?<![\w$])(\w+)\s*:\s*\$(\w+)/g;

/** A GraphQL variable goes by the name of the argument that it is bound to, where that says more than its own. */
export function bindingsIn(query: string): Map<string, string> {
  const bindings = matchesOf(query, BINDING).filter(
    ([, argument = '', variable = '']) => CREDENTIAL.test(argument) && !CREDENTIAL.test(variable),
  );
  return new Map(bindings.map(([, argument = '', variable = '']) => [variable, argument]));
}

export const boundVariables = (variables: Node, bindings: ReadonlyMap<string, string>): [Node, Facts][] =>
  [...bindings].flatMap(([variable, name]) => {
    const node = get(variables, variable);
    return node ? [[node, { name }]] : [];
  });

/** What a GraphQL or JSON-RPC call says of its arguments. */
export function argumentFacts(call: MapNode): [Node | undefined, Facts][] {
  const query = textOf(get(call, 'query'));
  if (query !== undefined) {
    const [variables, bindings] = [get(call, 'variables'), bindingsIn(query)];
    if (!variables || bindings.size === 0) return [];
    return variables.kind === 'scalar' ? [[variables, { bindings }]] : boundVariables(variables, bindings);
  }
  // Odoo wraps the call once more, with `args`.
  const parameters = items(get(call, 'params') ?? get(call, 'args'));
  const texts = parameters.map((node) => (node.kind === 'scalar' && node.type === 'string' ? node.text : undefined));
  const position = passwordPosition(textOf(get(call, 'method')) ?? '', texts);
  return position === undefined ? [] : [[parameters[position], { name: 'password' }]];
}

/** Where the password of an XML-RPC call starts, if it has one. */
export function xmlRpcPasswordAt(text: string): number | undefined {
  const method = /<methodName>\s*([\w.:/-]+)\s*<\/methodName>/.exec(text.slice(0, 500))?.[1];
  const parameters = method ? matchesOf(text, /<param>\s*<value>(?:\s*<string>)?([^<]*)(<\/)?/dg) : [];
  const position = passwordPosition(
    method ?? '',
    parameters.map(([, value, closing]) => closing && value),
  );
  const parameter = position === undefined ? undefined : parameters[position];
  return parameter && groupRange(parameter, 1)?.start;
}
