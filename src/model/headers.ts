import { type Field, listFields } from '../codecs/fields.js';
import { memoisedByIdentity } from '../document/memo.js';
import { get, type Node } from '../document/node.js';

const isOtherName = (node: Node | undefined): boolean =>
  node?.kind === 'scalar' && !node.tag && !/^(?:content-|<<$)/i.test(node.text);

/** The same headers without those that are plainly not about the content. */
function contentHeaders(headers: Node): Node {
  if (headers.kind === 'map') return { kind: 'map', entries: headers.entries.filter(({ key }) => !isOtherName(key)) };
  return headers.kind === 'list'
    ? { kind: 'list', items: headers.items.filter((item) => !isOtherName(get(item, 'name'))) }
    : headers;
}

const contentFields = memoisedByIdentity((headers: Node) =>
  listFields(contentHeaders(headers), { name: 'headers', path: [] }),
);

/** Finds a `Content-` header, by its name in lower case. */
export function headerField(headers: Node | undefined, name: string): Field | undefined {
  if (!headers) return undefined;
  const isWanted = ({ scalar, place }: Field): boolean =>
    place.declared === 'header-line'
      ? scalar.text.toLowerCase().startsWith(`${name}:`)
      : place.role === 'header' && place.name?.toLowerCase() === name;
  return contentFields(headers).find(isWanted);
}

export function headerText(headers: Node | undefined, name: string): string | undefined {
  const field = headerField(headers, name);
  return field?.scalar.text.slice(field.place.declared === 'header-line' ? name.length + 1 : 0).trim();
}

/** Whether such a response can be expected to have a body. A redirect's is seldom read, and so seldom kept. */
export const answerHasBody = (method: string | undefined, status: number, contentLength: string | undefined): boolean =>
  method !== 'HEAD' &&
  contentLength !== '0' &&
  (status >= 400 || (status >= 200 && status < 300 && status !== 204 && status !== 205));
