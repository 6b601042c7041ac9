// libyaml, which nearly every recorder reads with, ignores indentation inside quotes and brackets. The standard and our
// library do not. Putting each such value on one line, with every offset kept, gives a text that the library reads.
import { applySplices, type Range } from './splice.js';
import { closingQuote } from './yaml-scanner.js';

const INDICATOR = /[-?:](?=\s|$)/y;
const DOCUMENT_MARKER = /(?:---|\.\.\.)(?=\s|$)/y;
const AFTER_VALUE = /[ \t]*(?:[#\r\n]|$)/y;
/** A file with one of these at the start of a line has lost a closing quote or bracket, or is half merged. */
const INTERRUPTION = /\n(?:(?:---|\.\.\.)(?=\s|$)|<{7} )/;

const BLOCK_PLAIN_END = /:(?=\s|$)|[ \t]#|[\r\n]/g;
const FLOW_PLAIN_END = /:(?=[\s,[\]{}])|\s#|[,[\]{}]/g;
const PROPERTY_END = /[\s,[\]{}]/g;
const LINE_END = /[\r\n]/g;

function isAt(source: string, at: number, pattern: RegExp): boolean {
  pattern.lastIndex = at;
  return pattern.test(source);
}

function find(source: string, from: number, pattern: RegExp): number {
  pattern.lastIndex = from;
  return pattern.exec(source)?.index ?? source.length;
}

/** Where the quoted scalar or flow collection that starts here ends, and the comments in it. Nothing if it never ends. */
function readBracketed(source: string, start: number): { end: number; comments: Range[] } | undefined {
  const comments: Range[] = [];
  let [at, depth] = [start, 0];
  do {
    const first = source.charAt(at);
    const from = at++;
    if (first === '') return undefined;
    if (first === '"' || first === "'") at = closingQuote(source, from) + 1;
    else if ('[{'.includes(first)) depth++;
    else if (']}'.includes(first)) depth--;
    else if ('!&*'.includes(first)) at = find(source, at, PROPERTY_END);
    else if (first === '#') {
      at = find(source, at, LINE_END);
      comments.push({ start: from, end: at });
    } else if (!' \t\r\n,:?'.includes(first)) at = find(source, at, FLOW_PLAIN_END);
    if (at === 0) return undefined;
  } while (depth > 0);
  return { end: at, comments };
}

/** Passes the rest of the line and those below it that are indented further, where quotes are only text. */
function endOfDeeperLines(source: string, from: number, indent: number): number {
  const nextLine = /\r?\n( *)([^\r\n]*)/y;
  let end = find(source, from, LINE_END);
  nextLine.lastIndex = end;
  for (let line = nextLine.exec(source); line; line = nextLine.exec(source)) {
    const [, spaces = '', rest = ''] = line;
    if (spaces.length <= indent && rest.trim() !== '') break;
    end = nextLine.lastIndex;
  }
  return end;
}

/** The source with the line breaks and comments inside quotes and brackets turned to spaces, up to its first fault. */
export function unwrapLines(source: string): string {
  const blanks: Range[] = [];
  // `indent` is the column of the last key or dash, and `nodeStart` is where a key would have begun.
  let [at, lineStart, indent] = [0, 0, 0];
  let nodeStart: number | undefined;
  while (at < source.length) {
    const first = source.charAt(at);
    if (first === '\n') [lineStart, nodeStart] = [++at, undefined];
    else if (' \t\r'.includes(first)) at++;
    else if (first === '#' || (first === '%' && at === lineStart)) at = find(source, at, LINE_END);
    else if (at === lineStart && isAt(source, at, DOCUMENT_MARKER)) [at, indent] = [at + 3, 0];
    else if (isAt(source, at, INDICATOR)) {
      indent = (first === ':' ? (nodeStart ?? at) : at) - lineStart;
      [at, nodeStart] = [at + 1, undefined];
    } else {
      nodeStart ??= at;
      const end = passNode(source, at, indent, blanks);
      if (end === undefined) break;
      at = end;
    }
  }
  return applySplices(
    source,
    blanks.map(({ start, end }) => ({ start, end, insert: ' '.repeat(end - start) })),
  );
}

/** libyaml lets a `|` or `>` stand below its key without indenting it, and a comment follow it without a space. */
function aroundBlockHeader(source: string, start: number, indent: number): Range[] {
  const blanks: Range[] = [];
  let gapStart = start;
  while (/\s/.test(source.charAt(gapStart - 1))) gapStart--;
  const isBelowKey = source[gapStart - 1] === ':' && start - source.lastIndexOf('\n', start) - 1 === indent;
  if (isBelowKey) blanks.push({ start: gapStart, end: start });
  const end = find(source, start + 1, /[^\d+-]/g);
  if (source[end] === '#') blanks.push({ start: end, end: find(source, end, LINE_END) });
  return blanks;
}

/** Returns the end of the tag, anchor, key or value that starts here, and notes what must be blanked in it. */
function passNode(source: string, start: number, indent: number, blanks: Range[]): number | undefined {
  const first = source.charAt(start);
  if ('!&*'.includes(first)) return find(source, start, /\s/g);
  if ('|>'.includes(first)) {
    blanks.push(...aroundBlockHeader(source, start, indent));
    return endOfDeeperLines(source, start, indent);
  }
  if (!'"\'[{'.includes(first)) {
    const end = find(source, start + 1, BLOCK_PLAIN_END);
    return source[end] === ':' ? end : endOfDeeperLines(source, end, indent);
  }
  const { end, comments } = readBracketed(source, start) ?? {};
  if (end === undefined || !comments) return undefined;
  const raw = source.slice(start, end);
  if (raw.includes('\n') && (INTERRUPTION.test(raw) || !isAt(source, end, AFTER_VALUE))) return undefined;
  for (const comment of comments) blanks.push(comment);
  for (const { index, 0: breaks } of raw.matchAll(/[\r\n]+/g))
    blanks.push({ start: start + index, end: start + index + breaks.length });
  // libyaml asks for no space before a comment that follows a quote or a bracket.
  if (source[end] === '#') blanks.push({ start: end, end: find(source, end, LINE_END) });
  return end;
}
