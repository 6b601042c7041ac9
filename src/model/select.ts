import type { Choice, Selector, Step } from './selector.js';

/** The members of a map or list. A name can repeat, as a header's does. */
export interface Members<T> {
  isList: boolean;
  entries: [name: string, member: T][];
}

export interface Selected<T> {
  path: string[];
  node: T;
}

const holdsHeaders = (path: readonly string[], depth: number): boolean => depth === 2 && path[1] === 'headers';

/** `length` is that of the list. Without it, nothing counts from the end. */
function isChosen(choice: Choice, name: string, length: number | undefined, anyCase: boolean): boolean {
  if (choice.kind === 'any') return true;
  const fromStart = (index: number): number => (index < 0 ? Math.max(0, index + (length ?? Infinity)) : index);
  if (choice.kind === 'name') {
    if (length !== undefined && /^-[1-9]\d*$/.test(choice.name)) return String(length + Number(choice.name)) === name;
    return anyCase ? choice.name.toLowerCase() === name.toLowerCase() : choice.name === name;
  }
  const index = /^\d+$/.test(name) ? Number(name) : -1;
  const start = fromStart(choice.start ?? 0);
  return index >= start && index < fromStart(choice.end ?? Infinity) && (index - start) % choice.stride === 0;
}

/** Which steps are still to match below a member, given those that were to match at its parent. */
function advance(steps: Step[], pending: number[], matches: (choice: Choice) => boolean): number[] {
  const next = new Set<number>();
  for (const index of pending) {
    if (steps[index]?.isDeep) next.add(index);
    if (steps[index]?.choices.some(matches)) next.add(index + 1);
  }
  return [...next];
}

/** What a selector picks from a tree, in document order. Only the branches that it can reach are opened. */
export function select<T>({ steps }: Selector, root: T, open: (node: T) => Members<T> | undefined): Selected<T>[] {
  const found: Selected<T>[] = [];
  function walk(node: T, path: string[], pending: number[]): void {
    if (pending.includes(steps.length)) found.push({ path, node });
    const members = pending.some((index) => index < steps.length) ? open(node) : undefined;
    const length = members?.isList ? members.entries.length : undefined;
    const anyCase = holdsHeaders(path, path.length);
    for (const [name, member] of members?.entries ?? []) {
      const fits = (choice: Choice): boolean =>
        (choice.kind !== 'slice' || length !== undefined) && isChosen(choice, name, length, anyCase);
      const next = advance(steps, pending, fits);
      if (next.length > 0) walk(member, [...path, name], next);
    }
  }
  walk(root, [], [0]);
  return found;
}

/** Whether the selector picks this path or one above it. A position counted from the end never matches. */
export function covers({ steps }: Selector, path: readonly string[]): boolean {
  let pending = [0];
  for (const [depth, name] of path.entries()) {
    pending = advance(steps, pending, (choice) => isChosen(choice, name, undefined, holdsHeaders(path, depth)));
    if (pending.includes(steps.length)) return true;
  }
  return false;
}
