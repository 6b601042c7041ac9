import type { Scalar, Style } from './node.js';
import { plainType } from './yaml-scalar.js';

/** Thrown for anything unusual or wrong, which the library then reads or explains. */
export const UNUSUAL = new Error('unusual YAML');

export function giveUp(): never {
  throw UNUSUAL;
}

export const [LINE_FEED, SPACE, HASH, DASH, COLON] = [10, 32, 35, 45, 58];

const PLAIN_START = /[^\s,[\]{}#&*!|>'"%@`?:-]|[?:-][^\s,[\]{}]/y;
/** What ends a plain scalar's line. */
const BLOCK_STOP = /:[ \n]|:$| #|[\n\t]|$/g;
const FLOW_STOP = /:[ \n,[\]{}]| #|[\n\t,[\]{}]|$/g;
const TAG = /!(?:!?[\w/:.-]+)?(?=[ \n])/y;
const BLOCK_HEADER = /([|>])(?:([1-9])([+-]?)|([+-]?)([1-9]?))\n/y;

const isBlank = (code: number): boolean => code === 32 || code === 9;

function trimBlanksEnd(line: string): string {
  let end = line.length;
  while (isBlank(line.charCodeAt(end - 1))) end--;
  return line.slice(0, end);
}

/** One line break is a space, and each further one stays. */
function foldLines(raw: string): string {
  if (!raw.includes('\n')) return raw;
  const pieces = raw.split(/(\n[ \t\n]*)/);
  const toBreaks = (gap: string): string => (gap.lastIndexOf('\n') === 0 ? ' ' : gap.replace(/[ \t]/g, '').slice(1));
  return pieces
    .map((piece, index) => (index % 2 ? toBreaks(piece) : index < pieces.length - 1 ? trimBlanksEnd(piece) : piece))
    .join('');
}

const ESCAPES: Record<string, string> = {
  0: '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  N: '\x85',
  _: '\xa0',
  L: '\u2028',
  P: '\u2029',
  ' ': ' ',
  '"': '"',
  '/': '/',
  '\\': '\\',
  '\t': '\t',
};

const DOUBLE_QUOTED_PIECE =
  /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|\n[ \t]*\n?|[^\n])|\n[ \t\n]*/g;

/** Returns nothing for what it leaves to the library. */
function doubleQuotedText(raw: string): string | undefined {
  let text = '';
  let position = 0;
  DOUBLE_QUOTED_PIECE.lastIndex = 0;
  for (let found = DOUBLE_QUOTED_PIECE.exec(raw); found; found = DOUBLE_QUOTED_PIECE.exec(raw)) {
    const [piece] = found;
    const before = raw.slice(position, found.index);
    position = found.index + piece.length;
    if (piece[0] === '\n') text += trimBlanksEnd(before) + foldLines(piece);
    // Readers disagree about an empty line after an escaped line break.
    else if (piece[1] === '\n' && piece.length > 2 && piece.endsWith('\n')) return undefined;
    else if (piece[1] === '\n') text += before;
    else if (piece.length > 2) text += before + String.fromCodePoint(Number.parseInt(piece.slice(2), 16));
    else if (ESCAPES[piece.charAt(1)] === undefined) return undefined;
    else text += before + ESCAPES[piece.charAt(1)];
  }
  return text + raw.slice(position);
}

/** The lines of a `>` scalar, without their indentation. Those that are indented further keep their breaks. */
function foldBlock(lines: string[]): string {
  let text = '';
  let breaks = 0;
  let wasIndented: boolean | undefined;
  for (const line of lines) {
    if (line === '') {
      breaks++;
      continue;
    }
    const isIndented = isBlank(line.charCodeAt(0));
    const isFolded = wasIndented === false && !isIndented;
    text +=
      (isFolded && breaks === 0 ? ' ' : '\n'.repeat(breaks + Number(wasIndented !== undefined && !isFolded))) + line;
    [breaks, wasIndented] = [0, isIndented];
  }
  return text;
}

export const scalarAt = (start: number, end: number, text: string, style: Style, tag: string | undefined): Scalar => ({
  kind: 'scalar',
  type: style === 'plain' && !tag ? plainType(text) : 'string',
  text,
  style,
  start,
  end,
  tag,
});

/** Reads scalars. `indent` is that of the collection around one, which its further lines must exceed. */
export class YamlScanner {
  protected position = 0;

  constructor(protected readonly source: string) {}

  protected code(offset = 0): number {
    return this.source.charCodeAt(this.position + offset);
  }

  protected skipSpaces(): void {
    while (this.code() === SPACE) this.position++;
  }

  protected indentAt(lineStart: number): number {
    let at = lineStart;
    while (this.source.charCodeAt(at) === SPACE) at++;
    return at - lineStart;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.source);
  }

  protected readTag(): string | undefined {
    if (this.code() !== 33) return undefined;
    const [tag] = this.match(TAG) ?? giveUp();
    this.position += tag.length;
    this.skipSpaces();
    return tag.startsWith('!!') ? `tag:yaml.org,2002:${tag.slice(2)}` : tag;
  }

  private readPlain(indent: number, isInFlow: boolean, tag: string | undefined): Scalar {
    const { source, position: start } = this;
    const stop = isInFlow ? FLOW_STOP : BLOCK_STOP;
    PLAIN_START.lastIndex = start;
    if (!PLAIN_START.test(source)) giveUp();
    for (let from = start; ; ) {
      stop.lastIndex = from;
      let end = stop.exec(source)?.index ?? giveUp();
      let next = end;
      while (source.charCodeAt(end - 1) === SPACE) end--;
      let lineIndent = -1;
      while (source.charCodeAt(next) === LINE_FEED) {
        lineIndent = this.indentAt(next + 1);
        next += 1 + lineIndent;
      }
      const first = source.charAt(next);
      if (first === '\t') giveUp();
      if (lineIndent <= indent || first === '' || first === '#' || (isInFlow && ',]}'.includes(first))) {
        this.position = end;
        return scalarAt(
          start,
          end,
          from === start ? source.slice(start, end) : foldLines(source.slice(start, end)),
          'plain',
          tag,
        );
      }
      if (first === ':' || (isInFlow && '[{'.includes(first))) giveUp();
      from = next;
    }
  }

  private closingQuote(isDouble: boolean): number {
    const { source, position } = this;
    for (let from = position + 1; ; ) {
      const at = source.indexOf(isDouble ? '"' : "'", from);
      if (at < 0) giveUp();
      let before = at - 1;
      while (isDouble && source.charCodeAt(before) === 92) before--;
      if (isDouble ? (at - before) % 2 === 1 : source.charCodeAt(at + 1) !== 39) return at;
      from = at + (isDouble ? 1 : 2);
    }
  }

  private readQuoted(indent: number, tag: string | undefined): Scalar {
    const { source, position: start } = this;
    const isDouble = this.code() === 34;
    const close = this.closingQuote(isDouble);
    const raw = source.slice(start + 1, close);
    for (let at = raw.indexOf('\n'); at >= 0; at = raw.indexOf('\n', at + 1)) {
      const lineIndent = this.indentAt(start + at + 2);
      // Old emitters put a closing quote alone in column 0.
      const isLoneQuote =
        at === raw.length - 1 && source.charCodeAt(close + 1) === LINE_FEED && !isDouble && /\S/.test(raw);
      if (lineIndent <= Math.max(indent, 0) && raw.charCodeAt(at + 1 + lineIndent) !== LINE_FEED && !isLoneQuote)
        giveUp();
    }
    this.position = close + 1;
    const text = isDouble ? (doubleQuotedText(raw) ?? giveUp()) : foldLines(raw).replaceAll("''", "'");
    return scalarAt(start, close + 1, text, isDouble ? 'double' : 'single', tag);
  }

  protected readFlowScalar(indent: number, isInFlow: boolean, tag: string | undefined): Scalar {
    return this.code() === 34 || this.code() === 39
      ? this.readQuoted(indent, tag)
      : this.readPlain(indent, isInFlow, tag);
  }

  /** Leaves the position at the line break after the scalar. */
  protected readBlockScalar(indent: number, tag: string | undefined): Scalar {
    const { source, position: header } = this;
    const found = this.match(BLOCK_HEADER) ?? giveUp();
    const [chomping, given] = [found[3] ?? found[4], Number(found[2] ?? found[5])];
    const start = header + found[0].length;
    const lines: string[] = [];
    let own = given ? indent + given : 0;
    let [at, end, filled] = [start, start, 0];
    while (at < source.length) {
      const lineIndent = this.indentAt(at);
      const lineEnd = source.indexOf('\n', at + lineIndent);
      const isEmpty = lineEnd === at + lineIndent;
      if (!isEmpty) own ||= Math.max(lineIndent, indent + 1);
      if (!isEmpty && lineIndent < own) break;
      if (lineEnd < 0 || (isEmpty && own === 0 && lineIndent > 0)) giveUp();
      lines.push(source.slice(Math.min(at + own, lineEnd), lineEnd));
      at = lineEnd + 1;
      if (!isEmpty) [end, filled] = [at, lines.length];
    }
    const trailing = lines.splice(filled);
    if (filled === 0 || indent < 0 || trailing.some(Boolean) || source.charCodeAt(at + this.indentAt(at)) === 9)
      giveUp();
    if (chomping === '+') end = at;
    const body = found[1] === '|' ? lines.join('\n') : foldBlock(lines);
    const text = body + '\n'.repeat(chomping === '-' ? 0 : 1 + (chomping === '+' ? trailing.length : 0));
    this.position = end - 1;
    return { ...scalarAt(start, end, text, found[1] === '|' ? 'literal' : 'folded', tag), header };
  }
}
