import { type Escaping, escapeLocator, unescapeText, unicodeEscape } from './escapes.js';
import type { Scalar, ScalarEdit } from './node.js';
import { applySplices, countUpTo, type Range, type Splice, shift } from './splice.js';

/** Recorders read YAML 1.1, where `yes`, `1_000` and `12:30` are not strings. */
export function plainType(text: string): Scalar['type'] {
  if (text.length > 64 || (text.length > 5 && text.charCodeAt(0) > 57)) return 'string';
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return 'null';
  if (/^(?:true|false|yes|no|on|off)$/i.test(text)) return 'boolean';
  return /^[-+]?(?:\d[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?|\.\d+)(?:[eE][-+]\d+)?$/.test(text) ? 'number' : 'string';
}

// For locating, an escape only has to decode to the right length and to white space or not.
const doubleQuoted: Escaping = {
  pattern: /\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\r\n|[\s\S])/g,
  decode(sequence) {
    if (sequence.length > 3) return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
    return /[ \t\r\nnrt]/.test(sequence.charAt(1)) ? ' ' : '?';
  },
  encode: (text) =>
    JSON.stringify(text)
      .slice(1, -1)
      .replace(/[\x7f-\x9f\u2028\u2029\ufeff]/g, unicodeEscape),
};

const singleQuoted: Escaping = { pattern: /''/g, decode: () => "'", encode: (text) => text.replaceAll("'", "''") };

function visibleOffsets(text: string): Uint32Array {
  const offsets = new Uint32Array(text.length);
  let count = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code !== 32 && code !== 10 && code !== 13 && code !== 9) offsets[count++] = index;
  }
  return offsets.subarray(0, count);
}

/** Folding and indentation only ever change white space, so the other characters line up one to one. */
export function yamlLocator(source: string, scalar: Scalar): (range: Range) => Range {
  if (scalar.style === 'verbatim') return (range) => shift(range, scalar.start);
  const escaping = scalar.style === 'double' ? doubleQuoted : scalar.style === 'single' ? singleQuoted : undefined;
  const base = escaping ? scalar.start + 1 : scalar.start;
  const raw = source.slice(base, escaping ? scalar.end - 1 : scalar.end);
  const inValue = visibleOffsets(scalar.text);
  const inSource = visibleOffsets(escaping ? unescapeText(raw, escaping) : raw);
  const toRaw = escaping ? escapeLocator(raw, escaping) : (range: Range): Range => range;
  return (range) => {
    const start = inSource[countUpTo(inValue, range.start - 1)] ?? 0;
    const last = inSource[countUpTo(inValue, range.end - 1) - 1] ?? 0;
    return shift(toRaw({ start, end: last + 1 }), base);
  };
}

function staysPlain(scalar: Scalar, text: string, splices: Splice[]): boolean {
  if (scalar.type === 'number' && /^(?:0|-?[1-9]\d*)(?:\.\d+)?$/.test(text)) return true;
  if (!splices.every(({ insert }) => /^[\w+/=.%(][\w+/=.%@() -]*$/.test(insert))) return false;
  const readsAsOtherType =
    plainType(text) !== 'string' || /^(?:0[xob][\da-f_]+|\d+e\d+|\d{4}-\d\d-\d\d|=)$/i.test(text);
  return !readsAsOtherType && !text.startsWith('%');
}

/** Whether the edits can go between the scalar's other characters without changing how those are read. */
function fitsInPlace({ scalar, splices }: ScalarEdit, text: string): boolean {
  const hasVisibleEnds = (piece: string): boolean => piece !== '' && piece.trim() === piece;
  for (const { start, end, insert } of splices) {
    const removed = scalar.text.slice(start, end);
    if (!hasVisibleEnds(removed) || !hasVisibleEnds(insert)) return false;
    if (scalar.style === 'folded' && /\n[ \t]/.test(scalar.text) && removed.includes('\n')) return false;
    if (scalar.style !== 'double' && !(scalar.style === 'literal' ? /^[ -~\n]*$/ : /^[ -~]*$/).test(insert))
      return false;
  }
  return scalar.style !== 'plain' || staysPlain(scalar, text, splices);
}

const firstIndent = (text: string): number => /^( *)\S/m.exec(text)?.[1]?.length ?? 0;

/** The spaces before each line of a `|` or `>` scalar that are not part of its text. */
export const blockIndent = (source: string, { start, end, text }: Scalar): number =>
  Math.max(0, firstIndent(source.slice(start, end)) - firstIndent(text));

function encodeInPlace(source: string, scalar: Scalar, insert: string): string {
  if (scalar.style === 'double') return doubleQuoted.encode(insert, '');
  if (scalar.style === 'single') return singleQuoted.encode(insert, '');
  if (!insert.includes('\n')) return insert;
  const lineEnd = source.startsWith('\r\n', scalar.start - 2) ? '\r\n' : '\n';
  return insert.replaceAll('\n', lineEnd + ' '.repeat(blockIndent(source, scalar)));
}

/** Only visible characters can be found in the source, so each splice grows until it starts and ends with one. */
function withVisibleEnds(text: string, splices: Splice[]): Splice[] {
  const widened: Splice[] = [];
  const sorted = splices.toSorted((a, b) => a.start - b.start);
  const isBlank = (character: string): boolean => character.trim() === '';
  for (let index = 0; index < sorted.length; index++) {
    let { start, end, insert } = sorted[index] ?? { start: 0, end: 0, insert: '' };
    while ((start === end || isBlank(text.charAt(start)) || isBlank(insert.charAt(0))) && start > 0) {
      const previous = widened.at(-1)?.end === start ? widened.pop() : undefined;
      insert = (previous?.insert ?? text.charAt(start - 1)) + insert;
      start = previous?.start ?? start - 1;
    }
    while ((isBlank(text.charAt(end - 1)) || isBlank(insert.slice(-1))) && end < text.length) {
      const next = sorted[index + 1]?.start === end ? sorted[++index] : undefined;
      insert += next?.insert ?? text.charAt(end);
      end = next?.end ?? end + 1;
    }
    widened.push({ start, end, insert });
  }
  return widened;
}

export function writeYamlScalar(source: string, { scalar, splices: given }: ScalarEdit): Splice[] {
  if (scalar.style === 'verbatim') return given.map((splice) => shift(splice, scalar.start));
  const splices = withVisibleEnds(scalar.text, given);
  const text = applySplices(scalar.text, splices);
  if (fitsInPlace({ scalar, splices }, text)) {
    const locate = yamlLocator(source, scalar);
    return splices.map((splice) => ({ ...locate(splice), insert: encodeInPlace(source, scalar, splice.insert) }));
  }
  const end = scalar.start + source.slice(scalar.start, scalar.end).trimEnd().length;
  return [{ start: scalar.header ?? scalar.start, end, insert: `"${doubleQuoted.encode(text, '')}"` }];
}
