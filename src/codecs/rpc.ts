import { matchesOf } from '../document/matches.js';
import type { MapNode, Node } from '../document/node.js';
import { get, items, textOf } from '../document/node.js';
import { groupRange } from './codec.js';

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
function boundVariables(query: string, variables: Node | undefined): [Node | undefined, string][] {
  const bindings = matchesOf(query, BINDING).filter(
    ([, argument = '', variable = '']) => CREDENTIAL.test(argument) && !CREDENTIAL.test(variable),
  );
  return bindings.map(([, argument = '', variable = '']) => [get(variables, variable), argument]);
}

/** Names for the arguments of a GraphQL or JSON-RPC call. */
export function argumentNames(call: MapNode): [Node | undefined, string][] {
  const query = textOf(get(call, 'query'));
  if (query !== undefined) return boundVariables(query, get(call, 'variables'));
  // Odoo wraps the call once more, with `args`.
  const parameters = items(get(call, 'params') ?? get(call, 'args'));
  const texts = parameters.map((node) => (node.kind === 'scalar' && node.type === 'string' ? node.text : undefined));
  const position = passwordPosition(textOf(get(call, 'method')) ?? '', texts);
  return position === undefined ? [] : [[parameters[position], 'password']];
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
