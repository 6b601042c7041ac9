import { get, items, type Node } from '../../document/node.js';
import type { Measure, ReadText } from '../../model/stored.js';

const bytes = (...texts: string[]): number => Buffer.byteLength(texts.join(''));

/** The ways in which writers count a message's head: as sent in HTTP/1.1, and Playwright's and Polly's own sums. */
function headSizes(message: Node | undefined, read: ReadText): number[] {
  const field = (key: string): string => read(get(message, key));
  const headers = items(get(message, 'headers'));
  const lines = headers.map((header) => `${read(get(header, 'name'))}: ${read(get(header, 'value'))}\r\n`).join('');
  const target = field('url').replace(/^\w+:\/\/[^/]*/, '');
  const starts = field('method')
    ? [target, field('url'), target.replace(/\?.*/, '')].map((form) => `${field('method')} ${form} HTTP/1.1\r\n`)
    : [`HTTP/1.1 ${field('status')} ${field('statusText')}\r\n`];
  const asSent = starts.flatMap((start) => [bytes(start, lines, '\r\n'), bytes(start, lines)]);
  const polly = bytes(field('method'), field('url'), lines) + (field('method') ? 14 : 2);
  return [...asSent, polly];
}

/** The numbers of an entry that follow from its other fields, each after those that it depends on. */
export function harSizes(request: Node | undefined, response: Node | undefined): Measure[] {
  const number = (read: ReadText, ...path: string[]): number => Number(read(get(response, ...path)));
  return [
    ...[request, response].map(
      (message): Measure => ({ node: get(message, 'headersSize'), values: (read) => headSizes(message, read) }),
    ),
    {
      node: get(response, 'content', 'compression'),
      values: (read) => [number(read, 'content', 'size') - number(read, 'bodySize')],
    },
    {
      node: get(response, '_transferSize'),
      values: (read) => [number(read, 'headersSize') + number(read, 'bodySize')],
    },
  ];
}
