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

/** Recorders hand headers to a real HTTP library, which throws on these. Some take only one byte to a character. */
export function keepSendable({ lose }: Call, side: Side, wantsLatin1: boolean): void {
  const pointer = `/${side.name}/headers`;
  side.headers = side.headers.flatMap(([name, value]): Header[] => {
    if (!isToken(name)) {
      lose('metadata', pointer, 'HTTP/2 pseudo-headers, and names that HTTP does not allow, are left out');
      return [];
    }
    const unfolded = value.replace(/[\0\r\n]+/g, ' ');
    const sendable = wantsLatin1 && /[^\0-\xff]/.test(unfolded) ? Buffer.from(unfolded).toString('latin1') : unfolded;
    if (sendable !== value) lose('metadata', pointer, 'header values are written as they would go over the wire');
    return [[name, sendable]];
  });
}
