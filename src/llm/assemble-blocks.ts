import { asList, embeddedJson, isMap, mapAt, type TreeMap, valueAt, without } from '../document/exact-value.js';
import { groupBy } from '../document/group.js';
import { foldAll, type Protocol } from './fold.js';

/** The events that belong to no content block, and those of each block. */
function byBlock(events: TreeMap[], indexKey: string): [TreeMap[], TreeMap[][]] {
  const groups = groupBy(events, (event) => event[indexKey]);
  return [groups.get(undefined) ?? [], [...groups].flatMap(([index, group]) => (index === undefined ? [] : [group]))];
}

const isBlockText = (path: string): boolean => /(?:^|\/)(?:text|thinking|partial_json|input|content)$/.test(path);

export const anthropicMessages: Protocol = {
  recognise: ({ type }) => type === 'message_start' || type === 'content_block_delta',
  assemble(events) {
    const [outer, blocks] = byBlock(events, 'index');
    const pieces = (event: TreeMap): TreeMap[] => {
      const { citation, ...delta } = without(mapAt(event, 'delta'), 'type');
      const rest = without(event, 'type', 'index', 'message', 'content_block', 'delta');
      return [
        mapAt(event, 'message'),
        mapAt(event, 'content_block'),
        delta,
        citation ? { citations: [citation] } : {},
        rest,
      ];
    };
    const content = blocks.map((group) => {
      const { partial_json: input, ...block } = foldAll(group.flatMap(pieces), isBlockText);
      return input ? { ...block, input: embeddedJson(input) ?? input } : block;
    });
    const message = foldAll(outer.flatMap(pieces), () => false);
    return { ...message, content: [...asList(message.content), ...content] };
  },
};

export const BEDROCK_EVENT = /^(?:message(?:Start|Stop)|contentBlock(?:Start|Delta|Stop)|metadata|chunk)$/;

/** Amazon's Nova puts each event under its name. */
function unwrapped(event: TreeMap): TreeMap {
  const name = Object.keys(event).find((key) => BEDROCK_EVENT.test(key) && isMap(event[key]));
  return name ? { ...mapAt(event, name), ...without(event, name) } : event;
}

/** Nova also opens a new block for each piece of text. */
function addBlock(content: TreeMap[], block: TreeMap): TreeMap[] {
  const [last, input] = [content.at(-1), embeddedJson(valueAt(block, 'toolUse', 'input'))];
  const isText = (each: TreeMap): boolean => typeof each.text === 'string' && Object.keys(each).length === 1;
  if (last && isText(last) && isText(block)) last.text = `${last.text}${block.text}`;
  else content.push(input ? { ...block, toolUse: { ...mapAt(block, 'toolUse'), input } } : block);
  return content;
}

export const bedrockConverse: Protocol = {
  recognise: (event) => unwrapped(event).contentBlockIndex !== undefined,
  assemble(events) {
    const [outer, blocks] = byBlock(events.map(unwrapped), 'contentBlockIndex');
    const pieces = (event: TreeMap): TreeMap[] => [
      mapAt(event, 'start'),
      mapAt(event, 'delta'),
      without(event, 'start', 'delta', 'contentBlockIndex'),
    ];
    const { role = null, ...rest } = foldAll(outer, () => false);
    const content = blocks.map((group) => foldAll(group.flatMap(pieces), isBlockText)).reduce(addBlock, []);
    return { output: { message: { role, content } }, ...rest };
  },
};
