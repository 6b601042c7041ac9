import type { Document } from '../../document/document.js';
import { CassetteError } from '../../document/errors.js';
import { once } from '../../document/memo.js';
import type { Layout, Node } from '../../document/node.js';
import { entries, get } from '../../document/node.js';
import { renderNode } from '../../document/render.js';
import type { Range, Splice } from '../../document/splice.js';
import type { TreeEdit } from '../../document/tree-edit.js';
import { newScalar } from '../../document/tree-edit.js';
import { treeSplices } from '../../document/tree-splices.js';
import type { Cassette } from '../../model/cassette.js';
import { readCassette } from '../../recorders/recognise.js';

/** What takes the place of the last `cut` bytes of a text. */
export interface NewEnd {
  cut: number;
  text: string;
}

/** The text of a cassette that is added to. What it held at the start keeps its bytes. */
export interface GrowingText {
  /**
   * Adds, replaces or removes the interaction that a key stands for, given as a cassette of its own. Returns nothing
   * unless only the end of the text has changed.
   */
  put(key: object, single: Cassette | undefined): NewEnd | undefined;
  whole(): string;
}

/** An interaction's source, cut out of a cassette that holds it alone. */
interface Cutting {
  node: Node;
  text: string;
  indent: string;
  /** The keys that lead to its list. Absent where each interaction is a line of the file. */
  path: string[] | undefined;
}

/** Where the new members of one list go, and the text around them. */
interface Slot extends Range {
  open: string;
  separator: string;
  close: string;
  /** A list that the file lacks comes after anything else at the same place. */
  isNewList?: boolean;
  spell(cutting: Cutting): string;
  rows: { key: object; text: string }[];
}

const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset))?.[0] ?? '';

function cutOut({ document, recorder }: Cassette): Cutting {
  const { text, roots, syntax } = document;
  const node = recorder.interactions(document)[0]?.node;
  if (node && roots.includes(node)) return { node, text: text.trimEnd(), indent: '', path: undefined };
  const { places } = syntax.layout(text, document);
  const place = node && places.get(node);
  if (!node || !place) throw new CassetteError('the exchange would not read back as written; please report it');
  const pathTo = (child: Node | undefined): string[] => {
    const parent = child && places.get(child)?.parent;
    return parent ? [...pathTo(parent), entries(parent).find(({ value }) => value === child)?.key.text ?? ''] : [];
  };
  const { memberStart, end, parent } = place;
  return { node, text: text.slice(memberStart, end), indent: indentAt(text, memberStart), path: pathTo(parent) };
}

function slotFor(base: Document, layout: () => Layout, { path, indent: ownIndent }: Cutting): Slot {
  const { text, roots, syntax } = base;
  const isYaml = syntax.name === 'yaml';
  const lineEnd = /^[^\n]*\r\n/.test(text) ? '\r\n' : '\n';
  const indented = (indent: string): Pick<Slot, 'spell' | 'rows'> => ({
    spell: (cutting) =>
      cutting.text
        .split('\n')
        .map((line, at) => (at === 0 || line === '' ? line : indent + line.slice(cutting.indent.length)))
        .join(lineEnd),
    rows: [],
  });
  if (!path) {
    const open = text === '' || text.endsWith('\n') ? '' : lineEnd;
    return { start: text.length, end: text.length, open, separator: lineEnd, close: lineEnd, ...indented('') };
  }

  const root = roots.at(-1);
  const list = get(root, ...path);
  const place = list && layout().places.get(list);
  const besideLast = (edit: TreeEdit): Splice | undefined => treeSplices(text, layout(), [edit], isYaml)[0];
  const value = newScalar('', 'null');
  if (list?.kind === 'list' && list.items.length > 0) {
    const { start = 0, insert = '' } =
      besideLast({ kind: 'insert', node: list, index: list.items.length, value }) ?? {};
    const separator = insert.replace(/(?:- )?null$/, '');
    const indent = /\n([ \t]*)$/.exec(separator)?.[1];
    const slot = { start, end: start, open: separator, separator, close: '', ...indented(indent ?? '') };
    if (indent !== undefined && !(isYaml && place?.inside)) return slot;
    return { ...slot, spell: ({ node }) => renderNode(node, { comma: ', ', colon: ': ', isYaml }) };
  }
  if (place?.inside && !isYaml) {
    const [open, close] = [lineEnd + ownIndent, lineEnd + indentAt(text, place.start)];
    return { ...place.inside, open, separator: `,${open}`, close, ...indented(ownIndent) };
  }
  const separator = lineEnd + ownIndent;
  const block = { open: separator, separator, close: '', ...indented(ownIndent) };
  if (place && isYaml) return { ...block, start: place.start, end: place.end };
  const added = isYaml && root?.kind === 'map' && besideLast({ kind: 'append', node: root, key: path.join(), value });
  if (!added) throw new CassetteError('the file has no list that an interaction could be added to');
  return { ...block, ...added, open: added.insert.replace(/ null$/, separator), isNewList: true };
}

export function growingText({ document: base, recorder, file = '' }: Cassette): GrowingText {
  const layout = once(() => base.syntax.layout(base.text, base));
  const byPath = new Map<string, Slot>();
  const slotOf = new Map<object, Slot>();

  const inOrder = (): Slot[] =>
    [...byPath.values()]
      .filter(({ rows }) => rows.length > 0)
      .sort((a, b) => a.start - b.start || Number(a.isNewList ?? false) - Number(b.isNewList ?? false));

  /** The text from a place in the base to its end, with these slots filled. */
  function textFrom(start: number, slots: Slot[]): string {
    let [text, position] = ['', start];
    for (const { open, separator, close, rows, ...range } of slots) {
      text += base.text.slice(position, range.start) + open + rows.map((row) => row.text).join(separator) + close;
      position = range.end;
    }
    return text + base.text.slice(position);
  }

  const whole = (): string => textFrom(0, inOrder());

  function endFrom(slot: Slot, row: number): string {
    const slots = inOrder();
    const rows = slot.rows.slice(row).map(({ text }) => slot.separator + text);
    return rows.join('') + slot.close + textFrom(slot.end, slots.slice(slots.indexOf(slot) + 1));
  }

  /** The first member of a list shows whether the file's layout was understood. */
  function verify(slot: Slot): void {
    const result = readCassette(Buffer.from(whole()), file);
    const expected = recorder.interactions(base).length + slotOf.size + 1;
    if (!result.failure && recorder.interactions(result.document).length === expected) return;
    slot.rows.pop();
    throw new CassetteError('the file is laid out in a way that cannot be added to');
  }

  function slotOfCutting(cutting: Cutting): Slot {
    const name = JSON.stringify(cutting.path ?? null);
    const slot = byPath.get(name) ?? slotFor(base, layout, cutting);
    byPath.set(name, slot);
    return slot;
  }

  function put(key: object, single: Cassette | undefined): NewEnd | undefined {
    const cutting = single && cutOut(single);
    const slot = slotOf.get(key) ?? (cutting && slotOfCutting(cutting));
    if (!slot) return { cut: 0, text: '' };
    const { rows } = slot;
    const at = slotOf.has(key) ? rows.findLastIndex((row) => row.key === key) : rows.length;
    const cut = at > 0 ? Buffer.byteLength(endFrom(slot, at)) : undefined;
    rows.splice(at, 1, ...(cutting ? [{ key, text: slot.spell(cutting) }] : []));
    if (at === 0 && !slotOf.has(key)) verify(slot);
    if (cutting) slotOf.set(key, slot);
    else slotOf.delete(key);
    return cut === undefined ? undefined : { cut, text: endFrom(slot, at) };
  }

  return { put, whole };
}
