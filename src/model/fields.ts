import { memoisedByIdentity } from '../document/memo.js';
import { entries, get, items, type Node, textOf } from '../document/node.js';
import { childrenOf, newMap } from '../document/tree-edit.js';
import type { StoredInteraction, StoredMessage } from './stored.js';

/**
 * What the fields of an interaction are, beyond those that its `StoredInteraction` names. Each is a path of keys below
 * the interaction's node, with dots between them. `*` stands for any run of characters in a key, and lists are passed through.
 */
export interface FieldAccount {
  /** The recorder's `read` uses them. */
  read?: string[];
  /** They repeat something that is read. */
  copies?: string[];
  /** The recorder's notes on its own work. */
  bookkeeping?: string[];
  /** They matter, and to this recorder alone. A path that starts with `/` is one of the file. */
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

const KINDS = ['own', 'read', 'copies', 'bookkeeping'] as const;

const stepPattern = (step: string): RegExp => new RegExp(`^${step.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`);

const claimsOf = memoisedByIdentity((account: FieldAccount): Claim[] =>
  KINDS.flatMap((kind) => (account[kind] ?? []).map((path) => ({ kind, steps: path.split('.').map(stepPattern) }))),
);

const holdsAnything = (node: Node): boolean =>
  node.kind === 'scalar' ? Boolean(textOf(node)) : childrenOf(node).some(holdsAnything);

/** A message that is one scalar is the text that went over the wire. */
const contentOf = ({ node, headers, bodies, form, bodyFile, events = [] }: StoredMessage): unknown[] => [
  node?.kind === 'scalar' && node,
  headers,
  form,
  bodyFile,
  ...bodies,
  ...events,
];

const copiesOf = ({ lengths = [], pairLists = {}, otherHeaders = [], rawHead, rawQuery }: StoredMessage): unknown[] => [
  rawHead,
  rawQuery,
  ...lengths,
  ...otherHeaders,
  ...Object.values(pairLists).flat(),
];

/** The outermost fields of an interaction that hold something and are not read. */
export function unreadFields(stored: StoredInteraction, { fields = {} }: { fields?: FieldAccount }): UnreadField[] {
  const { node: root, method, url, status, recordedAt, request, response, requestCopy } = stored;
  const read = new Set([...url, status, recordedAt, ...contentOf(request), ...contentOf(response)]);
  const copies = new Set([requestCopy?.node, ...copiesOf(request), ...copiesOf(response)]);
  const isMethod = (node: Node, key = ''): boolean =>
    /method|verb/i.test(key) && textOf(node)?.replace(/^:/, '').toUpperCase() === method?.toUpperCase();
  const isNamed = (node: Node): boolean => read.has(node) || copies.has(node) || childrenOf(node).some(isNamed);

  function below(node: Node, path: string[], claims: Claim[]): UnreadField[] {
    if (read.has(node) || (method && isMethod(node, path.at(-1))) || !holdsAnything(node)) return [];
    const kind = claims.find(({ steps }) => steps.length === path.length)?.kind ?? (copies.has(node) && 'copies');
    if (kind) return kind === 'read' ? [] : [{ kind, path, node }];
    const isOpened =
      node.kind !== 'scalar' &&
      (claims.length > 0 || isNamed(node) || node === root || node === request.node || node === response.node);
    if (!isOpened) return [{ kind: 'unknown', path, node }];
    const claimsOn = (key: string): Claim[] => claims.filter(({ steps }) => steps[path.length]?.test(key));
    return [
      ...items(node).flatMap((item) => below(item, path, claims)),
      ...entries(node).flatMap(({ key, value }) => below(value, [...path, key.text], claimsOn(key.text))),
    ];
  }

  // Where an interaction has no node of its own, its two sides stand for it.
  const sides = (['request', 'response'] as const).flatMap((side): [string, Node][] => {
    const { node } = stored[side];
    return node ? [[side, node]] : [];
  });
  return below(root ?? newMap(sides), [], claimsOf(fields));
}

/** Which of the recorder's `own` fields hold something, in an interaction or, with `/`, in a file's root. */
export function ownFieldsIn(node: Node | undefined, { own = [] }: FieldAccount, start: '' | '/'): string[] {
  const isFilled = (field: Node | undefined): boolean =>
    field !== undefined && Boolean(textOf(field) || childrenOf(field).length);
  return own
    .filter((path) => path.startsWith('/') === (start === '/'))
    .map((path) => path.slice(start.length))
    .filter((path) => isFilled(get(node, ...path.split('.'))));
}
