import { groupBy } from '../document/group.js';
import type { Node } from '../document/node.js';
import { get, textOf } from '../document/node.js';
import { newScalar, replacing } from '../document/tree-edit.js';
import type { Recorder } from '../model/recorder.js';
import type { StoredInteraction } from '../model/stored.js';
/** For a recorder that numbers its interactions under `key`, counting each series apart: closes the gaps. */
export function renumbering(
  key: string,
  seriesOf: (node: Node | undefined) => string = () => '',
): Recorder['afterDrop'] {
  const numberOf = ({ node }: StoredInteraction): number => Number(textOf(get(node, key)) ?? Number.NaN);
  return (all, dropped) =>
    [...groupBy(all, ({ node }) => seriesOf(node)).values()].flatMap((series) => {
      let gaps = 0;
      return series
        .toSorted((a, b) => numberOf(a) - numberOf(b))
        .flatMap((each) => {
          if (dropped.has(each)) gaps++;
          if (dropped.has(each) || gaps === 0 || !(numberOf(each) >= gaps)) return [];
          return replacing(get(each.node, key), newScalar(String(numberOf(each) - gaps), 'number'));
        });
    });
}
