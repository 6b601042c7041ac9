/**
 * What a recorder's own field is. `decoded` ones are the source of something in the decoded interaction, and `copies`
 * repeat it. `bookkeeping` is what the recorder notes about its own work. Any other field is `recorder`.
 */
export type FieldKind = 'decoded' | 'copies' | 'bookkeeping' | 'recorder';

const anyOf = (...names: string[]): RegExp => new RegExp(`^(?:${names.join('|')})$`, 'i');

const DECODED = anyOf(
  '(?:request)?method|protocol|port|path|query|entrypoint|cookies|status(?:text|message|code)?|message|explanation|reason|category',
  'errmsg|error|failuretext|trailers?|trailingmetadata|details|websocketmessages|eventsourcemessages|streamchunks|kind|direction|rpctype',
);

const COPIES = anyOf('ur[il]|requesturi|host|querystring|(?:post)?form|(?:post)?fields|params|mimetype|redirecturl');

const CLOCKS_AND_IDS = anyOf(
  'id|uuid|index|ts|time|timings|duration(?:ms)?|elapsed|timestamp|date|(?:recorded|created|updated)(?:at|with)?|version',
);

const BOOKKEEPING = anyOf(
  'order|fingerprint|hash|name|insertionindex|schemaversion|creator|browser|pages|pageref|starteddatetime|meta',
  '(?:headers|body|transfer)?size|contentlength|encoding|compression|uncompressed|transferencoding|responseisbinary|binary',
  'serveripaddress|connection|remoteaddr|curlinfo|tls|cache',
);

/** In a format without an adapter, a name promises nothing about what was decoded. */
export function fieldKind(key: string, isKnownFormat: boolean): FieldKind {
  const name = key.replace(/[_:-]/g, '');
  if (CLOCKS_AND_IDS.test(name)) return 'bookkeeping';
  if (!isKnownFormat || key === '_meta' || key === '_file') return 'recorder';
  if (DECODED.test(name)) return 'decoded';
  if (COPIES.test(name)) return 'copies';
  // HAR's custom fields start with an underscore, and hold a browser's measurements.
  return key.startsWith('_') || BOOKKEEPING.test(name) ? 'bookkeeping' : 'recorder';
}

/** Whether the names below this field are the user's own. */
export const holdsData = (key: string): boolean =>
  /^(?:cut|variables|options|metadata|\w*(?:Parameters|Patterns|headers)|\w+_interactions|serveEventListeners|postServeActions)$/i.test(
    key,
  );
