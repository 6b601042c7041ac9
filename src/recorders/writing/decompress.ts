import { entries, get, items, type Node, type Scalar, type ScalarEdit, textOf } from '../../document/node.js';
import { stringOf } from '../../document/scalar-text.js';
import { replaceAll } from '../../document/splice.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { childrenOf, newScalar, replacing } from '../../document/tree-edit.js';
import type { Interaction } from '../../model/interaction.js';
import type { StoredMessage } from '../../model/stored.js';

export type DocumentEdit = TreeEdit | ScalarEdit;

export const removing = (...nodes: (Node | undefined)[]): TreeEdit[] =>
  nodes.flatMap((node): TreeEdit[] => (node ? [{ kind: 'remove', node }] : []));

export const retext = (scalar: Scalar, text: string): ScalarEdit => ({
  scalar,
  splices: replaceAll(scalar.text, text),
});

export const renaming = (map: Node | undefined, from: string, to: string): ScalarEdit[] =>
  entries(map).flatMap(({ key }) => (key.text === from ? retext(key, to) : []));

/** The nodes that make up a header, and the one that holds its value, in any of the ways to list headers. */
function findHeader(
  headers: Node | undefined,
  name: string,
): { members: Node[]; value: Node | undefined; isLine?: true }[] {
  const isName = (node: Node | undefined): boolean => stringOf(node)?.toLowerCase() === name;
  if (headers?.kind === 'map')
    return headers.entries.flatMap(({ key, value }) =>
      isName(key) ? { members: [value], value: childrenOf(value)[0] ?? value } : [],
    );
  return items(headers).flatMap((item, at, list) => {
    const next = list[at + 1];
    if (isName(get(item, 'name') ?? items(item)[0]))
      return { members: [item], value: get(item, 'value') ?? items(item)[1] };
    if (textOf(item)?.toLowerCase().startsWith(`${name}:`))
      return { members: [item], value: item, isLine: true as const };
    return at % 2 === 0 && next && isName(item) ? { members: [item, next], value: next } : [];
  });
}

/** Takes Content-Encoding off a response, and makes its lengths those of a body of `after` bytes. */
export function headerEdits({ stored, response }: Interaction, after: number): DocumentEdit[] {
  const { headers, lengths = [] } = stored.response;
  const before = response.payload().stored.length;
  const declared = findHeader(headers, 'content-length').flatMap(({ value, isLine }) =>
    value?.kind === 'scalar' ? { scalar: value, isLine } : [],
  );
  const isOldLength = (text: string): boolean =>
    text === String(before) || declared.some(({ scalar }) => scalar.text === text);
  return [
    ...removing(...findHeader(headers, 'content-encoding').flatMap(({ members }) => members)),
    ...declared.flatMap(({ scalar, isLine }): DocumentEdit | DocumentEdit[] => {
      if (scalar.tag?.endsWith('binary')) return replacing(scalar, newScalar(String(after)));
      return retext(scalar, isLine ? scalar.text.replace(/\d+/, String(after)) : String(after));
    }),
    ...lengths.flatMap((node) =>
      node?.kind === 'scalar' && isOldLength(node.text) ? retext(node, String(after)) : [],
    ),
  ];
}

export const replacingBody = ({ bodies }: StoredMessage, value: Node): TreeEdit[] =>
  replacing(bodies.find(textOf), value);

/** Decompresses a response. By default its body becomes plain text in the same place. */
export const decompressing =
  (bodyEdits: (response: StoredMessage, text: Scalar) => DocumentEdit[] = replacingBody) =>
  (interaction: Interaction, bytes: Buffer): DocumentEdit[] => [
    ...bodyEdits(interaction.stored.response, newScalar(bytes.toString())),
    ...headerEdits(interaction, bytes.length),
  ];
