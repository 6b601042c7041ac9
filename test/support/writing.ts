// What the stand-alone writers of each recorder's layout share.
import { isUtf8 } from 'node:buffer';

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
export const lists = (headers) => mapValues(headers, (value) => [value]);
export const textOrBytes = (bytes) => (isUtf8(bytes) ? bytes.toString() : bytes);
export const pretty = (value, indent = 2) => `${JSON.stringify(value, null, indent)}\n`;
export const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
export const base64 = (bytes) => bytes.toString('base64');
export const fromBase64 = (text) => Buffer.from(text, 'base64');

export const pairs = (map) => Object.entries(map).map(([name, value]) => ({ name, value }));
export const withoutHost = (url) => url.replace(/^\w+:\/\/[^/]+/, '');
