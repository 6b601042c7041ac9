/** Losing an `interaction` or a `body` needs the user's consent. `metadata` is anything else that differs. */
export type LossClass = 'interaction' | 'body' | 'metadata';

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

/** Starts the message for each such field, so that a report can list them on one line. */
export const OWN_FIELD = "left out as the source recorder's own: ";
