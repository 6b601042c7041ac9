import { asList, at, isMap, type Tree, type TreeMap, textAt } from '../../document/value.js';

/** What a request does, where its body and not its URL says so. */
export interface Operation {
  protocol: 'graphql' | 'json-rpc' | 'frankly';
  name: string;
  /** What it acts on. This is shown, but may differ between two requests that are paired. */
  subject?: string | undefined;
}

const LONGEST_SEARCHED = 20_000;

function graphql(call: Tree, path: string): Operation | undefined {
  const query = (textAt(call, 'query') ?? '').slice(0, LONGEST_SEARCHED).replace(/#.*/g, '');
  const given = textAt(call, 'operationName');
  const isQuery = /^\s*(?:(?:query|mutation|subscription|fragment)\b[^{]*)?\{\s*\w/.test(query);
  if (!isQuery && !(given && (at(call, 'extensions') || /graphql|gql/i.test(path)))) return undefined;
  const declared = /(?:^|\})\s*(?:query|mutation|subscription)\s+(\w+)/.exec(query)?.[1];
  return { protocol: 'graphql', name: given ?? declared ?? /\{\s*(\w+)/.exec(query)?.[1] ?? 'query' };
}

function jsonRpc(call: Tree): Operation | undefined {
  const method = textAt(call, 'method');
  const isCall = at(call, 'jsonrpc') ?? (at(call, 'params') && isMap(call) && call.id !== undefined);
  // The Model Context Protocol has one method for every tool.
  const tool = method === 'tools/call' ? textAt(call, 'params.name') : undefined;
  return method && isCall ? { protocol: 'json-rpc', name: tool ? `${method} ${tool}` : method } : undefined;
}

function frankly(call: Tree, path: string): Operation | undefined {
  const [subject, name] = [textAt(call, 'query'), textAt(call, 'operation.method_name')];
  return /\/map\/?$/.test(path) && (name ?? subject)
    ? { protocol: 'frankly', name: name ?? 'query', subject }
    : undefined;
}

/** A batch is named by all its calls. */
export function operationOf(decoded: TreeMap, path: string): Operation | undefined {
  const calls = asList(at(decoded, 'request.body') ?? at(decoded, 'request.query'));
  const found = calls.flatMap((call) => graphql(call, path) ?? jsonRpc(call) ?? frankly(call, path) ?? []);
  return found[0] && { ...found[0], name: [...new Set(found.map(({ name }) => name))].join(', ') };
}
