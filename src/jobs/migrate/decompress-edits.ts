import { entries, get, items, type Node, type Scalar, type ScalarEdit, textOf } from '../../document/node.js';
import { stringOf } from '../../document/scalar-text.js';
import { replaceAll } from '../../document/splice.js';
import { childrenOf, newScalar, type TreeEdit } from '../../document/tree-edit.js';
import type { Interaction } from '../../model/interaction.js';
import type { StoredMessage } from '../../model/stored.js';
import { nockResponse } from '../../recorders/nock/write.js';
import { Tree } from '../../recorders/writing/write-json.js';

type Edit = TreeEdit | ScalarEdit;

const replace = (node: Node | undefined, value: Node): Edit[] => (node ? [{ kind: 'replace', node, value }] : []);
const remove = (...nodes: (Node | undefined)[]): Edit[] =>
  nodes.flatMap((node): Edit[] => (node ? [{ kind: 'remove', node }] : []));
const retext = (scalar: Scalar, text: string): Edit => ({ scalar, splices: replaceAll(scalar.text, text) });

const rename = (map: Node | undefined, from: string, to: string): Edit[] =>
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

function headerEdits({ headers, lengths = [] }: StoredMessage, before: number, after: number): Edit[] {
  const declared = findHeader(headers, 'content-length').flatMap(({ value, isLine }) =>
    value?.kind === 'scalar' ? { scalar: value, isLine } : [],
  );
  const isOldLength = (text: string): boolean =>
    text === String(before) || declared.some(({ scalar }) => scalar.text === text);
  return [
    ...remove(...findHeader(headers, 'content-encoding').flatMap(({ members }) => members)),
    ...declared.flatMap(({ scalar, isLine }) => {
      if (scalar.tag?.endsWith('binary')) return replace(scalar, newScalar(String(after)));
      return retext(scalar, isLine ? scalar.text.replace(/\d+/, String(after)) : String(after));
    }),
    ...lengths.flatMap((node) =>
      node?.kind === 'scalar' && isOldLength(node.text) ? retext(node, String(after)) : [],
    ),
  ];
}

/** Ruby VCR, Betamax and R's vcr turn `string` into bytes by the encoding that stands beside it. */
function wrappedEdits(body: Node | undefined, text: Scalar, format: string): Edit[] {
  const [base64, encoding] = [get(body, 'base64_string'), get(body, 'encoding')];
  const fits = !/[^\0-\x7f]/.test(text.text) || /^(?:utf-8|ascii-8bit|)$/i.test(textOf(encoding) ?? '');
  const relabel = fits ? [] : replace(encoding, newScalar(format === 'betamax' ? 'utf-8' : 'UTF-8'));
  if (!textOf(base64)) return [...relabel, ...remove(base64), ...replace(get(body, 'string'), text)];
  return [
    ...relabel,
    ...remove(get(body, 'string')),
    ...rename(body, 'base64_string', 'string'),
    ...replace(base64, text),
  ];
}

function bodyEdits(format: string, { node, bodies }: StoredMessage, bytes: Buffer): Edit[] {
  const text = newScalar(bytes.toString());
  const [body, content] = [get(node, 'body'), get(node, 'content')];
  const stored = bodies.find(textOf);
  if (get(body, 'encoding') || get(body, 'base64_string')) return wrappedEdits(body, text, format);
  if (content?.kind === 'map')
    return [
      ...replace(stored, text),
      ...remove(...['encoding', '_isBinary', 'compression'].map((key) => get(content, key))),
    ];
  if (format === 'govcr') return replace(stored, newScalar(bytes.toString('base64')));
  // LangChain's loader hands the value on as it is, so it must stay bytes.
  if (format === 'langchain')
    return replace(stored, { ...newScalar(bytes.toString('base64')), tag: 'tag:yaml.org,2002:binary' });
  return [
    ...replace(stored, text),
    ...rename(node, 'base64Body', 'body'),
    ...(format === 'exvcr' ? replace(get(node, 'binary'), newScalar('false', 'boolean')) : []),
    ...(format === 'cassetter' ? replace(get(body, 'type'), newScalar('text')) : []),
  ];
}

function nockEdits({ stored: { node, response }, request }: Interaction, before: number, bytes: Buffer): Edit[] {
  const { value, isBinary, replayed } = nockResponse(bytes, request.payload().stored);
  const flag = newScalar(String(isBinary), 'boolean');
  const marked = get(node, 'responseIsBinary');
  return [
    ...replace(get(node, 'response'), value instanceof Tree ? value.node : newScalar(String(value))),
    ...(!marked && isBinary && node?.kind === 'map'
      ? [{ kind: 'append' as const, node, key: 'responseIsBinary', value: flag }]
      : replace(marked, flag)),
    ...headerEdits(response, before, replayed.length),
  ];
}

/** A whole response as it went over the wire. */
function wireEdit(message: Scalar, bytes: Buffer): Edit {
  const head = message.text.slice(0, message.text.search(/\r?\n\r?\n/));
  const kept = head.replace(/\r?\n(?:content-encoding|content-length|transfer-encoding):.*/gi, '');
  return retext(message, `${kept}\r\nContent-Length: ${bytes.length}\r\n\r\n${bytes.toString('latin1')}`);
}

/** The edits that store a response decompressed, and make its headers and lengths say so. */
export function decompressEdits(format: string, interaction: Interaction): Edit[] {
  const { stored, bytes } = interaction.response.payload();
  const { response } = interaction.stored;
  if (response.node?.kind === 'scalar') return [wireEdit(response.node, bytes)];
  if (format === 'nock') return nockEdits(interaction, stored.length, bytes);
  return [...bodyEdits(format, response, bytes), ...headerEdits(response, stored.length, bytes.length)];
}
