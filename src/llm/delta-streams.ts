import type { Value } from '../codecs/layers.js';
import { memoised } from '../document/memo.js';

/** One value of one event, with its path inside the event. */
interface Member {
  value: Value;
  steps: readonly string[];
}

/** Values that follow one another in one field of a stream's events. */
export interface Channel {
  pieces: Value[];
  /** The field is one that a provider's client is known to concatenate. */
  isSure: boolean;
}

export interface Stream {
  events: Map<string, Member[]>;
  /** Framed as a stream. Lines or a list can be independent records too. */
  isFramed: boolean;
}

const DELTA_TEXT =
  'content|text|arguments|partial_json|input|thinking|reasoning\\w*|refusal|transcript|value|tool_plan';
/** OpenAI, Anthropic, Bedrock Converse and Cohere; Gemini. */
const SURE_ANYWHERE = new RegExp(
  `(?:^|/)delta/(?:.*/)?(?:${DELTA_TEXT})$|^(?:response/)?candidates/content/parts/(?:text|.*/stringValue)$`,
);
/** OpenAI's responses and completions, Gemini Live, and the models behind Bedrock's InvokeModel. */
const SURE_IF_FRAMED =
  /(?:^|\/)(?:delta|\w+Delta|(?:choices|outputs|generations|token|modelTurn\/parts|\w+Transcription)\/text|completion|generation|outputText)$/;
/** Ollama, whose lines each have a `created_at`. */
const SURE_IF_DATED = /^(?:response|thinking|message\/(?:content|thinking))$/;
/** Names that an unknown stream may give its pieces. Protobuf has only numbers, and bare SSE data no name. */
const PLAUSIBLE = /(?:^|\/)(?:text|content|token|answer|chunk|output|response|message|data|bytes|delta|v|\d*)$/i;

/** Lists whose items say by an index, or not at all, which text they continue. */
const UNORDERED_LIST = /^(?:choices|tool_calls|candidates|parts|content|outputs|generations|partialArgs)$/;
const INDEX = /^(?:(?:content_|output_|summary_)?index|contentBlockIndex|item_id|jsonPath)$/;

const STREAM_NAME = new RegExp(
  `^(?:${DELTA_TEXT}|stringValue|completion|generation|outputText|type|created_at|model|event_type|bytes)$|Delta$|${PLAUSIBLE.source}|${INDEX.source}|/`,
  'i',
);

/** Whether a value with this name can be a piece of a streamed text, or say which text a piece belongs to. */
export const mattersToStreams = (name: string): boolean => STREAM_NAME.test(name);

const isText = ({ part }: Value): boolean =>
  !part.binary && !part.numeric && part.role !== 'key' && part.layer !== 'bytes';

function pathOf(steps: readonly string[]): string {
  const named = steps.filter((step, at) => !(/^\d+$/.test(step) && UNORDERED_LIST.test(steps[at - 1] ?? '')));
  // Anthropic may put a block's first characters in its opening event.
  return named.join('/').replace(/(?<=^|\/)content_block(?=\/)/, 'delta');
}

/** An event, or a field that wraps one: Bedrock's `bytes`, or the `data` of a recorded WebSocket frame. */
const isEnvelope = ({ steps }: Member): boolean => /^(?:bytes|data|)$/.test(steps.join('/'));

/** The plain values of an event. A piece of text is not looked into, even if it happens to be whole JSON. */
function flatten(member: Member, into: Member[]): Member[] {
  const { value, steps } = member;
  if (value.part.role === 'key' && !value.part.declared) return into;
  const inner = value.children[0]?.part;
  const mayHoldFields = inner?.layer === 'json' || inner?.wrapped;
  const isOpened = value.part.binary || value.part.declared || (mayHoldFields && isEnvelope(member));
  if (!inner && value.isTree && isEnvelope(member)) return into;
  if (!inner || !isOpened) into.push(member);
  else
    for (const child of value.children) flatten({ value: child, steps: [...steps, ...(child.part.path ?? [])] }, into);
  return into;
}

const isMark = ({ steps }: Member): boolean => steps.at(-1) === 'type' || INDEX.test(steps.at(-1) ?? '');

/** What tells apart the texts that share a field: parallel choices, tool calls and content blocks. */
function identityOf({ steps }: Member, members: Member[]): string {
  const isAbove = (other: Member): boolean => other.steps.slice(0, -1).every((step, at) => step === steps[at]);
  const marks = members.filter(
    (other) => (other.steps.at(-1) !== 'type' || steps.at(-1) === 'delta') && isAbove(other),
  );
  // A zero index is often left out.
  const given = marks.filter(({ value }) => value.part.text !== '0');
  return given
    .map((mark) => `${mark.steps.length}${mark.steps.at(-1)}=${mark.value.part.text}`)
    .sort()
    .join();
}

type Certainty = 'sure' | 'if framed' | 'if dated' | 'plausible';

/** The path of a channel, by the steps joined with a character that no key has in practice. */
const channelAt = memoised((joined): { path: string; certainties: Certainty[] } => {
  const path = pathOf(joined === '' ? [] : joined.split('\0'));
  const tests = [
    ['sure', SURE_ANYWHERE],
    ['if framed', SURE_IF_FRAMED],
    ['if dated', SURE_IF_DATED],
    ['plausible', PLAUSIBLE],
  ] as const;
  return { path, certainties: tests.flatMap(([certainty, pattern]) => (pattern.test(path) ? certainty : [])) };
});

export function channelsOf({ events, isFramed }: Stream): Channel[] {
  const channels = new Map<string, Channel>();
  for (const event of events.values()) {
    const members: Member[] = [];
    for (const member of event) flatten(member, members);
    const field = (name: string): string | undefined =>
      members.find(({ steps }) => steps.length === 1 && steps[0] === name)?.value.part.text;
    if (field('type')?.endsWith('audio.delta')) continue;
    let marks: Member[] | undefined;
    const isDated = field('created_at') !== undefined && field('model') !== undefined;
    for (const member of members.filter(({ value }) => isText(value))) {
      const { path, certainties } = channelAt(member.steps.join('\0'));
      if (certainties.length === 0) continue;
      const isSure =
        certainties.includes('sure') ||
        (isFramed && certainties.includes('if framed')) ||
        (isDated && certainties.includes('if dated')) ||
        (path === 'text' && field('event_type') === 'text-generation');
      if (!isSure && !(isFramed && certainties.includes('plausible'))) continue;
      marks ??= members.filter(isMark);
      const key = `${path} ${identityOf(member, marks)}`;
      const channel = channels.get(key) ?? { pieces: [], isSure };
      channel.pieces.push(member.value);
      channels.set(key, channel);
    }
  }
  return [...channels.values()].filter(({ pieces }) => pieces.length > 1);
}

/** The stream that sibling values make up, if their paths go on from `depth` with the number of an event. */
export function streamOf(values: Value[], depth: number, isFramed: boolean): Stream {
  const events = new Map<string, Member[]>();
  for (const value of values) {
    const path = value.part.path ?? [];
    const number = path[depth] ?? '';
    if (!/^\d+$/.test(number)) continue;
    const event = events.get(number) ?? [];
    event.push({ value, steps: path.slice(depth + 1) });
    events.set(number, event);
  }
  return { events, isFramed };
}
