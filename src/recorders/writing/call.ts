import type { StreamEvent } from '../../codecs/sse.js';
import type { Cassette } from '../../model/cassette.js';
import type { Interaction } from '../../model/interaction.js';
import type { Header } from '../../model/reading.js';
import type { Lose } from './losses.js';

export type SideName = 'request' | 'response';

/** A request or a response on its way to the target. */
export interface Side {
  name: SideName;
  headers: Header[];
  /** What the target is to store: compressed if the headers say so and the target can hold that. */
  bytes: Buffer;
  isCompressed: boolean;
  /** The source does not tell what the body was. */
  isUnknown: boolean;
  events(): StreamEvent[];
}

/** An interaction on its way to the target. */
export interface Call {
  interaction: Interaction;
  cassette: Cassette;
  /** Among all the interactions of the source, from 0. */
  position: number;
  method: string;
  url: string;
  /** 0 where no response came. */
  status: number;
  reason: string;
  recordedAt: Date;
  request: Side;
  response: Side;
  lose: Lose;
}

export const comesFrom = ({ cassette }: Pick<Call, 'cassette'>, ...formats: string[]): boolean =>
  formats.includes(cassette.recorder.id);
