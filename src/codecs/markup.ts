import type { Escaping } from '../document/escapes.js';
import { matchesOf } from '../document/matches.js';
import { escapedPart, groupRange, type Part, type PartFacts, slicePart } from './codec.js';
import { xmlRpcPasswordAt } from './rpc.js';

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const entityEscaping: Escaping = {
  pattern: /&(?:amp|lt|gt|quot|apos|#\d{1,5}|#x[0-9a-fA-F]{1,4});/g,
  decode(entity) {
    const body = entity.slice(1, -1);
    return NAMED[body] ?? String.fromCodePoint(Number(body.replace('#x', '0x').replace('#', '')));
  },
  encode: (text) => text.replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`),
};

const TAG = /<([A-Za-z_][\w:.-]{0,80})(\s[^<>]*)?>/g;
export const ATTRIBUTE = /\s([\w:.-]{1,80})\s?=\s?(?:"([^"]*)"|'([^']*)'|([^\s"'\\]+))/dg;

const PASSWORD_INPUT = /\s(?:type\s?=\s?\\?["']?|autocomplete=["']?(?:current|new)-)password\b/i;

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The values of attributes and leaf elements. Tags are read one at a time, so broken HTML is no obstacle. */
export function markupParts(text: string): Part[] {
  const parts: Part[] = [];
  const named = (name: string, role: 'field' | 'form'): PartFacts => ({ layer: 'xml', role, name, path: [name] });
  const passwordAt = text.includes('<methodName>') ? xmlRpcPasswordAt(text) : undefined;
  let sibling: { name: string; end: number } | undefined;
  for (const tag of matchesOf(text, TAG)) {
    const [all, element = '', attributeText = ''] = tag;
    const base = tag.index + 1 + element.length;
    const attributes = Array.from(matchesOf(attributeText, ATTRIBUTE));
    // In `<input name= value=>`, `<meta name= content=>` and `<add key= value=>`, one attribute names another.
    const naming =
      attributes.find(([, name]) => /^(?:name|key|property)$/i.test(name ?? '')) ??
      attributes.find(([, name]) => name === 'id' && /^(?:input|meta)$/i.test(element));
    const givenName = /type=.?(?:submit|button)/.test(attributeText)
      ? undefined
      : (naming?.[2] ?? naming?.[3] ?? naming?.[4]);
    const isPasswordInput = /^input$/i.test(element) && PASSWORD_INPUT.test(attributeText);
    for (const attribute of attributes) {
      const name = localName(attribute[1] ?? '');
      const value = groupRange(attribute, 2, 3, 4);
      if (!value || attribute === naming || /^(?:class|style|id|type|rel|d)$/.test(name)) continue;
      const facts = givenName && /^(?:value|content)$/i.test(name) ? named(givenName, 'form') : named(name, 'field');
      if (isPasswordInput && /^value$/i.test(name)) facts.name = 'password';
      parts.push(escapedPart(text, base + value.start, base + value.end, entityEscaping, facts));
    }
    const start = tag.index + all.length;
    const isCdata = text.startsWith('<![CDATA[', start);
    const end = text.indexOf(isCdata ? ']]>' : '<', start);
    if (isCdata && end < 0) break;
    if (end <= start || /^(?:script|style)$/i.test(element) || text.slice(start, end).trim() === '') continue;
    const isLeaf = isCdata || text.startsWith(`</${element}`, end);
    const isPairValue =
      /^(?:value|string)$/i.test(element) &&
      sibling &&
      /^<\/\w+>\s*(?:<value>\s*)?$/.test(text.slice(sibling.end, tag.index));
    const wrapper = /^value$/i.test(element)
      ? /<([\w:.-]+)>\s*$/.exec(text.slice(Math.max(0, tag.index - 100), tag.index))?.[1]
      : undefined;
    const facts: PartFacts = isLeaf
      ? named(givenName ?? (isPairValue ? sibling?.name : wrapper && localName(wrapper)) ?? localName(element), 'field')
      : {};
    if (start === passwordAt) facts.name = 'password';
    sibling = /^(?:name|key)$/i.test(element) ? { name: text.slice(start, end), end } : undefined;
    if (isCdata) parts.push(slicePart(text, start + '<![CDATA['.length, end, facts));
    else parts.push(escapedPart(text, start, end, entityEscaping, facts));
  }
  return parts;
}
