import type { Colors } from 'picocolors/types.js';
import { groupBy } from '../document/group.js';
import { isChange } from '../jobs/patch/patch.js';
import type { FileFinding } from '../run/examine.js';
import { counted, countFiles } from '../run/log.js';
import { valueHalf } from '../scan/fingerprint.js';
import { MASK } from '../scan/labels.js';
import { alsoInText, neutralise, placeText, whereabouts } from './wording.js';

export interface TextStyle {
  colors: Colors;
  verbose?: boolean | undefined;
}

/** A finding, or a replacement with what took its place. */
type Shown = FileFinding & { standIn?: string };

/** Up to this many findings or files are listed one by one. */
export const MOST_LISTED = 10;
const MOST_VALUES = 15;
const MOST_RULES = 6;

function valueText({ rule, class: kind, preview, standIn }: Shown, colors: Colors): string {
  const name = kind === 'secret' ? colors.red(rule) : colors.yellow(`${rule} (pii)`);
  const outcome = standIn ? ` -> ${neutralise(standIn.replace(/(?<=^.{60}).{4,}/, '...'))}` : '';
  return `${name}  ${preview}`.trimEnd() + outcome;
}

/** `spread` says where else the same value is. */
function findingLines(finding: Shown, colors: Colors, spread = ''): string[] {
  const { commit, copyOf, stuckIn, alsoIn, standIn, fingerprint } = finding;
  const isAcceptable = standIn === undefined && !isChange(finding);
  const details = [
    whereabouts(finding),
    [isAcceptable && `fingerprint ${fingerprint}`, copyOf && `a copy of a value found in ${neutralise(copyOf)}`]
      .filter(Boolean)
      .join(', '),
  ];
  return [
    `${colors.bold(placeText(finding))}  ${valueText(finding, colors)}${spread}${commit ? `  commit ${commit.slice(0, 10)}` : ''}`,
    ...details.filter(Boolean).map((line) => colors.dim(`    ${line}`)),
    ...(stuckIn ? [`    inside ${stuckIn}, where redact cannot replace it`] : []),
    ...(alsoIn ? [`    ${alsoInText(alsoIn)}`] : []),
  ];
}

const byValue = (findings: Shown[]): Shown[][] => [
  ...groupBy(findings, (finding) =>
    isChange(finding) ? finding.rule + finding.pointer : valueHalf(finding.fingerprint),
  ).values(),
];

export const countValues = (findings: Shown[]): number => byValue(findings).length;

/** The rules that found them, with how many each found, most first. */
function tally(findings: Shown[]): string {
  const counts = Array.from(
    groupBy(findings, ({ rule }) => rule),
    ([rule, all]) => ({ rule, count: all.length }),
  );
  const shown = counts.sort((a, b) => b.count - a.count).slice(0, MOST_RULES);
  return [...shown.map(({ rule, count }) => `${count} ${rule}`), ...(counts.length > shown.length ? ['...'] : [])].join(
    ', ',
  );
}

/** Secrets before personal data. Among secrets, a vendor's key is the surest, and a cookie the least. */
function severity(finding: Shown): number {
  if (finding.class === 'pii') return 0;
  if (isChange(finding)) return 1;
  if (finding.rule === 'cookie') return 2;
  return finding.preview.startsWith(MASK) && !/^(?:private-key|secret-env)$/.test(finding.rule) ? 3 : 4;
}

/** Few findings are listed as they come. Many are grouped by value, worst first, and the list is cut short. */
export function findingsText(findings: Shown[], { colors, verbose }: TextStyle): string[] {
  if (verbose || findings.length <= MOST_LISTED) return findings.flatMap((finding) => findingLines(finding, colors));
  const values = byValue(findings).map((all) => ({
    worst: all.reduce((worst, each) =>
      severity(each) > severity(worst) || (worst.copyOf && !each.copyOf) ? each : worst,
    ),
    places: all.length,
    files: countFiles(all),
  }));
  values.sort((a, b) => severity(b.worst) - severity(a.worst) || b.files - a.files);
  // The rules take turns, so that many values of one kind do not crowd out the other kinds.
  const turns = new Map(
    [...groupBy(values, ({ worst }) => worst.rule).values()].flatMap((all) =>
      all.map((each, turn) => [each, turn] as const),
    ),
  );
  values.sort((a, b) => severity(b.worst) - severity(a.worst) || (turns.get(a) ?? 0) - (turns.get(b) ?? 0));
  const rest = values.slice(MOST_VALUES).map(({ worst }) => worst);
  return [
    ...values
      .slice(0, MOST_VALUES)
      .flatMap(({ worst, places, files }) =>
        findingLines(worst, colors, files > 1 ? `  in ${files} files` : places > 1 ? `  in ${places} places` : ''),
      ),
    ...(rest.length > 0 ? [`and ${counted(rest.length, 'more value')}: ${tally(rest)}`] : []),
    colors.dim('Each value is shown once. --verbose lists every place.'),
  ];
}
