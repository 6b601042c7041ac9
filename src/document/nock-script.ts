// The JavaScript that `nock.recorder.rec()` prints. Each call chain becomes a root with the keys of nock's JSON.
import type * as Acorn from 'acorn';
import { CassetteError } from './errors.js';
import { acorn, faultOffset, LITERAL_EDITING, literalReader } from './javascript.js';
import { type Entry, has, type MapNode, type Node, type Placement, type SyntaxTree, verbatim } from './node.js';
import { lineFinder, type Range } from './splice.js';
import type { Syntax } from './syntax.js';
import { newMap, newScalar } from './tree-edit.js';

/** Nobody writes that option or a default port by hand, and the recorder always prints one of them. */
const PRINTED_CALL = /nock\(\s*['"]https?:[^'"\s]*?(?::(?:80|443)['"]|['"],\s*\{\s*"?encodedQueryParams)/;

/** Before it printed that option, the server's date is the only sign of a recording from another port. */
const PRINTED_DATE = /\bdate['"]?[:,]\s*['"]\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT/i;

const ANY_CALL = /(?<![\w.'"`])nock\(\s*['"]https?:/g;

const looksPrinted = (text: string): boolean =>
  PRINTED_CALL.test(text) || (text.includes('nock(') && PRINTED_DATE.test(text));

export const NOCK_SCRIPT_START = new RegExp(
  `^\\s*(?:(?:[\\w ]+= require\\(.nock.\\);?|import [\\w* ]+ from .nock.;?|module\\.exports\\.\\w+ = .*\\S(?=[ \\t]*\\r?\\n)|nock\\.\\w+\\(\\);?|<{6}-- cut here -->{6})\\s+)*${PRINTED_CALL.source}`,
);

export const mayBeNockScript = (text: string, fileName: string): boolean =>
  /\.[cm]?[jt]sx?$/.test(fileName) ? looksPrinted(text) : NOCK_SCRIPT_START.test(text.slice(0, 20_000));

/** The recorder's separator, and Node's ending for a list of over 100 items. Neither is JavaScript. */
const NOT_CODE = /^<{6}-- cut here -->{6}|^ +\.{3} \d+ more items?(?=\r?\n| \])/gm;

const VERB = /^(?:get|post|put|patch|delete|head|options|merge)$/;

interface Link {
  name: string;
  args: Acorn.AnyNode[];
}

/** The calls of `nock(...).a(...).b(...)`, in order. */
function linksOf(written: Acorn.AnyNode): Link[] | undefined {
  if (written.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = written;
  if (callee.type === 'Identifier') return callee.name === 'nock' ? [{ name: 'nock', args }] : undefined;
  if (callee.type !== 'MemberExpression' || callee.property.type !== 'Identifier') return undefined;
  const earlier = linksOf(callee.object);
  return earlier && [...earlier, { name: callee.property.name, args }];
}

const ARGUMENT_KEYS: Record<string, string[]> = {
  nock: ['scope', 'options'],
  query: ['query'],
  reply: ['status', 'response', 'rawHeaders'],
};

/** Nothing unless the chain is one request and its reply, all in literals. One that is cut short lacks some of that. */
function toDefinition(links: Link[], read: ReturnType<typeof literalReader>): MapNode | undefined {
  if (links.filter(({ name }) => name === 'reply').length > 1) return undefined;
  const [definition, headers] = [newMap([]), newMap([])];
  const add = (key: string, value: Node): void => void definition.entries.push({ key: newScalar(key), value });
  for (const { name, args } of links) {
    const keys = VERB.test(name) ? ['path', 'body'] : ARGUMENT_KEYS[name];
    if (!keys && name !== 'matchHeader') continue;
    const values = args.slice(0, keys?.length ?? 2).map((arg) => read(arg, keys ? definition : headers));
    if (!values.every((value) => value !== undefined)) return undefined;
    const [first, second] = values;
    if (VERB.test(name)) add('method', newScalar(name.toUpperCase()));
    if (keys) for (const [index, value] of values.entries()) add(keys[index] ?? '', value);
    else if (first?.kind === 'scalar' && second) headers.entries.push({ key: first, value: second });
  }
  if (headers.entries.length > 0) add('reqheaders', headers);
  return definition;
}

const isSyntaxNode = (value: unknown): value is Acorn.AnyNode =>
  typeof value === 'object' && value !== null && 'type' in value;

/** A recording may name, wrap and export its chains. A file that does anything else is someone's code. */
const DOES_WORK =
  /^(?:Call|New|Await|Conditional|TaggedTemplate)Expression$|^(?:If|For\w*|While|Switch|Try)Statement$|^Class/;

const isRequire = (written: Acorn.AnyNode): boolean =>
  written.type === 'CallExpression' && written.callee.type === 'Identifier' && written.callee.name === 'require';

/** All the text around the literals, and the comments inside them, so that nothing goes unscanned. */
function otherText(source: string, literals: Range[], comments: Range[]): Range[] {
  const ranges: Range[] = [];
  let [start, next] = [0, 0];
  for (const literal of [
    ...literals.toSorted((a, b) => a.start - b.start),
    { start: source.length, end: source.length },
  ]) {
    if (/['"`/\d]/.test(source.slice(start, literal.start))) ranges.push({ start, end: literal.start });
    for (let comment = comments[next]; comment && comment.start < literal.end; comment = comments[++next])
      if (comment.start > literal.start) ranges.push(comment);
    start = literal.end;
  }
  return ranges;
}

function chainAt(code: string, start: number, onComment: Acorn.Comment[]): Acorn.AnyNode[] {
  try {
    return [acorn().parseExpressionAt(code, start, { ecmaVersion: 'latest', onComment })];
  } catch {
    // Its text is still scanned, with the rest of the code.
    return [];
  }
}

/** The whole program, or where that is TypeScript or unfinished, each chain that parses alone. */
function parseCode(source: string, onComment: Acorn.Comment[]): Acorn.AnyNode[] {
  const code = source.replace(NOT_CODE, (line) => ' '.repeat(line.length));
  try {
    return [acorn().parse(code, { ecmaVersion: 'latest', allowImportExportEverywhere: true, onComment })];
  } catch (error) {
    const at = faultOffset(error);
    if (NOCK_SCRIPT_START.test(source.slice(0, 20_000)) && !code.slice(at).trimEnd().includes('\n'))
      throw new CassetteError('the recording is cut short', lineFinder(source)(Math.min(at, source.trimEnd().length)));
    // The parser has noted some of the comments that it will now meet again.
    onComment.length = 0;
    let end = 0;
    return [...code.matchAll(ANY_CALL)].flatMap(({ index }) => {
      const found = index < end ? [] : chainAt(code, index, onComment);
      end = found[0]?.end ?? end;
      return found;
    });
  }
}

/** Gives no roots for a script that holds no recording. */
function parse(source: string): SyntaxTree {
  const comments: Acorn.Comment[] = [];
  const places = new Map<Node, Placement>();
  const read = literalReader(source, places);
  const roots: MapNode[] = [];
  const parsed = parseCode(source, comments);
  let isCode = parsed[0]?.type !== 'Program';

  function collect(written: Acorn.AnyNode, outer?: Acorn.AnyNode): void {
    const links = linksOf(written);
    if (!links) {
      isCode ||= DOES_WORK.test(written.type) && !isRequire(written);
      for (const child of Object.values(written).flat().filter(isSyntaxNode)) collect(child, written);
      return;
    }
    const { start, end } = outer?.type === 'ExpressionStatement' ? outer : written;
    const definition = looksPrinted(source.slice(start, end)) ? toDefinition(links, read) : undefined;
    isCode ||= !definition;
    if (!definition) return;
    if (outer?.type === 'ExpressionStatement')
      places.set(definition, { start, end, memberStart: start, parent: undefined });
    roots.push(definition);
  }

  for (const written of parsed) collect(written);
  // People who write a mock after a printed one leave out the server's headers.
  if (isCode && !roots.some((root) => has(root, 'rawHeaders'))) return { roots: [], comments: [] };
  const rangesOf = ({ key, value }: Entry): Range[] => {
    const place = places.get(value);
    if (!place) return value.kind === 'map' ? value.entries.flatMap(rangesOf) : [];
    return key.end > 0 ? [key, place] : [place];
  };
  const literals = roots.flatMap(({ entries }) => entries.flatMap(rangesOf));
  const others = otherText(source, literals, comments).map(({ start, end }) => verbatim(source, start, end));
  return { roots, comments: others, places };
}

export const nockScriptSyntax: Syntax = { name: 'nock-script', parse, ...LITERAL_EDITING };
