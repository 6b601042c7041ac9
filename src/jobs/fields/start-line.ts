import { STATUS_CODES } from 'node:http';
import type { Value } from '../../codecs/layers.js';
import { splitUrl } from '../../codecs/url-text.js';
import type { Scalar } from '../../document/node.js';
import { entries, type Node, textOf } from '../../document/node.js';
import { childrenOf, newScalar } from '../../document/tree-edit.js';
import type { Interaction } from '../../model/interaction.js';
import { GRPC_CODES } from '../../model/interaction.js';
import type { StoredMessage } from '../../model/stored.js';
import { asLine, asText, refuse, type Slot } from './slot.js';
import type { Workspace } from './workspace.js';

/** The method, the URL or the status, which a recorder cannot do without. */
function essential(offset: number, current: Node, write: (text: string) => void): Slot {
  return {
    offset,
    read: () => current,
    holds: (value) => asText(value) === asText(current),
    members: () => undefined,
    set: (value) => write(asLine(value)),
    remove: () => refuse('no recorder can do without it'),
  };
}

function setText(workspace: Workspace, node: Node | string | undefined, text: string): void {
  if (typeof node !== 'object' || node.kind !== 'scalar' || node.text === text) return;
  const isNumber = node.type === 'number' && /^\d+$/.test(text);
  workspace.nodeSlot(node).set(newScalar(text, isNumber ? 'number' : 'string'));
}

/** Replaces what a pattern's one group matches in the first line of a raw message, or in filmReel's `uri`. */
function setInLine(workspace: Workspace, node: Node | string | undefined, pattern: RegExp, insert: string): void {
  const value: Value | undefined =
    typeof node === 'object' && node.kind === 'scalar' ? workspace.document.valueAt(node) : undefined;
  const [start, end] =
    (value && pattern.exec(value.part.text)?.indices?.[1]) ?? refuse('this recorder does not store it');
  if (value) workspace.splice(value, { start, end, insert });
}

const isRaw = ({ node }: StoredMessage): boolean => node?.kind === 'scalar';

/** A map's plain members, without a message's body. Readers say what a method or a reason is, but not where. */
const scalarsIn = (node: Node | undefined, { bodies }: StoredMessage): Scalar[] =>
  entries(node).flatMap(({ value }) => (value.kind === 'scalar' && !bodies.includes(value) ? value : []));

export function methodSlot(
  workspace: Workspace,
  { method, stored }: Interaction,
  request: StoredMessage,
  offset: number,
): Slot | undefined {
  if (method === undefined) return undefined;
  const node =
    stored.methodNode ??
    [request.node, stored.node]
      .flatMap((holder) => scalarsIn(holder, request))
      .find(({ text }) => text.replace(/^:/, '').toUpperCase() === method);
  const slot = essential(offset, newScalar(method), (text) => {
    const [, colon = '', old = ''] = /^(:?)(.*)/.exec(textOf(node) ?? '') ?? [];
    if (node) setText(workspace, node, colon + (old === old.toLowerCase() ? text.toLowerCase() : text.toUpperCase()));
    else setInLine(workspace, isRaw(request) ? request.node : stored.url[0], /^([A-Za-z]+) /d, text.toUpperCase());
  });
  return { ...slot, holds: (value) => asText(value).toUpperCase() === method };
}

/** The nodes that a URL is kept in, and the text that each must have. A recorder that stores no host is given none. */
function urlPieces(
  { stored }: Interaction,
  request: StoredMessage,
  url: string,
): [Node | string | undefined, string][] {
  const pieces = splitUrl(url);
  if (request.spellUrl) return request.spellUrl(pieces);
  const [node] = stored.url;
  const old = typeof node === 'object' ? (textOf(node) ?? '') : '';
  const [, method = '', origin = ''] = /^([A-Za-z]+ +)?(\w+:\/\/[^/?#]*)?/.exec(old) ?? [];
  return [[node, method + (origin && pieces.host ? url : origin + pieces.rest)]];
}

export function urlSlot(
  workspace: Workspace,
  interaction: Interaction,
  request: StoredMessage,
  offset: number,
): Slot | undefined {
  if (interaction.url === '') return undefined;
  const changed = (url: string): ReturnType<typeof urlPieces> =>
    urlPieces(interaction, request, url).filter(([node, text]) => typeof node === 'object' && textOf(node) !== text);
  const slot = essential(offset, newScalar(interaction.url), (url) => {
    if (isRaw(request)) setInLine(workspace, request.node, /^\S+ (\S+)/d, url);
    else for (const [node, text] of changed(url)) setText(workspace, node, text);
  });
  return { ...slot, holds: (value) => slot.holds(value) || (!isRaw(request) && changed(asText(value)).length === 0) };
}

/** The reason phrase follows the code. It is stored beside it, or after it in one text. */
function setReason(workspace: Workspace, { stored, status, reason }: Interaction, code: string): void {
  const { response } = stored;
  const phrase = STATUS_CODES[code] ?? '';
  const around = entries(response.node).find(({ value }) => childrenOf(value).some((node) => node === stored.status));
  for (const node of [response.node, around?.value].flatMap((holder) => scalarsIn(holder, response))) {
    if (node.text.startsWith(`${status} `)) setText(workspace, node, `${code} ${phrase}`);
    else if (node !== stored.status && node.text === (reason ?? STATUS_CODES[status ?? '']))
      setText(workspace, node, phrase);
  }
}

export function statusSlot(workspace: Workspace, interaction: Interaction, offset: number): Slot | undefined {
  const { status, protocol, stored } = interaction;
  if (status === undefined) return undefined;
  const { response } = stored;
  const current = newScalar(String(status), typeof status === 'number' ? 'number' : 'string');
  return essential(offset, current, (code) => {
    if (!/^\d{1,3}$/.test(code)) refuse('a status is a number');
    if (isRaw(response))
      return setInLine(workspace, response.node, /^\S+ ([^\r\n]*)/d, `${code} ${STATUS_CODES[code] ?? ''}`);
    const isNamed = protocol === 'grpc' && GRPC_CODES.includes(textOf(stored.status) ?? '');
    const text = isNamed ? (GRPC_CODES[Number(code)] ?? refuse('gRPC has no such code')) : code;
    setText(workspace, stored.status ?? refuse('this recorder does not store it'), text);
    if (protocol === 'http') setReason(workspace, interaction, code);
  });
}
