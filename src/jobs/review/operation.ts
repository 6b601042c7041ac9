import { asList, stringAt, type Tree, type TreeMap, valueAt } from '../../document/exact-value.js';

/** What a request does, where its body and not its URL says so. */
export interface Operation {
  protocol: 'graphql' | 'json-rpc' | 'frankly';
  name: string;
  /** What it acts on. This is shown, but may differ between two requests that are paired. */
  subject?: string | undefined;
}

const LONGEST_SEARCHED = 20_000;

function graphql(call: Tree, path: string): Operation | undefined {
  const query = (stringAt(call, 'query') ?? '').slice(0, LONGEST_SEARCHED).replace(/#.*/g, '');
  const given = stringAt(call, 'operationName');
  const isQuery = /^\s*(?:(?:query|mutation|subscription|fragment)\b[^{]*)?\{\s*\w/.test(query);
  if (!isQuery && !(given && (valueAt(call, 'extensions') || /graphql|gql/i.test(path)))) return undefined;
  const declared = /(?:^|\})\s*(?:query|mutation|subscription)\s+(\w+)/.exec(query)?.[1];
  return { protocol: 'graphql', name: given ?? declared ?? /\{\s*(\w+)/.exec(query)?.[1] ?? 'query' };
}

function jsonRpc(call: Tree): Operation | undefined {
  const method = stringAt(call, 'method');
  const isCall = valueAt(call, 'jsonrpc') ?? (valueAt(call, 'params') && valueAt(call, 'id') !== undefined);
  // The Model Context Protocol has one method for every tool.
  const tool = method === 'tools/call' ? stringAt(call, 'params', 'name') : undefined;
  return method && isCall ? { protocol: 'json-rpc', name: tool ? `${method} ${tool}` : method } : undefined;
}

function frankly(call: Tree, path: string): Operation | undefined {
  const [subject, name] = [stringAt(call, 'query'), stringAt(call, 'operation', 'method_name')];
  return /\/map\/?$/.test(path) && (name ?? subject)
    ? { protocol: 'frankly', name: name ?? 'query', subject }
    : undefined;
}

/** A batch is named by all its calls. */
export function operationOf(decoded: TreeMap, path: string): Operation | undefined {
  const calls = asList(valueAt(decoded, 'request', 'body') ?? valueAt(decoded, 'request', 'query'));
  const found = calls.flatMap((call) => graphql(call, path) ?? jsonRpc(call) ?? frankly(call, path) ?? []);
  return found[0] && { ...found[0], name: [...new Set(found.map(({ name }) => name))].join(', ') };
}
