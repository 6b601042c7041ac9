// The JavaScript that `nock.recorder.rec()` prints. Each call chain becomes a root with the keys of nock's JSON.
import type * as Acorn from 'acorn';
import { CassetteError } from './errors.js';
import { acorn, faultOffset, LITERAL_EDITING, literalReader } from './javascript.js';
import { type Entry, type MapNode, type Node, type Placement, type SyntaxTree, verbatim } from './node.js';
import { lineFinder, type Range } from './splice.js';
import type { Syntax } from './syntax.js';
import { newMap, newScalar } from './tree-edit.js';

/** Nobody writes that option or a default port by hand, and the recorder always prints one of them. */
const PRINTED_CALL = /nock\(\s*['"]https?:[^'"\s]*?(?::(?:80|443)['"]|['"],\s*\{\s*"?encodedQueryParams)/;

export const NOCK_SCRIPT_START = new RegExp(
  `^\\s*(?:(?:[\\w ]+= require\\(.nock.\\);?|module\\.exports\\.\\w+ = \\S+|<{6}-- cut here -->{6})\\s+)*${PRINTED_CALL.source}`,
);

export const mayBeNockScript = (text: string, fileName: string): boolean =>
  /\.[cm]?[jt]s$/.test(fileName) ? PRINTED_CALL.test(text) : NOCK_SCRIPT_START.test(text.slice(0, 20_000));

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

function parseProgram(source: string, onComment: Acorn.Comment[]): Acorn.Program | undefined {
  const code = source.replace(NOT_CODE, (line) => ' '.repeat(line.length));
  try {
    return acorn().parse(code, { ecmaVersion: 'latest', allowImportExportEverywhere: true, onComment });
  } catch (error) {
    const at = faultOffset(error);
    // A fault further up is TypeScript, or code that its author has yet to finish.
    if (code.slice(at).trimEnd().includes('\n')) return undefined;
    throw new CassetteError('the recording is cut short', lineFinder(source)(Math.min(at, source.trimEnd().length)));
  }
}

/** Gives no roots for a script that is not only a recording. */
function parse(source: string): SyntaxTree {
  const comments: Acorn.Comment[] = [];
  const places = new Map<Node, Placement>();
  const read = literalReader(source, places);
  const roots: MapNode[] = [];

  function isRecording(written: Acorn.AnyNode, outer?: Acorn.AnyNode): boolean {
    const links = linksOf(written);
    if (!links) {
      if (DOES_WORK.test(written.type) && !isRequire(written)) return false;
      return Object.values(written)
        .flat()
        .filter(isSyntaxNode)
        .every((child) => isRecording(child, written));
    }
    const { start, end } = outer?.type === 'ExpressionStatement' ? outer : written;
    const definition = PRINTED_CALL.test(source.slice(start, end)) ? toDefinition(links, read) : undefined;
    if (!definition) return false;
    if (outer?.type === 'ExpressionStatement')
      places.set(definition, { start, end, memberStart: start, parent: undefined });
    roots.push(definition);
    return true;
  }

  const program = parseProgram(source, comments);
  if (!program || !isRecording(program)) return { roots: [], comments: [] };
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
