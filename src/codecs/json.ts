import { jsonSyntax, readJson } from '../document/json.js';
import { items } from '../document/node.js';
import { type Codec, slicePart } from './codec.js';
import { listFields, type Place } from './fields.js';
import { boundVariables } from './rpc.js';
import { treeParts } from './tree-parts.js';

// A byte-order mark, the guard that keeps a body from running as a script, or the type of a Socket.IO packet.
const PREFIX = /^(?:\ufeff|\)\]\}',?|4\d{1,6}(?=\["|\{"))/;

/** The text with any prefix blanked out, if it starts and ends as JSON does. */
export function jsonSource(text: string): string | undefined {
  if (!/^[\s{[")4\ufeff]/.test(text)) return undefined;
  const prefix = PREFIX.exec(text)?.[0] ?? '';
  const source = prefix ? ' '.repeat(prefix.length) + text.slice(prefix.length) : text;
  return /^\s*[{["]/.test(source) && /[}\]"]/.test(source.trimEnd().slice(-1)) ? source : undefined;
}

export const json: Codec = (content, prefilter) => {
  const source = jsonSource(content.text);
  if (source === undefined) return undefined;
  const tree = readJson(source);
  if (!('roots' in tree)) return undefined;
  const fields = tree.roots.flatMap((root, index) => {
    const place: Place = { path: tree.roots.length > 1 ? [String(index)] : [], owner: content.name };
    // A list or string that was serialised once more is still the same named value, or the same body.
    const isSameValue = root.kind === 'scalar' || items(root).every((item) => item.kind === 'scalar');
    const { name, owner, role, contentType, contentEncoding } = content;
    const inherited = isSameValue && root.kind !== 'map' ? { name, owner, role, contentType, contentEncoding } : {};
    const hints = content.bindings && new Map(boundVariables(root, content.bindings));
    return listFields(root, { ...place, ...inherited }, hints, prefilter);
  });
  const comments = tree.comments.map(({ start, end }) => slicePart(source, start + 2, end, {}));
  return {
    parts: [...treeParts(source, jsonSyntax, fields, 'json'), ...comments],
    rescan: 'nothing',
    structured: true,
    isTree: true,
  };
};
