/** Counts that some models price apart, by their names in the price list. Tokens here are parts of the four totals. */
export type Details = Readonly<Record<string, number>>;

export interface Tokens {
  /** Every input token, cached or not, however the provider counts. */
  inputTokens: number;
  cacheReadTokens: number;
  cacheWriteTokens: number;
  /** Every output token, reasoning included. */
  outputTokens: number;
}

export interface Usage extends Tokens {
  details: Details;
}

export const TOKEN_KINDS = ['inputTokens', 'cacheReadTokens', 'cacheWriteTokens', 'outputTokens'] as const;

export const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Makes the counts agree with one another. All zeros are a provider's placeholder, not a free call. */
export function toUsage(counts: Partial<Usage>): Usage | undefined {
  const { inputTokens: stated = 0, cacheReadTokens = 0, cacheWriteTokens = 0, outputTokens = 0 } = counts;
  // More cached tokens than input means that this host counts them apart.
  const inputTokens = cacheReadTokens > stated ? stated + cacheReadTokens : stated;
  const details = Object.entries(counts.details ?? {}).filter(([, count]) => count > 0);
  if (inputTokens + outputTokens + details.length === 0) return undefined;
  return {
    inputTokens,
    cacheReadTokens,
    // OpenRouter reports tokens that one call both wrote and read under each heading.
    cacheWriteTokens: Math.min(cacheWriteTokens, inputTokens - cacheReadTokens),
    outputTokens,
    details: Object.fromEntries(details),
  };
}

/** The tokens of several calls, or nothing if none of them has usage. */
export function totalTokens(calls: { usage: Tokens | undefined }[]): Tokens | undefined {
  const known = calls.flatMap(({ usage }) => usage ?? []);
  if (known.length === 0) return undefined;
  const total: Tokens = { inputTokens: 0, cacheReadTokens: 0, cacheWriteTokens: 0, outputTokens: 0 };
  for (const tokens of known) for (const kind of TOKEN_KINDS) total[kind] += tokens[kind];
  return total;
}
