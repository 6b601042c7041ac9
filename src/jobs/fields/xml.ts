import { escapedPart, slicePart } from '../../codecs/codec.js';
import type { Value } from '../../codecs/layers.js';
import { ATTRIBUTE, entityEscaping, localName } from '../../codecs/markup.js';
import { LIMITS } from '../../document/limits.js';
import { matchesOf } from '../../document/matches.js';
import { once } from '../../document/memo.js';
import type { Range } from '../../document/splice.js';
import { asText, type Member, mapSlot, type Slot } from './slot.js';
import { offsetOf, type Workspace } from './workspace.js';

interface Element extends Range {
  name: string;
  attributes: Range;
  /** Absent unless it has an end tag. */
  content?: Range;
  contentStart: number;
  children: Element[];
}

const TOKEN = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<(\/?)([A-Za-z_][\w:.-]{0,80})(\s[^<>]*|\/)?>/g;

/** A tag that is never closed, as HTML allows, leaves its followers to its parent. */
function readElements(text: string): Element[] {
  const root: Element[] = [];
  const open: Element[] = [];
  const abandon = (from: number): void => {
    for (const element of open.splice(from))
      for (const child of element.children.splice(0)) (open.at(-1)?.children ?? root).push(child);
  };
  for (const { index, 0: tag, 1: slash, 2: name } of matchesOf(text, TOKEN)) {
    const end = index + tag.length;
    if (name === undefined) continue;
    if (slash) {
      const depth = open.findLastIndex((element) => element.name === name);
      if (depth < 0) continue;
      abandon(depth + 1);
      const element = open.pop();
      if (element) Object.assign(element, { end, content: { start: element.contentStart, end: index } });
      continue;
    }
    const element = {
      name,
      start: index,
      end,
      contentStart: end,
      attributes: { start: index + 1 + name.length, end },
      children: [],
    };
    (open.at(-1)?.children ?? root).push(element);
    if (!tag.endsWith('/>') && open.length < LIMITS.nesting) open.push(element);
  }
  abandon(0);
  return root;
}

/** Elements by their path, and attributes as their members. A leaf also goes by its name alone, as in a finding. */
export function xmlSlot(workspace: Workspace, value: Value): Slot {
  const { text } = value.part;
  const leaves: Member[] = [];

  function leaf(name: string, { start, end }: Range, whole: Range, members: Member[] = []): Member {
    const isCdata = text.startsWith('<![CDATA[', start) && text.endsWith(']]>', end);
    const part = isCdata
      ? slicePart(text, start + '<![CDATA['.length, end - ']]>'.length, {})
      : escapedPart(text, start, end, entityEscaping, {});
    const inner = once(() => workspace.textSlot(workspace.adopt(value, part)));
    const slot: Slot = {
      get offset() {
        return inner().offset;
      },
      get spot() {
        return inner().spot;
      },
      read: () => inner().read(),
      holds: (fresh) => inner().holds(fresh),
      members: () => (members.length > 0 ? { isList: false, entries: members } : inner().members()),
      set: (fresh) => workspace.splice(value, { start, end, insert: entityEscaping.encode(asText(fresh), '') }),
      remove() {
        workspace.splice(value, { start: whole.start, end: whole.end, insert: '' });
        return true;
      },
    };
    return [localName(name), slot];
  }

  function toMember(element: Element): Member {
    const base = element.attributes.start;
    const attributes = matchesOf(text.slice(base, element.attributes.end), ATTRIBUTE).map(
      ({ index, 0: all, 1: name = '', indices }) => {
        const [start = 0, end = 0] = indices?.[2] ?? indices?.[3] ?? indices?.[4] ?? [];
        return leaf(
          name,
          { start: base + start, end: base + end },
          { start: base + index, end: base + index + all.length },
        );
      },
    );
    const [name, slot] = leaf(element.name, element.content ?? { start: element.end, end: element.end }, element, [
      ...attributes,
      ...element.children.map(toMember),
    ]);
    // An empty tag has no text to set.
    const member: Member = [name, element.content ? slot : Object.assign(slot, { holds: () => true })];
    for (const each of element.children.length === 0 ? [...attributes, member] : attributes) leaves.push(each);
    return member;
  }

  return mapSlot(offsetOf(value), () => [...readElements(text).map(toMember), ...leaves]);
}
