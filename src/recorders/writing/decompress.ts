import { entries, type Node, type Scalar, type ScalarEdit, textOf } from '../../document/node.js';
import { replaceAll } from '../../document/splice.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { childrenOf, newScalar, replacing } from '../../document/tree-edit.js';
import type { Interaction } from '../../model/interaction.js';
import type { StoredPair } from '../../model/pairs.js';
import { storedPairs } from '../../model/pairs.js';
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

/** Takes Content-Encoding off a response, and makes its lengths those of a body of `after` bytes. */
export function headerEdits({ stored, response }: Interaction, after: number): DocumentEdit[] {
  const { headers, lengths = [] } = stored.response;
  const before = response.payload().stored.length;
  const named = (wanted: string): StoredPair[] =>
    storedPairs(headers).filter(({ name }) => name.toLowerCase() === wanted);
  const declared = named('content-length').flatMap(({ value, isLine }) => {
    const scalar = value && (childrenOf(value)[0] ?? value);
    return scalar?.kind === 'scalar' ? { scalar, isLine } : [];
  });
  const isOldLength = (text: string): boolean =>
    text === String(before) || declared.some(({ scalar }) => scalar.text === text);
  return [
    ...removing(...named('content-encoding').flatMap(({ nodes }) => nodes)),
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
