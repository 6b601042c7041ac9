import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import type { Message } from '../../model/message.js';
import type { Header } from '../../model/reading.js';

export type SideName = 'request' | 'response';

/** A message on its way to a writer. Its `payload` and `body` stay those of the source. */
export interface Side extends Omit<Message, 'headers'> {
  name: SideName;
  headers: Header[];
  /** What the writer is to store: compressed if the headers say so and it can hold that. */
  bytes: Buffer;
  isCompressed: boolean;
  /** The source does not tell what the body was. */
  isUnknown: boolean;
}

/** An interaction on its way to a writer, with what the source leaves open filled in. */
export interface Call extends Omit<Interaction, 'recordedAt' | SideName> {
  cassette: Cassette;
  /** It is written for the recorder that it comes from. */
  isNative: boolean;
  method: string;
  /** 0 where no response came. */
  status: number;
  reason: string;
  recordedAt: Date;
  request: Side;
  response: Side;
  /** The client may have sent a body that the source does not give. */
  lacksBody: boolean;
  /** The source's recorder, if it leaves out any query. */
  queryOmittedBy?: string;
  lose: Lose;
}
/** Losing an `interaction` or a `body` needs the user's consent. `metadata` is anything else that differs. */
type LossClass = 'interaction' | 'body' | 'metadata';

/** Something that the result does not hold as the source did. It never quotes the cassette. */
export interface Loss {
  class: LossClass;
  /** Inside an interaction. Empty for the whole of one, or for what has no pointer. */
  pointer: string;
  message: string;
  /** Positions in the source, from 0. Empty for something that belongs to the file. */
  interactions: number[];
}

export type Lose = (lossClass: LossClass, pointer: string, message: string) => void;

export interface LossLog {
  /** Records losses of the interaction at this position, or else of the file. */
  at(index?: number): Lose;
  list(): Loss[];
}

export function lossLog(): LossLog {
  const losses = new Map<string, Loss>();
  return {
    at: (index) => (lossClass, pointer, message) => {
      const key = `${lossClass} ${pointer} ${message}`;
      const loss = losses.get(key) ?? { class: lossClass, pointer, message, interactions: [] };
      if (index !== undefined && loss.interactions.at(-1) !== index) loss.interactions.push(index);
      losses.set(key, loss);
    },
    list: () => [...losses.values()],
  };
}

export const needsConsent = (loss: Loss): boolean => loss.class !== 'metadata';

/** These start the message for each such field, so that a report can list them on one line. */
export const OWN_FIELD = "left out as the source recorder's own: ";
export const UNKNOWN_FIELD = 'left out as not understood: ';

export const URL_IS_PATTERN = 'the URL is a pattern, which names no one request';

const MOST_POSITIONS = 5;

export function lossSentence({ message, interactions }: Loss): string {
  if (interactions.length === 0) return message;
  const more = interactions.length - MOST_POSITIONS;
  const positions = interactions.slice(0, MOST_POSITIONS).map((position) => `#${position}`);
  return `${message} (${positions.join(', ')}${more > 0 ? ` and ${more} more` : ''})`;
}

/** A browser lists a WebSocket that has no frames as it does any request. */
export const protocolSpoken = ({ url, protocol }: Pick<Interaction, 'url' | 'protocol'>): Interaction['protocol'] =>
  /^wss?:/i.test(url) ? 'websocket' : protocol;

export const refuseWithoutProtobuf = ({ grpc, request, response }: Interaction): string | undefined =>
  grpc && request.messages().length + response.messages().length === 0
    ? 'gRPC messages in JSON cannot become protobuf without their schema'
    : undefined;

export function reportReadableCopies({ request, response, stored, lose }: Call, recorder: string): void {
  for (const { name, payload } of [request, response]) {
    const hasCopy = payload().rebuilt || stored[name].events?.some((event) => event?.kind === 'map');
    if (hasCopy) lose('metadata', `/${name}/body`, `${recorder} stores the protobuf, and not its readable copy`);
  }
}
