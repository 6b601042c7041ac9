import { randomUUID } from 'node:crypto';
import { stringify } from 'yaml';
import { ExactNumber, writeJson } from '../document/json-text.js';
import { isMap, mapOf, type Tree, type TreeMap } from '../document/value.js';
import { describeBlob, isBinaryDescription } from '../jobs/review/binary.js';
import { neutralise, toJson } from './wording.js';

/** Writes a value that may hold exact numbers with a serialiser that knows none, by way of a marker. */
function withExactNumbers(
  value: object,
  write: (plain: object, replacer: (key: string, value: unknown) => unknown) => string,
): string {
  const marker = `n${randomUUID().replaceAll('-', '')}`;
  const text = write(value, (_, member) => (member instanceof ExactNumber ? marker + member.text : member));
  return text.includes(marker) ? text.replace(new RegExp(`"?${marker}([\\w.+-]+)"?`, 'g'), '$1') : text;
}

/** JSON for a report, with 20-digit ids as they were recorded. */
export const exactJson = (value: object): string =>
  withExactNumbers(value, (plain, replacer) => toJson(JSON.parse(JSON.stringify(plain, replacer))));

export const exactEnvelope = (fields: object): string => exactJson({ version: 1, errors: [], ...fields });

/** Safe for a terminal, with its lines and tabs kept. */
export const neutraliseLines = (text: string): string => text.replace(/[^\n\t]+/g, neutralise);

function withoutBlobs(value: Tree): Tree {
  if (typeof value === 'string') return describeBlob(value) ?? value;
  if (Array.isArray(value)) return value.map(withoutBlobs);
  return isMap(value) ? mapOf(Object.entries(value).map(([key, member]) => [key, withoutBlobs(member)])) : value;
}

/** A value as indented lines. */
export function outline(value: Tree, sortMapEntries = false): string {
  const options = {
    lineWidth: 0,
    aliasDuplicateObjects: false,
    blockQuote: 'literal',
    doubleQuotedAsJSON: true,
    sortMapEntries,
  } as const;
  return neutraliseLines(
    withExactNumbers([withoutBlobs(value)], (plain, replacer) => stringify(Object.values(plain)[0], replacer, options)),
  );
}

/** A decoded interaction without what a reader would skip: empty maps, bookkeeping, and a body's second form. */
export function readable({ bookkeeping: _, ...decoded }: TreeMap): TreeMap {
  const isEmpty = (value: Tree): boolean => isMap(value) && Object.keys(value).length === 0;
  const tidy = (message: TreeMap): TreeMap =>
    mapOf(
      Object.entries(message).filter(([key, value]) =>
        key === 'events' ? message.body === undefined : key === 'body' || (key !== 'protobuf' && !isEmpty(value)),
      ),
    );
  return mapOf(
    Object.entries(decoded).map(([key, value]) => [
      key,
      /^re(?:quest|sponse)$/.test(key) && isMap(value) ? tidy(value) : value,
    ]),
  );
}

/** A value on one line. */
export function inline(value: Tree): string {
  const shown = withoutBlobs(value);
  return neutralise(typeof shown === 'string' && isBinaryDescription(shown) ? shown : writeJson(shown));
}

const isLowSurrogate = (text: string, at: number): boolean => /[\udc00-\udfff]/.test(text.charAt(at));

export const head = (text: string, length: number): string =>
  text.slice(0, length - Number(isLowSurrogate(text, length)));

export const tail = (text: string, length: number): string =>
  text.slice(Math.max(0, text.length - length + Number(isLowSurrogate(text, text.length - length))));

/** Says how much it leaves out. */
export const clip = (text: string, most: number): string =>
  text.length <= most + 30 ? text : `${head(text, most)}… (${text.length - most} more characters)`;

export const lines = (all: string[]): string => all.map((line) => `${line}\n`).join('');
