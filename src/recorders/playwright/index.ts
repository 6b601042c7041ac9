import type { Recorder } from '../../model/recorder.js';
import type { Matcher } from '../../model/replay.js';
import { harDialect } from '../har/index.js';
import { remedyFor, WHOLE_URL } from '../matching.js';

const matcher: Matcher = {
  recorder: 'Playwright',
  advise: () => (edit) => remedyFor(edit, edit.request?.startsWith('POST ') ? [...WHOLE_URL, 'body'] : WHOLE_URL),
};

export const playwright: Recorder = { ...harDialect('playwright', /^Playwright/), matcher };
