import { CassetteError } from './errors.js';
import { backslashEscaping, escapeLocator } from './escapes.js';
import { LIMITS, tooDeep, tooManyNodes } from './limits.js';
import {
  type Entry,
  type Layout,
  type Node,
  type Placement,
  type Scalar,
  type ScalarEdit,
  type SyntaxTree,
  verbatim,
} from './node.js';
import { applySplices, lineFinder, type Range, type Splice, shift } from './splice.js';
import type { Syntax } from './syntax.js';

// NaN and Infinity are not JSON, but Python writes them.
const LITERAL = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|NaN|-?Infinity)(?![^\s,:[\]{}"/])/y;
const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/y;

const [QUOTE, COMMA, SLASH, COLON, OPEN_LIST, BACKSLASH, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [
  34, 44, 47, 58, 91, 92, 93, 123, 125,
];
const END = -1;

export interface JsonFault {
  cause: string;
  offset: number;
}

/** Some recorders leave control characters unescaped. */
function unescaped(quoted: string, isRetry = false): string | undefined {
  try {
    return JSON.parse(quoted);
  } catch {
    return isRetry
      ? undefined
      : unescaped(
          quoted.replace(/[^ -\uffff]/g, (raw) => JSON.stringify(raw).slice(1, -1)),
          true,
        );
  }
}

/** A class, so that its hot methods are compiled once and not for each text. */
class JsonReader {
  readonly comments: Scalar[] = [];
  fault: JsonFault | undefined = undefined;
  private position = 0;
  private nodes = 0;
  /** The next of each at or after the last string, so that no stretch is searched twice. */
  private backslash = -1;
  private lineEnd = -1;

  constructor(private readonly source: string) {}

  /** Moves to the next token, and returns its first character. */
  peek(): number {
    const { source } = this;
    for (let at = this.position; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === 32 || code === 10 || code === 13 || code === 9) continue;
      this.position = at;
      COMMENT.lastIndex = at;
      if (code !== SLASH || !COMMENT.test(source)) return code;
      this.comments.push(verbatim(source, at, COMMENT.lastIndex));
      at = COMMENT.lastIndex - 1;
    }
    this.position = source.length;
    return END;
  }

  private fail(cause: string): undefined {
    const isOver = this.position >= this.source.length;
    this.fault ??= isOver
      ? { cause: 'it ends too early', offset: this.source.trimEnd().length }
      : { cause, offset: this.position };
    return undefined;
  }

  private find(character: string, from: number): number {
    const at = this.source.indexOf(character, from);
    return at < 0 ? this.source.length : at;
  }

  private readString(): Scalar | undefined {
    const { source, position: start } = this;
    if (this.backslash < start) this.backslash = this.find('\\', start);
    if (this.lineEnd < start) this.lineEnd = this.find('\n', start);
    let close = this.find('"', start + 1);
    const isEscaped = this.backslash < close;
    while (isEscaped && close < source.length) {
      let before = close - 1;
      while (source.charCodeAt(before) === BACKSLASH) before--;
      if ((close - before) % 2 === 1) break;
      close = this.find('"', close + 1);
    }
    const isClosed = close < this.lineEnd;
    const text = !isClosed
      ? undefined
      : isEscaped
        ? unescaped(source.slice(start, close + 1))
        : source.slice(start + 1, close);
    if (text === undefined) return this.fail('a string is not closed or has a bad escape');
    this.position = close + 1;
    return { kind: 'scalar', type: 'string', text, style: 'json', start, end: close + 1 };
  }

  private readLiteral(first: number): Scalar | undefined {
    const { source, position: start } = this;
    LITERAL.lastIndex = start;
    if (!LITERAL.test(source)) return this.fail('expected a value');
    const end = LITERAL.lastIndex;
    const type = first === 110 ? 'null' : first === 116 || first === 102 ? 'boolean' : 'number';
    this.position = end;
    return { kind: 'scalar', type, text: source.slice(start, end), style: 'json', start, end };
  }

  /** Moves past what follows a member, and says whether that was allowed there. */
  private passSeparator(closer: number): boolean {
    const next = this.peek();
    if (next === COMMA) this.position++;
    else if (next !== closer) this.fail(`expected a comma or ${String.fromCharCode(closer)}`);
    return this.fault === undefined;
  }

  private readMap(depth: number): Node | undefined {
    const entries: Entry[] = [];
    for (let next = this.peek(); next !== CLOSE_MAP; next = this.peek()) {
      const key = next === QUOTE ? this.readString() : this.fail('expected a quoted key');
      if (!key) return undefined;
      if (this.peek() !== COLON) return this.fail('expected a colon');
      this.position++;
      const value = this.readValue(depth);
      if (!value || !this.passSeparator(CLOSE_MAP)) return undefined;
      entries.push({ key, value });
    }
    this.position++;
    return { kind: 'map', entries };
  }

  private readList(depth: number): Node | undefined {
    const items: Node[] = [];
    while (this.peek() !== CLOSE_LIST) {
      const item = this.readValue(depth);
      if (!item || !this.passSeparator(CLOSE_LIST)) return undefined;
      items.push(item);
    }
    this.position++;
    return { kind: 'list', items };
  }

  readValue(depth: number): Node | undefined {
    if (++this.nodes > LIMITS.nodes) throw tooManyNodes();
    const first = this.peek();
    if (first === QUOTE) return this.readString();
    if (first !== OPEN_MAP && first !== OPEN_LIST) return this.readLiteral(first);
    if (depth >= LIMITS.nesting) throw tooDeep();
    this.position++;
    return first === OPEN_MAP ? this.readMap(depth + 1) : this.readList(depth + 1);
  }
}

/**
 * Reads any number of values in a row, which covers JSONL. Comments and trailing commas pass, as they do in
 * hand-written cassettes. A fault is returned, not thrown, since most strings tried as JSON are something else.
 */
export function readJson(source: string): SyntaxTree | JsonFault {
  const reader = new JsonReader(source);
  const roots: Node[] = [];
  while (!reader.fault && reader.peek() !== END) {
    const root = reader.readValue(0);
    if (root) roots.push(root);
  }
  return reader.fault ?? { roots, comments: reader.comments };
}

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

const isQuoted = (scalar: Scalar): boolean => scalar.style === 'json' && scalar.type === 'string';

function locator(source: string, scalar: Scalar): (range: Range) => Range {
  if (!isQuoted(scalar)) return (range) => shift(range, scalar.start);
  const locate = escapeLocator(source.slice(scalar.start + 1, scalar.end - 1), backslashEscaping);
  return (range) => shift(locate(range), scalar.start + 1);
}

function writeScalar(source: string, { scalar, splices }: ScalarEdit): Splice[] {
  if (scalar.type === 'number') {
    const text = applySplices(scalar.text, splices);
    const isNumber = NUMBER.test(text);
    return [{ start: scalar.start, end: scalar.end, insert: isNumber ? text : JSON.stringify(text) }];
  }
  const locate = locator(source, scalar);
  return splices.map((splice) => ({
    ...locate(splice),
    insert: isQuoted(scalar) ? backslashEscaping.encode(splice.insert, '') : splice.insert,
  }));
}

const JSON_GAP = /[\s,:]+|\/\/.*|\/\*[\s\S]*?\*\//y;

export function jsonLayout(source: string, { roots }: SyntaxTree): Layout {
  const places = new Map<Node, Placement>();
  let position = 0;

  function skipGap(): number {
    for (JSON_GAP.lastIndex = position; JSON_GAP.test(source); ) position = JSON_GAP.lastIndex;
    return position;
  }

  function place(node: Node, parent: Node | undefined, key?: Range): void {
    if (key) position = key.end;
    const start = skipGap();
    position = node.kind === 'scalar' ? node.end : start + 1;
    if (node.kind === 'list') for (const item of node.items) place(item, node);
    if (node.kind === 'map') for (const entry of node.entries) place(entry.value, node, entry.key);
    const inside = node.kind === 'scalar' ? undefined : { start: start + 1, end: skipGap() };
    if (inside) position++;
    places.set(node, { start, end: position, memberStart: key?.start ?? start, parent, inside });
  }

  for (const root of roots) place(root, undefined);
  return { places, aliases: [] };
}

export const jsonSyntax: Syntax = {
  name: 'json',
  parse(source) {
    const result = readJson(source);
    if ('roots' in result) return result;
    throw new CassetteError(`not valid JSON: ${result.cause}`, lineFinder(source)(result.offset));
  },
  layout: jsonLayout,
  locator,
  write: (source, edits) => edits.flatMap((edit) => writeScalar(source, edit)),
};
