import type { CST, ParsedNode } from 'yaml';
import type { Layout, Node, Placement, SyntaxTree } from './node.js';
import { childrenOf } from './tree-edit.js';
import { parseYamlDocuments, yamlLibrary } from './yaml-library.js';

const offsetOf = (tokens: CST.SourceToken[] | undefined, type: RegExp): number | undefined =>
  tokens?.find((token) => type.test(token.type))?.offset;

const OPENS_MEMBER = /^(?:seq-item-ind|explicit-key-ind|anchor|tag)$/;

/** A collection's items without those that hold only a comment or a trailing comma. */
function itemsOf(token: CST.Token | undefined): CST.CollectionItem[] {
  const all: CST.CollectionItem[] = token && 'items' in token ? token.items : [];
  return all.filter(({ start, key, sep, value }) => key || sep || value || offsetOf(start, OPENS_MEMBER) !== undefined);
}

/** Walks the library's tree beside ours. What is inside an alias gets the places that it has at the anchor. */
export function yamlLayout(source: string, { roots }: SyntaxTree): Layout {
  const { isAlias, isMap, isSeq } = yamlLibrary();
  const layout: Layout = { places: new Map(), aliases: [] };
  const anchors = new Map<string, { parsed: ParsedNode; node: Node }>();

  function placeMembers(node: Node, parsed: ParsedNode, inAlias: boolean): number | undefined {
    const values = isMap(parsed) ? parsed.items.map((pair) => pair.value) : isSeq(parsed) ? parsed.items : [];
    const tokens = itemsOf(parsed.srcToken);
    let end: number | undefined;
    for (const [index, child] of childrenOf(node).entries()) {
      const { start, key, sep, value } = tokens[index] ?? { start: [] };
      const memberStart = offsetOf(start, OPENS_MEMBER) ?? key?.offset ?? value?.offset ?? sep?.[0]?.offset ?? 0;
      const indicator = isMap(parsed) ? offsetOf(sep, /^map-value-ind$/) : offsetOf(start, /^seq-item-ind$/);
      const from = indicator === undefined ? memberStart : indicator + 1;
      end = place(child, values[index], { start: from, end: from, memberStart, parent: node }, inAlias);
    }
    return end;
  }

  function endOfScalar(node: Node, parsed: ParsedNode): number {
    if (node.kind !== 'scalar' || isAlias(parsed)) return parsed.range[1];
    // A block scalar runs up to the line after it.
    return (
      node.end -
      (node.header === undefined ? 0 : (/\r?\n$/.exec(source.slice(node.end - 2, node.end))?.[0].length ?? 0))
    );
  }

  function place(node: Node, parsed: ParsedNode | null | undefined, at: Placement, inAlias: boolean): number {
    layout.places.set(node, at);
    if (!parsed?.range) return at.end;
    const anchored = isAlias(parsed) ? anchors.get(parsed.source) : undefined;
    if (anchored && !inAlias) layout.aliases.push({ node, anchored: anchored.node });
    if (parsed.anchor && !inAlias) anchors.set(parsed.anchor, { parsed, node });
    const written = anchored?.parsed ?? parsed;
    const lastEnd = placeMembers(node, written, inAlias || anchored !== undefined);
    const isFlow = written.srcToken?.type === 'flow-collection';
    if (isFlow) at.inside = { start: written.range[0] + 1, end: written.range[1] - 1 };
    at.end = Math.max(at.end, (isFlow || anchored ? undefined : lastEnd) ?? endOfScalar(node, parsed));
    return at.end;
  }

  const { documents } = parseYamlDocuments(source, true);
  for (const [index, root] of roots.entries()) {
    const document = documents[index];
    const start = document?.contents?.range[0] ?? 0;
    const memberStart = document?.range[0] ?? start;
    place(root, document?.contents, { start, end: start, memberStart, parent: undefined }, false);
  }
  return layout;
}
