import type { Header } from '../../model/reading.js';
import type { Call, Side } from './call.js';

export const valuesOf = ({ headers }: Pick<Side, 'headers'>, name: string): string[] =>
  headers.flatMap(([each, value]) => (each.toLowerCase() === name ? value : []));

export const headerOf = (side: Pick<Side, 'headers'>, name: string): string | undefined => valuesOf(side, name)[0];

/** The values under each name. Spellings of one name go under the first. */
export function grouped(headers: Header[], spell = (name: string): string => name): Map<string, string[]> {
  const groups = new Map<string, [string, string[]]>();
  for (const [name, value] of headers) {
    const group = groups.get(name.toLowerCase()) ?? [spell(name), []];
    group[1].push(value);
    groups.set(name.toLowerCase(), group);
  }
  return new Map(groups.values());
}

export function dropHeaders({ lose }: Call, side: Side, names: string[], message: string): void {
  const present = names.filter((name) => headerOf(side, name) !== undefined);
  for (const name of present) lose('metadata', `/${side.name}/headers/${name}`, message);
  side.headers = side.headers.filter(([name]) => !present.includes(name.toLowerCase()));
}

/** A client that trusts a wrong Content-Length cuts the body short, or waits for more. */
export function setLength(call: Call, side: Side, length: number): void {
  const describesNoBody = side.name === 'response' && (call.method === 'HEAD' || call.status === 304);
  if (describesNoBody || valuesOf(side, 'content-length').every((value) => value.trim() === String(length))) return;
  call.lose(
    'metadata',
    `/${side.name}/headers/content-length`,
    'Content-Length is set to the length of the body that is replayed',
  );
  side.headers = side.headers.map(([name, value]) => [name, /^content-length$/i.test(name) ? String(length) : value]);
}

export const isToken = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);
