import { groupBy } from '../../document/group.js';
import { textOf } from '../../document/node.js';
import { firstEntryName } from '../../document/zip.js';
import { pairsOf } from '../../model/pairs.js';
import type { Edit, Matcher, Remedy } from '../../model/replay.js';
import type { StoredInteraction } from '../../model/stored.js';
import { bodyNodeOf } from '../../model/stored.js';
import { fitCharset, HAR_TRAITS, harDialect } from '../har/index.js';
import { remedyFor, SEND_STAND_INS, WHOLE_URL } from '../matching.js';
import { valuesOf } from '../writing/headers.js';
import type { Convertible } from '../writing/writer.js';

const dialect = harDialect('playwright', /^Playwright/);

const SEND_HEADERS: Remedy = {
  ...SEND_STAND_INS,
  message: () =>
    'picks among requests to one URL by how many headers match. In replay, have the test send these in place of the real values:',
};

/** The entries that one request could match. Only a POST's body is compared. */
function candidateKey({ method, url: [url], request }: StoredInteraction): string {
  const body = method === 'POST' ? textOf(request.bodyFile ?? bodyNodeOf(request)) : '';
  return `${method} ${typeof url === 'object' && textOf(url)} ${body ?? ''}`;
}

const matcher: Matcher = {
  recorder: 'Playwright',
  advise(document) {
    const entries = dialect.interactions(document);
    const candidates = groupBy(entries, candidateKey);
    /** A header that all the candidates share counts the same for each, whether it matches or not. */
    function tellsApart({ interaction, pointer }: Edit): boolean {
      const entry = entries[interaction ?? -1];
      const valueIn = ({ request }: StoredInteraction): string =>
        valuesOf({ headers: pairsOf(request.headers) }, pointer.split('/')[3] ?? '').join('\n');
      return entry !== undefined && new Set(candidates.get(candidateKey(entry))?.map(valueIn)).size > 1;
    }
    return (edit) => {
      if (edit.part === 'headers') return edit.supplied && tellsApart(edit) ? SEND_HEADERS : undefined;
      return remedyFor(edit, edit.request?.startsWith('POST ') ? [...WHOLE_URL, 'body'] : WHOLE_URL);
    };
  },
};

export const playwright: Convertible = {
  ...dialect,
  matcher,
  // The archive holds one HAR, and bodies that are named by their hash.
  archive: {
    main: /^[^/]+\.har$/,
    mayStart: (head) =>
      head.subarray(0, 65536).includes('.har') || /^[0-9a-f]{32,40}\.\w+$/.test(firstEntryName(head) ?? ''),
  },
  asSource: { ...HAR_TRAITS, fitHeaders: fitCharset },
};
