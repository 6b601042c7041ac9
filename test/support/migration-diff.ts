// Holds what `cassette diff` sees between a source and its migration against the losses that were reported.

import { pairChanges } from '../../src/jobs/diff/pair-changes.js';
import { entriesOf, masksFor } from '../../src/jobs/review/entry.js';
import { readCassette } from '../../src/recorders/recognise.js';
import { OWN_FIELD, UNKNOWN_FIELD } from '../../src/recorders/writing/call.js';
import { todaysPricing } from '../../src/run/review.js';

const pricing = await todaysPricing();
const SETTINGS = { all: false, ignore: [] };

/** Where else diff shows the thing that a loss names. */
const SHOWN_AT = {
  '/request/url': ['/request/query'],
  '/response/body': [
    '/response/events',
    '/response/eventIds',
    '/response/eventNames',
    '/response/ending',
    '/response/otherLines',
    '/response/unterminated',
  ],
};

const entries = (cassettes) =>
  cassettes.flatMap((cassette) => {
    const recorded = { file: '', cassette };
    return entriesOf(recorded, masksFor([recorded], undefined)[0], pricing);
  });

const decoded = new WeakMap();

const leafKeys = (value, key) =>
  value && typeof value === 'object' ? Object.entries(value).flatMap(([name, inner]) => leafKeys(inner, name)) : [key];

/** Between two layouts of one recorder, diff counts the field that holds the HTTP version as content. */
const isVersionField = ({ pointer, before, after }) =>
  pointer.startsWith('/recorder') &&
  leafKeys(before ?? after, pointer.split('/').at(-1)).every((key) =>
    /^:?(?:http_version|proto_?(?:major|minor)?)$/i.test(key),
  );

function names({ message, pointer: place }, { pointer }, isSameRequestBody) {
  if (pointer.startsWith('/recorder')) return [OWN_FIELD, UNKNOWN_FIELD].some((start) => message.startsWith(start));
  // Without its Content-Type, diff shows the same bytes as text and not as fields.
  const places =
    place === '/request/headers' && isSameRequestBody ? [place, '/request/body'] : [place, ...(SHOWN_AT[place] ?? [])];
  return place !== '' && places.some((each) => `${pointer}/`.startsWith(`${each}/`));
}

/** The changes, noise aside, that no loss accounts for. Interactions are paired by position, which must not change. */
export function unreported(source, { to = '', outputs, losses }) {
  if (!decoded.has(source)) decoded.set(source, entries(source.members.map(({ cassette }) => cassette)));
  const lost = new Set(losses.flatMap((loss) => (loss.class === 'interaction' ? loss.interactions : [])));
  const kept = [...decoded.get(source).entries()].filter(([index]) => !lost.has(index));
  // cassetter keeps WebSockets in a list of their own.
  if (to === 'cassetter') kept.sort(([, a], [, b]) => /^ws/.test(a.url) - /^ws/.test(b.url));
  const after = entries(outputs.map(({ content, name = '' }) => readCassette(content, name)));
  if (after.length !== kept.length) return [`${source.file} has ${after.length} interactions for ${kept.length}`];
  return kept.flatMap(([index, was], position) => {
    const own = losses.filter(({ interactions }) => interactions.includes(index));
    const [a, b] = [was, after[position]].map(({ interaction }) => interaction.request.payload().bytes);
    return pairChanges(was, after[position], SETTINGS)
      .changes.filter((change) => !change.noise && !isVersionField(change))
      .filter((change) => !own.some((loss) => names(loss, change, a.equals(b))))
      .map(({ kind, pointer }) => `${source.file} #${index} ${kind} ${pointer}`);
  });
}
