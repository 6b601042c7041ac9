/** Our modes, then VCR.py's and Reel's names for them. */
export const RECORD_MODES = {
  auto: 'auto',
  once: 'once',
  all: 'all',
  none: 'none',
  new_episodes: 'auto',
  record: 'all',
  replay: 'none',
} as const;

export type RecordMode = keyof typeof RECORD_MODES;
