import type { Part } from '../codecs/codec.js';
import { lineage, type Value } from '../codecs/layers.js';
import { countUpTo, lineFinder } from '../document/splice.js';
import type { BodyFile } from '../model/cassette.js';
import { toPointer } from '../model/selector.js';
import type { Match } from './detect.js';
import { fingerprintOf } from './fingerprint.js';
import { MASK, masker, requestLabeller } from './labels.js';
import type { Claim } from './overlaps.js';
import type { FindingClass } from './rules.js';
import type { Scan } from './scan.js';
import { pathOf, type Scope, type View } from './view.js';

export interface Finding {
  /** Counted from 1, in the file's text after any gunzipping. */
  line: number;
  /** Which interaction holds it, counted from 0; null outside any. */
  interaction: number | null;
  /** That interaction's method and URL, masked and without the query. */
  request: string | null;
  /** A JSON Pointer into the decoded interaction, or into the document outside any. */
  pointer: string;
  /** The encodings that it sat under, outermost first. */
  layers: string[];
  rule: string;
  class: FindingClass;
  /** The vendor's prefix, if any, and the length. */
  preview: string;
  /** Depends on the rule and the value alone. */
  fingerprint: string;
}

function preview({ text, rule }: Match): string {
  const prefix = rule.prefixes.find((candidate) => text.startsWith(candidate) && text.length > 2 * candidate.length);
  return `${prefix ?? ''}${MASK} (${text.length} chars)`;
}

/** `file` is set for a finding in a body file, whose line it then has. */
export type PlacedFinding = Finding & { file?: string };

export interface Described {
  match: Match;
  finding: PlacedFinding;
}

/** Returns a function from an offset to its line, and to its body file if it is in one. */
export function placer({ cassette, attachments }: View): (offset: number) => { line: number; body?: BodyFile } {
  const lineAt = lineFinder(cassette.document.text);
  const starts = attachments.map(({ start }) => start);
  const lineFinders = attachments.map(({ nodes }) => lineFinder(nodes[0]?.text ?? ''));
  return (offset) => {
    const index = countUpTo(starts, offset) - 1;
    const attachment = attachments[index];
    if (!attachment) return { line: lineAt(offset) };
    return { line: lineFinders[index]?.(offset - attachment.start) ?? 1, body: attachment.body };
  };
}

/** The values above a match, and the encodings among them. A joined text continues from its piece. */
function trail({ value }: Match, { piece }: Claim): { parts: Part[]; layers: string[] } {
  const [outer, inner] = [piece ? lineage(piece.value) : [], lineage(value)];
  const layersOf = (values: Value[]): string[] => values.flatMap(({ part }) => part.layer ?? []);
  return {
    parts: [...outer, ...inner].map(({ part }) => part),
    layers: [...layersOf(outer), ...(piece?.isCut ? ['deltas'] : []), ...layersOf(inner)],
  };
}

export function describeMatches(scan: Scan): Described[] {
  const matches = matchesIn(scan);
  if (matches.length === 0) return [];
  const placeOf = placer(scan.view);
  const mask = masker(scan, matches);
  const labelOf = requestLabeller(scan, matches, mask);
  const scopes = new Map<Value | undefined, Scope | undefined>(
    scan.view.values.map((value) => [value, value.part.scope]),
  );
  return scan.claims.flatMap((claim) => {
    const scope = scopes.get(claim.via);
    const request = scope ? labelOf(scope.stored) : null;
    const { line, body } = placeOf(claim.start);
    return claim.matches.map((match) => {
      const { parts, layers } = trail(match, claim);
      const finding: PlacedFinding = {
        ...(body && !body.entry ? { file: body.file } : {}),
        line,
        interaction: scope?.index ?? null,
        request,
        pointer: toPointer(pathOf(parts).map(mask)),
        layers: body?.entry ? ['zip', ...layers] : layers,
        rule: match.rule.id,
        class: match.rule.class,
        preview: preview(match),
        fingerprint: fingerprintOf(match.rule.id, match.text),
      };
      return { match, finding };
    });
  });
}

/** Why some of the cassette could not be read, each as "line N: cause". What is `skipped` is no fault of the file. */
export function describeProblems({ view, unreadable }: Scan): { errors: string[]; skipped: string[] } {
  const { failure } = view.cassette;
  const placeOf = placer(view);
  const placed = (value: Value, cause: string): string => {
    const [top = value] = lineage(value);
    const { line, body } = placeOf(lineage(top.origin ?? top)[0]?.part.start ?? 0);
    return `${body ? `body file ${body.file}` : `line ${line}`}: ${cause}`;
  };
  const problems = unreadable.flatMap((value) => (value.problem ? placed(value, value.problem) : []));
  const skipped = unreadable.flatMap((value) =>
    value.unopened ? placed(value, `${value.unopened} data was not opened`) : [],
  );
  return { errors: [...new Set(failure ? [failure.message] : problems)], skipped: [...new Set(skipped)] };
}

export const matchesIn = ({ claims }: Pick<Scan, 'claims'>): Match[] => claims.flatMap((claim) => claim.matches);
