import { extname } from 'node:path';
import { groupBy } from '../../document/group.js';
import { interactionsOf } from '../../model/interaction.js';
import { withoutEnding } from '../../recorders/registry.js';
import type { Recorded } from '../review/entry.js';
import { linkEqual } from './align.js';

/** A cassette of a folder. */
export interface Member extends Recorded {
  /** Its path inside that folder. */
  name: string;
}

function stemOf({ name }: Member): string {
  const stem = withoutEnding(name);
  return stem === name ? name.slice(0, name.length - extname(name).length) : stem;
}

/** WireMock names a stub's file after a new id each time that it records. A cassette without requests is like no other. */
function requestsOf({ cassette, file }: Member): string {
  const requests = interactionsOf(cassette).map(({ method, url }) => `${method} ${url}`);
  return requests.length > 0 ? requests.sort().join('\n') : file;
}

const withBodies = (member: Member): string =>
  requestsOf(member) +
  interactionsOf(member.cassette)
    .map(({ request }) => request.payload().bytes.toString('latin1'))
    .join();

/** Pairs two folders' cassettes by name, then by name without extension, then by the requests that they hold. */
export function pairFiles(before: Member[], after: Member[]): [Member | undefined, Member | undefined][] {
  const partners = new Map<Member, Member | undefined>();
  const taken = new Set<Member | undefined>();
  for (const keyOf of [({ name }: Member): string => name, stemOf, withBodies, requestsOf]) {
    const from = before.filter((member) => !partners.has(member));
    const to = after.filter((member) => !taken.has(member));
    if (from.length === 0 || to.length === 0) break;
    for (const [a, b] of linkEqual(from.map(keyOf), to.map(keyOf))) {
      const member = from[a];
      if (member) partners.set(member, to[b]);
      taken.add(to[b]);
    }
  }
  const pairs: [Member | undefined, Member | undefined][] = [
    ...before.map((member): [Member, Member | undefined] => [member, partners.get(member)]),
    ...after.filter((member) => !taken.has(member)).map((member): [undefined, Member] => [undefined, member]),
  ];
  const byName = groupBy(pairs, ([from, to]) => (to ?? from)?.name ?? '');
  return [...byName.keys()].sort().flatMap((name) => byName.get(name) ?? []);
}
