import { CassetteError } from '../document/errors.js';

/** A key or list position, every member, or a stretch of a list. */
export type Choice =
  | { kind: 'name'; name: string }
  | { kind: 'any' }
  | { kind: 'slice'; start: number | undefined; end: number | undefined; stride: number };

export interface Step {
  choices: Choice[];
  /** It applies at any depth, as `..` does. */
  isDeep: boolean;
}

/** A JSON Pointer, in which `*` is any one step, or a JSONPath without filters. */
export interface Selector {
  text: string;
  steps: Step[];
}

export const toPointer = (path: readonly string[]): string =>
  path.map((step) => `/${step.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');

export function parsePointer(text: string): string[] {
  if (text !== '' && !text.startsWith('/')) throw new CassetteError('a JSON Pointer starts with /');
  if (/~(?![01])/.test(text)) throw new CassetteError('in a JSON Pointer, write ~ as ~0 and / as ~1');
  const steps = text.split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

const named = (name: string): Choice => (name === '*' ? { kind: 'any' } : { kind: 'name', name });

const DOTTED = /(\.\.?)(\*|[^\s.[\]()*?'",=]+)/y;
const OPENING = /(\.\.)?\.?\[\s*/y;
const QUOTED = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/y;
const SLICE = /(-?\d+)?\s*:\s*(-?\d+)?(?:\s*:\s*([1-9]\d*)?)?/y;
const BARE = /\*|[\w-]+/y;
const SEPARATOR = /\s*([,\]])\s*/y;

/** JSONPath libraries let a malformed path match nothing, which here would be a leak. */
function parsePath(text: string): Step[] {
  let position = 1;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  }
  function fail(): never {
    if (/^[?(]/.test(text.slice(position)))
      throw new CassetteError('filter expressions are not evaluated; narrow a patch with `when`');
    throw new CassetteError(`not a valid JSONPath at character ${position + 1}`);
  }
  function readChoice(): Choice {
    const quoted = take(QUOTED);
    if (quoted) return { kind: 'name', name: (quoted[1] ?? quoted[2] ?? '').replace(/\\(.)/g, '$1') };
    const slice = take(SLICE);
    if (!slice) return named((take(BARE) ?? fail())[0]);
    const [start, end, stride = 1] = slice.slice(1).map((digits) => (digits ? Number(digits) : undefined));
    return { kind: 'slice', start, end, stride };
  }
  function readStep(): Step {
    const dotted = take(DOTTED);
    if (dotted) return { isDeep: dotted[1] === '..', choices: [named(dotted[2] ?? '')] };
    const isDeep = (take(OPENING) ?? fail())[1] !== undefined;
    const choices = [readChoice()];
    while ((take(SEPARATOR) ?? fail())[1] === ',') choices.push(readChoice());
    return { isDeep, choices };
  }
  const steps: Step[] = [];
  while (position < text.length) steps.push(readStep());
  return steps;
}

/** The error does not repeat the selector, so that the caller can say where it came from. */
export function parseSelector(text: string): Selector {
  if (!/^[/$]/.test(text)) {
    throw new CassetteError('a selector is a JSON Pointer such as /response/body/name, or a JSONPath such as $..name');
  }
  const steps = text.startsWith('$')
    ? parsePath(text)
    : parsePointer(text).map((name) => ({ isDeep: false, choices: [named(name)] }));
  if (steps.length === 0) throw new CassetteError('a selector must name a field');
  return { text, steps };
}
