import { CassetteError } from './errors.js';
import { groupBy } from './group.js';
import type { Layout, Node, Placement } from './node.js';
import { type FlowStyle, quoted, renderNode } from './render.js';
import { cutsFromList, type Range, type Splice } from './splice.js';
import { childrenOf, type TreeEdit } from './tree-edit.js';
import { plainType } from './yaml-scalar.js';

type Addition = Extract<TreeEdit, { kind: 'insert' | 'append' }>;

const insertion = (at: number, insert: string): Splice => ({ start: at, end: at, insert });

const memberRange = ({ memberStart, end }: Placement): Range => ({ start: memberStart, end });

/** Turns edits of a tree's shape into splices of its source, in the style of what is around them. */
export function treeSplices(
  source: string,
  { places, hasExactRoots }: Layout,
  edits: readonly TreeEdit[],
  isYaml: boolean,
): Splice[] {
  const isSpaced = isYaml || /^[^"]*"[^"]*": /.test(source.slice(0, 2000));
  const style: FlowStyle = { comma: isSpaced ? ', ' : ',', colon: isSpaced ? ': ' : ':', isYaml };
  const lineEnd = /^[^\n]*\r\n/.test(source.slice(0, 2000)) ? '\r\n' : '\n';
  const lineStartAt = (offset: number): number => (offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1);
  const lineEndAt = (offset: number): number => offset + source.slice(offset).search(/\r?\n|$/);

  function placeOf(node: Node): Placement {
    const place = places.get(node);
    if (!place) throw new CassetteError('this part of the file cannot be restructured');
    return place;
  }

  function replace(node: Node, text: string): Splice {
    const { start, end } = placeOf(node);
    return { start, end, insert: isYaml && /[:-]/.test(source.charAt(start - 1)) ? ` ${text}` : text };
  }

  /** A member takes its lines with it, unless it shares its first with a dash or another member. */
  function cutLines(members: Range[], isRemoved: boolean[]): Splice[] {
    const startsLine = ({ start }: Range): boolean => source.slice(lineStartAt(start), start).trim() === '';
    const firstKept = isRemoved.indexOf(false);
    if (!members.slice(1).every(startsLine)) return cutsFromList(members, isRemoved);
    const isShared = members[0] !== undefined && !startsLine(members[0]);
    return members.flatMap((member, index) => {
      if (!isRemoved[index] || (isShared && index > 0 && index < firstKept)) return [];
      if (isShared && index === 0)
        return { start: member.start, end: members[firstKept]?.start ?? member.end, insert: '' };
      const end = source.indexOf('\n', member.end) + 1 || source.length;
      return { start: lineStartAt(member.start), end, insert: '' };
    });
  }

  function remove(parent: Node | undefined, removed: Set<Node>): Splice[] {
    const members = parent ? childrenOf(parent) : [...places].flatMap(([node, at]) => (at.parent ? [] : node));
    const ranges = members.map((member) => memberRange(placeOf(member)));
    const isRemoved = members.map((member) => removed.has(member));
    const inside = parent && placeOf(parent).inside;
    if (!parent || isRemoved.includes(false))
      return (inside || hasExactRoots ? cutsFromList : cutLines)(ranges, isRemoved);
    return [inside ? { ...inside, insert: '' } : replace(parent, parent.kind === 'map' ? '{}' : '[]')];
  }

  function memberText(edit: Addition): string {
    const value = renderNode(edit.value, style);
    if (edit.kind === 'insert') return placeOf(edit.node).inside ? value : `- ${value}`;
    const isPlain = isYaml && /^[A-Za-z_][\w-]+$/.test(edit.key) && plainType(edit.key) === 'string';
    return (isPlain ? edit.key : quoted(edit.key, isYaml)) + style.colon + value;
  }

  function add(edit: Addition, earlier: number): Splice {
    const { inside } = placeOf(edit.node);
    const members = childrenOf(edit.node).map(placeOf);
    const [first, last] = [members[0], members.at(-1)];
    if (!first || !last) return insertion(inside?.start ?? 0, (earlier > 0 ? style.comma : '') + memberText(edit));
    const indent = /\r?\n[ \t]*$/.exec(inside ? source.slice(inside.start, first.memberStart) : '')?.[0];
    const separator = inside
      ? indent === undefined
        ? style.comma
        : `,${indent}`
      : lineEnd + ' '.repeat(first.memberStart - lineStartAt(first.memberStart));
    const next = edit.kind === 'insert' ? members[edit.index] : undefined;
    if (next) return insertion(next.memberStart, memberText(edit) + separator);
    return insertion(inside ? last.end : lineEndAt(last.end), separator + memberText(edit));
  }

  const removed = edits.flatMap(({ kind, node }) => (kind === 'remove' ? node : []));
  const additions = edits.filter((edit): edit is Addition => edit.kind === 'insert' || edit.kind === 'append');
  const replacements = new Map(edits.flatMap((edit) => (edit.kind === 'replace' ? [[edit.node, edit.value]] : [])));
  return [
    ...Array.from(replacements, ([node, value]) => replace(node, renderNode(value, style))),
    ...[...groupBy(removed, (node) => placeOf(node).parent)].flatMap(([parent, nodes]) =>
      remove(parent, new Set(nodes)),
    ),
    ...[...groupBy(additions, ({ node }) => node).values()].flatMap((group) => group.map(add)),
  ];
}
