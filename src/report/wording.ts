import { unicodeEscape } from '../document/escapes.js';
import { isChange } from '../jobs/patch/patch.js';
import type { SourceLine } from '../project/committed.js';
import type { FileFinding } from '../run/examine.js';
import type { Finding } from '../scan/findings.js';

/** Keeps text from a cassette or a file name from moving the cursor, reordering a line or starting a new one. */
export const neutralise = (text: string): string =>
  text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, unicodeEscape);

/** Also spells out what would make two different texts look the same. */
export const visible = (text: string): string =>
  neutralise(text).replace(/[\u00a0\u00ad\u200b\u2060\ufeff]/g, unicodeEscape);

export const toJson = (value: object): string =>
  `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g, unicodeEscape)}\n`;

export function whereabouts({ request, pointer, layers }: Finding): string {
  const place = [
    request && `in ${request}`,
    pointer && `at ${pointer}`,
    layers.length > 0 && `under ${layers.join(' > ')}`,
  ];
  return neutralise(place.filter(Boolean).join(' '));
}

export const placeText = ({ file, line }: SourceLine): string => `${neutralise(file)}:${line}`;

export const alsoInText = (places: SourceLine[]): string => `also in ${places.map(placeText).join(', ')}`;

export const ALSO_IN_ADVICE =
  'A value that is also in another file stays exposed there, and a test that compares it can fail after redact. Remove it there, or allow it if it is harmless.';

/** A finding in one sentence, for tools that show it beside the line. */
export function sentence(finding: Omit<FileFinding, 'file'>): string {
  const also = finding.alsoIn ? `, ${alsoInText(finding.alsoIn)}` : '';
  const commit = finding.commit ? `, added in commit ${finding.commit.slice(0, 10)}` : '';
  const kind = isChange(finding) ? 'Not as the config asks' : finding.class === 'secret' ? 'Secret' : 'Personal data';
  return `${`${kind} (${finding.rule}) ${finding.preview} ${whereabouts(finding)}`.trim()}${commit}${also}`;
}
