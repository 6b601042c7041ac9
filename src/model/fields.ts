import { wildcardSource } from '../document/matches.js';
import { memoised, memoisedByIdentity } from '../document/memo.js';
import { entries, get, items, type Node, textOf } from '../document/node.js';
import { childrenOf } from '../document/tree-edit.js';
import { pairsOf } from './pairs.js';
import { EVENT_OFFSETS } from './reading.js';
import type { StoredInteraction, StoredMessage } from './stored.js';
import { bodyNodeOf, rootOf } from './stored.js';

/**
 * What the fields of an interaction are, beyond those that its `StoredInteraction` names. Each is a path of keys below
 * the interaction's node, with dots between them. `*` stands for any run of characters in a key, and lists are passed through.
 * A path that starts with `/` is one of the file, outside the interactions.
 */
export interface FieldAccount {
  /** The recorder's `read` uses them. One that is also listed under `copies` or `bookkeeping` is still shown as that. */
  read?: string[];
  /** They repeat something that is read. */
  copies?: string[];
  /** The recorder's notes on its own work. */
  bookkeeping?: string[];
  /** What it observed beside the traffic, such as timings. */
  measured?: string[];
  /** They matter, and to this recorder alone.  */
  own?: string[];
}

/** A field that the `Interaction` does not show. */
export interface UnreadField {
  kind: Exclude<keyof FieldAccount, 'read'> | 'unknown';
  /** The keys that lead to it from the interaction's node. */
  path: string[];
  node: Node;
}

interface Claim {
  kind: keyof FieldAccount;
  steps: RegExp[];
}

const NO_ACCOUNT: FieldAccount = {};

const KINDS = ['own', 'measured', 'read', 'copies', 'bookkeeping'] as const;

const stepsOf = memoised((path) => path.split('.').map((step) => new RegExp(`^${wildcardSource(step)}$`)));

const claimsOf = memoisedByIdentity((account: FieldAccount): Claim[] =>
  KINDS.flatMap((kind) => (account[kind] ?? []).map((path) => ({ kind, steps: stepsOf(path) }))),
);

const holdsAnything = (node: Node): boolean =>
  node.kind === 'scalar' ? Boolean(textOf(node)) : childrenOf(node).some(holdsAnything);

/** The nodes that a message is read from, and those that repeat them. Of a guessed layout, less is taken on trust. */
function namedNodes(message: StoredMessage, isGuessed: boolean): Record<'read' | 'copies', unknown[]> {
  const {
    node,
    headers,
    bodies,
    form,
    bodyFile,
    events = [],
    lengths = [],
    pairLists = {},
    otherHeaders = [],
  } = message;
  // A message that is one scalar is the text that went over the wire.
  const wire = node?.kind === 'scalar' && node;
  const content = isGuessed
    ? [pairsOf(headers).length > 0 && headers, bodyNodeOf(message)]
    : [wire, headers, ...bodies];
  const repeats = [message.rawHead, message.rawQuery, ...lengths, ...Object.values(pairLists).flat()];
  return { read: [...content, form, bodyFile, ...events], copies: isGuessed ? repeats : [...repeats, ...otherHeaders] };
}

/** The outermost fields of an interaction that hold something and are not read. */
export function unreadFields(
  stored: StoredInteraction,
  recorder: { fields?: FieldAccount; kind?: string },
): UnreadField[] {
  const { method, url, status, recordedAt, request, response, requestCopy } = stored;
  const named = [request, response].map((message) => namedNodes(message, recorder.kind === 'guessed'));
  // A URL that is a map or a list gives no text.
  const address = url.filter((piece) => typeof piece === 'object' && piece.kind === 'scalar');
  const times = [recordedAt, get(stored.node, EVENT_OFFSETS)];
  const read = new Set([...address, stored.methodNode, status, ...times, ...named.flatMap((nodes) => nodes.read)]);
  const copies = new Set([requestCopy?.node, ...named.flatMap((nodes) => nodes.copies)]);
  const root = rootOf(stored);
  const holders = new Set([root, request.node, response.node]);
  const isMethod = (node: Node, key = ''): boolean =>
    Boolean(method) &&
    /method|verb/i.test(key) &&
    textOf(node)?.replace(/^:/, '').toUpperCase() === method?.toUpperCase();
  const isNamed = (node: Node): boolean => read.has(node) || copies.has(node) || childrenOf(node).some(isNamed);

  function below(node: Node, path: string[], claims: Claim[]): UnreadField[] {
    if (read.has(node) || isMethod(node, path.at(-1)) || !holdsAnything(node)) return [];
    const kind = claims.find(({ steps }) => steps.length === path.length)?.kind ?? (copies.has(node) && 'copies');
    if (kind) return kind === 'read' ? [] : [{ kind, path, node }];
    // A claim such as `*.id` would lead into any field at all.
    const isEntered = claims.some(({ steps }) => steps[path.length - 1]?.source !== '^.*$');
    if (node.kind === 'scalar' || !(holders.has(node) || isEntered || isNamed(node)))
      return [{ kind: 'unknown', path, node }];
    const claimsOn = (key: string): Claim[] => claims.filter(({ steps }) => steps[path.length]?.test(key));
    return [
      ...items(node).flatMap((item) => below(item, path, claims)),
      ...entries(node).flatMap(({ key, value }) => below(value, [...path, key.text], claimsOn(key.text))),
    ];
  }
  return below(root, [], claimsOf(recorder.fields ?? NO_ACCOUNT));
}

/** Which of the `own` and `measured` fields of a file hold something. */
export function ownFieldsOfFile(
  root: Node | undefined,
  { own = [], measured = [] }: FieldAccount = NO_ACCOUNT,
): string[] {
  return [...own, ...measured].flatMap((path) => {
    const node = path.startsWith('/') ? get(root, ...path.slice(1).split('.')) : undefined;
    return node && holdsAnything(node) ? path.slice(1) : [];
  });
}

/** The nodes at some paths of an account. */
export function nodesAt(roots: Node[], paths: string[]): Node[] {
  const below = (node: Node, step: RegExp): Node[] => [
    ...items(node).flatMap((item) => below(item, step)),
    ...entries(node).flatMap(({ key, value }) => (step.test(key.text) ? value : [])),
  ];
  return paths.flatMap((path) =>
    stepsOf(path).reduce((nodes, step) => nodes.flatMap((node) => below(node, step)), roots),
  );
}
