import { createHmac } from 'node:crypto';
import type { Hidden } from './finder.js';

/** What is shown in place of a secret. Different secrets get different labels, so that a change stays a change. */
export type Labeller = (hidden: Pick<Hidden, 'identity' | 'rule'>) => string;

export const LABEL = /\[masked [\w-]+ [0-9a-f]+\]/;

const WHOLE_LABEL = new RegExp(`^${LABEL.source}$`);

export const isLabel = (text: string): boolean => WHOLE_LABEL.test(text);

/** Numbers the secrets of each rule as they turn up, which tells nothing about them. */
export function countingLabeller(): Labeller {
  const labels = new Map<string, string>();
  const counts = new Map<string, number>();
  return ({ identity, rule }) => {
    const known = labels.get(identity);
    if (known) return known;
    counts.set(rule, (counts.get(rule) ?? 0) + 1);
    const label = `[masked ${rule} ${counts.get(rule)}]`;
    labels.set(identity, label);
    return label;
  };
}

/** For output that is compared with another run's. Without the key, a label cannot be used to test guesses. */
export const digestLabeller =
  (key: string): Labeller =>
  ({ identity, rule }) =>
    `[masked ${rule} ${createHmac('sha256', key).update(identity).digest('hex').slice(0, 8)}]`;
