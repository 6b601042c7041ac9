import type { Value } from '../../codecs/layers.js';
import { formPart, percentPart } from '../../codecs/percent.js';
import { groupBy } from '../../document/group.js';
import { once } from '../../document/memo.js';
import type { Range } from '../../document/splice.js';
import { groupSlot, type Member, type Slot } from './slot.js';
import { textSlot } from './text-slots.js';
import { asText } from './values.js';
import { offsetOf, type Workspace } from './workspace.js';

const SYNTAXES = {
  form: { pair: /([^&=]+)(=[^&]*)?/g, separator: '&', toPart: formPart },
  cookie: { pair: /([^;=\s][^;=]*)(=[^;]*)?/g, separator: '; ', toPart: percentPart },
};

/** Rails, PHP and Stripe write `user[name]`, which is then `name` below `user` too. */
function withNested(offset: number, members: Member[]): Member[] {
  const nested = members.flatMap(([name, slot]) => {
    const [, outer, inner, rest = ''] = /^([^[]+)\[([^\]]*)\](.*)/.exec(name) ?? [];
    return outer === undefined || inner === undefined ? [] : { outer, member: [inner + rest, slot] satisfies Member };
  });
  const groups = Array.from(
    groupBy(nested, ({ outer }) => outer),
    ([outer, inside]): Member => {
      const entries = (): Member[] =>
        withNested(
          offset,
          inside.map(({ member }): Member => [member[0], member[1]]),
        );
      return [outer, { ...groupSlot(offset, () => ({ isList: false, entries: entries() })), read: () => undefined }];
    },
  );
  return [...members, ...groups];
}

/** The pairs of a query, form or Cookie header. With `mark`, that character precedes them whenever there are any. */
export function encodedPairs(
  workspace: Workspace,
  value: Value,
  range: Range,
  syntax: keyof typeof SYNTAXES,
  mark = '',
): Slot {
  const { text } = value.part;
  const { pair, separator, toPart } = SYNTAXES[syntax];
  const pairs = Array.from(text.slice(range.start, range.end).matchAll(pair), ({ index, 0: all, 1: name = '' }) => {
    const start = range.start + index;
    return { start, nameEnd: start + name.length, end: start + all.length };
  });
  const isMarked = mark !== '' && text[range.start - 1] === mark;
  const cut = workspace.cutter(value, pairs, { start: range.start - Number(isMarked), end: range.end });

  const toMember = ({ start, nameEnd, end }: (typeof pairs)[number], index: number): Member => {
    const name = toPart(text, start, nameEnd, {}).text;
    const part = toPart(text, Math.min(nameEnd + 1, end), end, { name, role: syntax });
    const slot = textSlot(workspace, workspace.adopt(value, part));
    const set: Slot['set'] = (fresh) =>
      nameEnd < end
        ? slot.set(fresh)
        : workspace.splice(value, { start: end, end, insert: `=${encodeURIComponent(asText(fresh))}` });
    const remove = (): boolean => {
      cut(index);
      return true;
    };
    return [name, { ...slot, set, remove }];
  };

  let count = pairs.length;
  return groupSlot(
    offsetOf(value),
    once(() => ({ isList: false, entries: withNested(offsetOf(value), pairs.map(toMember)) })),
    (name, fresh) => {
      const before = count++ > 0 ? separator : isMarked ? '' : mark;
      const insert = `${before}${encodeURIComponent(name)}=${encodeURIComponent(asText(fresh))}`;
      workspace.splice(value, { start: range.end, end: range.end, insert });
      return true;
    },
  );
}

/** The query of a value that is a URL, or the end of one. */
export function querySlot(workspace: Workspace, value: Value): Slot {
  const { text } = value.part;
  const end = text.search(/#|$/);
  const start = text.slice(0, end).indexOf('?') + 1 || end;
  return encodedPairs(workspace, value, { start, end }, 'form', '?');
}
