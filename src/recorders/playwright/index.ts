import { firstEntryName } from '../../document/zip.js';
import type { Matcher } from '../../model/replay.js';
import { fitCharset, HAR_FIELDS, HAR_TRAITS, harDialect } from '../har/index.js';
import { remedyFor, WHOLE_URL } from '../matching.js';
import type { Convertible } from '../writing/writer.js';

const matcher: Matcher = {
  recorder: 'Playwright',
  advise: () => (edit) => remedyFor(edit, edit.request?.startsWith('POST ') ? [...WHOLE_URL, 'body'] : WHOLE_URL),
};

export const playwright: Convertible = {
  ...harDialect('playwright', /^Playwright/),
  matcher,
  fields: { own: [...HAR_FIELDS, '_securityDetails', '/log.pages'] },
  // The archive holds one HAR, and bodies that are named by their hash.
  archive: {
    main: /^[^/]+\.har$/,
    mayStart: (head) =>
      head.subarray(0, 65536).includes('.har') || /^[0-9a-f]{32,40}\.\w+$/.test(firstEntryName(head) ?? ''),
  },
  asSource: { ...HAR_TRAITS, fitHeaders: fitCharset },
};
