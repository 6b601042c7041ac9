import { startsLikeSse } from '../../codecs/sse.js';
import { groupBy } from '../../document/group.js';
import { asList, at, embeddedJson, isMap, mapOf, type Tree, type TreeMap, textAt } from '../../document/value.js';
import { BEDROCK_EVENT } from '../../llm/protocols/bedrock.js';
import { assemblerFor, holdsPiece, joinRuns } from '../../llm/streams.js';
import type { Message } from '../../model/message.js';
import type { Header } from '../../model/reading.js';
import type { Mask } from '../mask/mask.js';
import { joinMasked, maskTree } from '../mask/mask.js';
import { describeBinary, protobufTree } from './binary.js';
import { contentTree } from './content.js';

type Members = Record<string, Tree | undefined>;

/** WireMock keeps a user name and a password apart, so the scanner never saw the header that they make. */
function maskHeader([name, value]: Header, mask: Mask): string {
  const masked = mask(value.trim(), { name });
  const credentials = Buffer.from(/^Basic ([\w+/=]+)$/i.exec(masked)?.[1] ?? '', 'base64').toString();
  const shown = credentials.replace(
    /^([^:]*):(.*)$/s,
    (_, user, password) => `${mask(user)}:${mask(password, { name: 'password' })}`,
  );
  return shown === credentials ? masked : `Basic ${shown}`;
}

/** Repeats are joined by commas, as some recorders store them. */
export function headersTree(headers: Header[], mask: Mask): TreeMap | undefined {
  const byName = groupBy(headers, ([name]) => mask(name, 'key').toLowerCase());
  const joined = Array.from(
    byName,
    ([name, all]) => [name, all.map((each) => maskHeader(each, mask)).join(', ')] as const,
  );
  return joined.length > 0 ? mapOf(joined) : undefined;
}

/** A client that hangs up leaves a last line that is no JSON, and so no event. */
function unfinishedLine(message: Message): string[] {
  if (message.events().length > 0) return [];
  const text = message.payload().bytes.toString().trimEnd();
  const line = text.slice(text.lastIndexOf('\n') + 1);
  return /^[{[]/.test(line) && embeddedJson(line) === undefined ? [line] : [];
}

/** The event that closes a stream, such as `[DONE]` or `message_stop`, of which the message that it adds up to shows nothing. */
function endingOf(message: Message, events: Tree[]): string | undefined {
  const names = events.map((event, index) => {
    if (!isMap(event)) return String(event);
    const key = Object.keys(event).find((each) => BEDROCK_EVENT.test(each));
    return textAt(event, 'type') ?? key ?? message.events()[index]?.name;
  });
  return names.findLast((name) => name !== 'ping');
}

/** What server-sent events say beside their data, names and ids. A comment is padding. */
function framingOf(message: Message, mask: Mask): Members {
  const { bytes, rebuilt } = message.payload();
  const text = rebuilt
    ? ''
    : bytes
        .toString()
        .replace(/^\ufeff/, '')
        .replace(/\r\n?/g, '\n');
  if (!startsLikeSse(text)) return {};
  const blocks = text.split(/\n{2,}/);
  const lines = blocks.flatMap((block) => {
    const usual = /^data(?::|$)/m.test(block) ? /^(?:(?:data|event|id)(?::|$)|:|\s*$)/ : /^(?:id:|:|\s*$)/;
    return block.split('\n').filter((line) => !usual.test(line));
  });
  return {
    otherLines: lines.length > 0 ? maskTree(lines, mask) : undefined,
    // A client throws away an event that no blank line follows.
    unterminated: /^data:/m.test(blocks.at(-1) ?? '') || undefined,
  };
}

function streamMembers(message: Message, events: Tree[], mask: Mask): Members {
  const assemble = assemblerFor(events);
  const names = message.events().flatMap(({ name }, index, all) => {
    const isRepeat = name === all[index - 1]?.name && (assemble || holdsPiece(events[index] ?? null));
    const isImplied = name === textAt(events[index], 'type') || (assemble && BEDROCK_EVENT.test(name ?? ''));
    return name && !isRepeat && !isImplied ? name : [];
  });
  const ending = assemble && endingOf(message, events);
  const ids = message.events().flatMap(({ id }) => id ?? []);
  const listed = (texts: string[]): Tree | undefined => (texts.length > 0 ? maskTree(texts, mask) : undefined);
  return {
    body: assemble && joinMasked(events, assemble, mask),
    events: assemble ? maskTree(events, mask) : joinMasked(events, joinRuns, mask),
    eventNames: listed(names),
    eventIds: listed(ids),
    ending: ending && mask(ending),
    ...framingOf(message, mask),
  };
}

/** With a readable copy beside it, the protobuf that is replayed becomes a member of its own. */
function grpcMembers(message: Message, mask: Mask): Members {
  const body = message.exactBody();
  const messages = maskTree(message.messages().map(protobufTree), mask);
  const isStream = body.kind === 'stream';
  const [name, byNumber] = isStream ? ['events', messages] : ['body', asList(messages)[0]];
  const copy =
    body.kind === 'json' ? body.value : isStream && typeof body.events[0] === 'object' ? body.events : undefined;
  return copy ? { [name]: maskTree(copy, mask), protobuf: byNumber } : { [name]: byNumber };
}

/** Gemini can stream as one JSON list. */
const isListedStream = (value: Tree): value is Tree[] =>
  Array.isArray(value) && value.some((item) => at(item, 'candidates') && assemblerFor([item]));

/** What a message carries: its `body`, its `events`, or both when the events add up to one message. */
export function bodyMembers(message: Message, mask: Mask): Members {
  if (message.messages().length > 0) return grpcMembers(message, mask);
  const body = message.exactBody();
  const damaged = body.damaged && describeBinary(message.payload().stored, 'damaged');
  if (body.kind === 'none') return { damaged };
  if (body.kind === 'stream')
    return { ...streamMembers(message, [...body.events, ...unfinishedLine(message)], mask), damaged };
  if (body.kind === 'json' && isListedStream(body.value)) return streamMembers(message, body.value, mask);
  const content = contentTree(body, () => message.payload().bytes, message.contentType() ?? '', mask);
  return { body: maskTree(content, mask), damaged };
}
