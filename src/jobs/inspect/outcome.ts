import { asList, isMap, mapAt, stringAt, type Tree, valueAt } from '../../document/exact-value.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { Entry } from '../review/entry.js';

/** The answers in a response: its body, those of a batch, a stream's events or a socket's messages. */
function answersOf({ decoded }: Entry): Tree[] {
  const response = mapAt(decoded, 'response');
  const received = asList(decoded.frames).flatMap((frame) => valueAt(frame, 'received') ?? []);
  return [...asList(response.body ?? response.events), ...received];
}

function failureInBody({ operation, address, llm }: Entry, answer: Tree): string | undefined {
  if (stringAt(answer, 'outcome') === 'ERROR') return 'Frankly error';
  const isGraphql = operation?.protocol === 'graphql' || /graphql/i.test(address.path);
  if (isGraphql && asList(valueAt(answer, 'errors') ?? undefined).length > 0) return 'GraphQL error';
  if (!valueAt(answer, 'error')) return undefined;
  if (operation?.protocol === 'json-rpc' || valueAt(answer, 'jsonrpc')) return 'JSON-RPC error';
  return llm ? 'LLM error' : undefined;
}

/** gRPC-Web, and gRPC as an HTTP recorder sees it, keep the code in a header or a trailer. */
function grpcFailure({ decoded }: Entry): string | undefined {
  const response = mapAt(decoded, 'response');
  const code =
    stringAt(response, 'trailers', 'grpc-status') ??
    stringAt(response, 'headers', 'grpc-status') ??
    /^grpc-status: ?(\d+)/im.exec(String(asList(response.body).findLast((frame) => typeof frame === 'string')))?.[1];
  return code && code !== '0' ? `gRPC ${GRPC_CODES[Number(code)] ?? 'error'}` : undefined;
}

/** Why the interaction counts as an error, if it does. */
export function failureOf(entry: Entry): string | undefined {
  const { interaction, status } = entry;
  if (interaction.error !== undefined) return 'no response';
  if (interaction.protocol === 'grpc') return status === 'OK' || status === undefined ? undefined : `gRPC ${status}`;
  if (typeof status === 'number' && status >= 400) return `HTTP ${status}`;
  return (
    grpcFailure(entry) ??
    answersOf(entry)
      .map((answer) => failureInBody(entry, answer))
      .find(Boolean)
  );
}

const CALL_KEY = /^(?:tool_?calls|function_?call|toolUse)$/i;
const CALL_TYPE = /(?:^|_)tool_use$|_call$|^tool-call/;
/** A response can repeat the request's settings, which name tools without calling one. */
const SETTINGS_KEY = /^(?:tools|tool_choice|input|instructions|session)$/;

function callsTool(value: Tree): boolean {
  if (Array.isArray(value)) return value.some(callsTool);
  if (!isMap(value)) return false;
  if (CALL_TYPE.test(stringAt(value, 'type') ?? '')) return true;
  return Object.entries(value).some(([key, member]) =>
    CALL_KEY.test(key) ? asList(member).some(isMap) : !SETTINGS_KEY.test(key) && callsTool(member),
  );
}

/** Whether a model asks for a tool in the response. */
export const hasToolCall = (entry: Entry): boolean => entry.llm !== undefined && answersOf(entry).some(callsTool);
