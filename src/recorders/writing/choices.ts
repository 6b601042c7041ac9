/** Apart from the targets themselves, so that listing them in the help loads no code. */
export const TARGET_IDS = [
  'reel',
  'vcrpy',
  'ruby-vcr',
  'go-vcr',
  'govcr',
  'har',
  'polly',
  'nock',
  'betamax',
  'grpcvcr',
  'filmreel',
] as const;

export type TargetId = (typeof TARGET_IDS)[number];

/** What Polly's `_id` can be a hash of. */
export const POLLY_PARTS = ['method', 'url', 'query', 'headers', 'body'] as const;

export type PollyPart = (typeof POLLY_PARTS)[number];
