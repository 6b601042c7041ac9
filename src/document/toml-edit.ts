import { CassetteError } from './errors.js';
import { type Escaping, escapeLocator, unescapeText } from './escapes.js';
import { groupBy } from './group.js';
import {
  type Entry,
  entries,
  type Node,
  type Placement,
  type Scalar,
  type ScalarEdit,
  type SyntaxTree,
} from './node.js';
import { applySplices, type Range, type Splice, shift } from './splice.js';
import { childrenOf, newScalar, type TreeEdit, treeEditor } from './tree-edit.js';

const SHORT_ESCAPES: Record<string, string> = { b: '\b', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t' };

const basic: Escaping = {
  pattern: /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[ \t\r\n]+|.)|\r\n/g,
  decode(sequence) {
    const letter = sequence.charAt(1);
    if (sequence === '\r\n') return letter;
    if ('xuU'.includes(letter)) return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
    return SHORT_ESCAPES[letter] ?? letter.trim();
  },
  encode: (text) => JSON.stringify(text).slice(1, -1).replaceAll('\x7f', '\\u007f'),
};

const literal: Escaping = { pattern: /\r\n/g, decode: () => '\n', encode: (text) => text };

/** What lies between a string's quotes, without a line break that follows the opening ones. */
function contentOf(source: string, { start, end }: Range): { raw: string; at: number; escaping: Escaping } {
  const [opening = '', quotes = ''] = /^("""|''')(?:\r?\n)?/.exec(source.slice(start, Math.min(end, start + 5))) ?? [];
  const at = start + (opening.length || 1);
  return { raw: source.slice(at, end - (quotes.length || 1)), at, escaping: source[start] === '"' ? basic : literal };
}

export function tomlString(source: string, start: number, end: number): Scalar {
  const { raw, escaping } = contentOf(source, { start, end });
  const style = escaping === basic ? 'double' : 'single';
  return { kind: 'scalar', type: 'string', text: unescapeText(raw, escaping), style, start, end };
}

export function tomlLocator(source: string, scalar: Scalar): (range: Range) => Range {
  if (scalar.style === 'verbatim') return (range) => shift(range, scalar.start);
  const { raw, at, escaping } = contentOf(source, scalar);
  const locate = escapeLocator(raw, escaping);
  return (range) => shift(locate(range), at);
}

function spelt({ type, style }: Scalar, text: string): string {
  if (type === 'null') throw new CassetteError('TOML has no null');
  if (type === 'boolean' || (type === 'number' && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)))
    return text;
  return style === 'single' && /^[ -&(-~\xa0-\uffff]*$/.test(text) ? `'${text}'` : `"${basic.encode(text, '')}"`;
}

export function writeTomlScalar(source: string, { scalar, splices }: ScalarEdit): Splice[] {
  const { start, end, style, type } = scalar;
  if (style === 'verbatim' && type === 'string' && source[start - 1] === '#')
    return splices.map((splice) => shift(splice, start));
  // These read the same between any quotes.
  if (style !== 'verbatim' && splices.every(({ insert }) => /^[!#-&(-[\]-~]+$/.test(insert))) {
    const locate = tomlLocator(source, scalar);
    return splices.map((splice) => ({ ...locate(splice), insert: splice.insert }));
  }
  return [{ start, end, insert: spelt(scalar, applySplices(scalar.text, splices)) }];
}

/**
 * A table's members are lines, which are cut and added. A value on one of those lines is written again as a whole. So
 * is a table that has no header to add a line under, which then becomes such a value.
 */
export function reshapeToml(
  source: string,
  tree: SyntaxTree,
  edits: ScalarEdit[],
  treeEdits: readonly TreeEdit[],
): Splice[] {
  const places = tree.places ?? new Map<Node, Placement>();
  const texts = new Map(edits.map(({ scalar, splices }) => [scalar, applySplices(scalar.text, splices)]));
  const byNode = groupBy(treeEdits, ({ node }) => node);
  const edited = treeEditor(treeEdits);
  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n';

  const placeOf = (node: Node): Placement =>
    places.get(node) ?? { start: 0, end: 0, memberStart: 0, parent: undefined };
  const isValue = (node: Node): boolean => node.kind === 'scalar' || placeOf(node).inside !== undefined;
  const hasLine = (node: Node): boolean => placeOf(node).end > placeOf(node).start;
  const has = (node: Node, ...kinds: TreeEdit['kind'][]): boolean =>
    byNode.get(node)?.some(({ kind }) => kinds.includes(kind)) ?? false;
  const holdsEdit = (node: Node): boolean => byNode.has(node) || childrenOf(node).some(holdsEdit);
  const nextLine = (at: number): number => source.indexOf('\n', at) + 1 || source.length;

  function render(node: Node): string {
    if (node.kind === 'list') return `[${node.items.map(render).join(', ')}]`;
    if (node.kind === 'map') return node.entries.length > 0 ? `{ ${node.entries.map(renderPair).join(', ')} }` : '{}';
    return places.has(node) && !texts.has(node)
      ? source.slice(node.start, node.end)
      : spelt(node, texts.get(node) ?? node.text);
  }

  function renderPair({ key, value }: Entry): string {
    const name = texts.get(key) ?? key.text;
    return `${/^[\w-]+$/.test(name) ? name : spelt(key, name)} = ${render(value)}`;
  }

  function mustBecomeValue(node: Node): boolean {
    if (isValue(node) || has(node, 'remove')) return false;
    if (hasLine(node)) return has(node, 'replace');
    const children = childrenOf(node);
    const isEmptied = children.every((child) => has(child, 'remove'));
    return has(node, 'replace', 'insert', 'append') || isEmptied || children.some(mustBecomeValue);
  }

  /** A header takes the empty line above it along. */
  function cut(node: Node): Splice[] {
    const below = isValue(node) ? [] : childrenOf(node).flatMap(cut);
    if (!hasLine(node)) return below;
    const { memberStart, end } = placeOf(node);
    const start = memberStart === 0 ? 0 : source.lastIndexOf('\n', memberStart - 1) + 1;
    const hasGap = !isValue(node) && source.endsWith(`\n${lineEnd}`, start);
    return [{ start: start - (hasGap ? lineEnd.length : 0), end: nextLine(end), insert: '' }, ...below];
  }

  function addLines(table: Node, pairs: Entry[]): Splice[] {
    if (pairs.length === 0) return [];
    const last = childrenOf(table).findLast(isValue) ?? table;
    const at = hasLine(last) ? nextLine(placeOf(last).end) : 0;
    const gap = at > 0 && source[at - 1] !== '\n' ? lineEnd : '';
    return [{ start: at, end: at, insert: gap + pairs.map((pair) => renderPair(pair) + lineEnd).join('') }];
  }

  function reshape(node: Node): Splice[] {
    if (has(node, 'remove') || mustBecomeValue(node)) return cut(node);
    if (!isValue(node)) return reshapeTable(node);
    const { start, end } = placeOf(node);
    return holdsEdit(node) ? edited([node]).map((value) => ({ start, end, insert: render(value) })) : [];
  }

  function reshapeTable(table: Node): Splice[] {
    const moved = entries(table)
      .filter(({ value }) => mustBecomeValue(value))
      .flatMap(({ key, value }) => edited([value]).map((each) => ({ key, value: each })));
    const added = (byNode.get(table) ?? []).flatMap((edit) =>
      edit.kind === 'append' ? { key: newScalar(edit.key), value: edit.value } : [],
    );
    return [...addLines(table, [...moved, ...added]), ...childrenOf(table).flatMap(reshape)];
  }

  return tree.roots.flatMap(reshapeTable);
}
