import { groupBy } from '../../document/group.js';
import { once } from '../../document/memo.js';
import type { KnownValues } from '../../scan/copies.js';
import { copyFinder } from '../../scan/copies.js';
import type { Ledger, Need } from '../../scan/stand-ins/stand-ins.js';
import { bothNeeds, enter, newLedger, standInFor } from '../../scan/stand-ins/stand-ins.js';
/** One recording of a folder, with the values that are to be replaced in it. */
export interface Holder {
  /** In order of first appearance. */
  needs: Map<string, Need>;
  /** The values that only another recording shows to be findings. */
  copied: ReadonlyMap<string, unknown>;
  known: KnownValues;
  ledger: Ledger;
}

/** A stand-in may keep parts of its original, such as a token's claims, but none that holds another finding. */
function findingTest(holders: Holder[]): (text: string) => boolean {
  const found = once(() => new Set(holders.flatMap(({ needs }) => [...needs.keys()])));
  const copies = once(() => copyFinder(new Map(holders.flatMap(({ known }) => [...known]))));
  return (text) => found().has(text) || copies().mayBeIn(text);
}

/** The stand-ins that the recording would get if it were redacted alone. */
function standInsAlone(holder: Holder): Map<string, string> {
  const { needs, copied, ledger } = holder;
  const [scratch, holdsFinding] = [{ ...newLedger(), taken: new Set(ledger.taken) }, findingTest([holder])];
  const own = [...needs].filter(([text]) => !copied.has(text));
  return new Map(own.map(([text, need]) => [text, standInFor(text, need, [scratch], holdsFinding)]));
}

/**
 * Enters a stand-in for every value in its holders' ledgers. A value keeps the one that it would get alone, unless its
 * holders disagree: so recording one file again changes no other. The rest get the first that is free in all holders.
 */
export function shareStandIns(holders: Holder[]): void {
  const uses = holders.flatMap((holder) => {
    const alone = standInsAlone(holder);
    return Array.from(holder.needs, ([text, need]) => ({ text, need, ledger: holder.ledger, alone: alone.get(text) }));
  });
  const disputed: [string, typeof uses][] = [];
  for (const [text, all] of groupBy(uses, (use) => use.text)) {
    const standIn = all[0]?.alone;
    if (standIn === undefined || all.some(({ alone }) => alone !== standIn)) disputed.push([text, all]);
    else for (const { ledger } of all) enter(ledger, text, standIn);
  }
  const holdsFinding = findingTest(holders);
  // The value that most files hold gets the plainest name.
  for (const [text, all] of disputed.sort(([, a], [, b]) => b.length - a.length)) {
    const ledgers = all.map(({ ledger }) => ledger);
    standInFor(text, all.map(({ need }) => need).reduce(bothNeeds), ledgers, holdsFinding);
  }
}
