// A decoder that shares no code with the product: js-yaml, JSON.parse, zlib and brute force.
import { isUtf8 } from 'node:buffer';
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { decompress } from 'fzstd';
import yaml from 'js-yaml';
import { onlyField } from './recorders.js';

const binary = (tag) => new yaml.Type(tag, { kind: 'scalar', construct: (text) => Buffer.from(text ?? '', 'base64') });
const anyTag = ['scalar', 'sequence', 'mapping'].map((kind) => new yaml.Type('', { kind, multi: true }));
const SCHEMA = yaml.CORE_SCHEMA.extend([binary('tag:yaml.org,2002:binary'), binary('!binary'), ...anyTag]);

export function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const gunzipped = (bytes) => (bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes);

/** js-yaml wants a closing quote indented, which old emitters did not do. */
export const indentClosingQuotes = (text) => text.replace(/^'$/gm, `${' '.repeat(20)}'`);

export function fileText(stored) {
  const bytes = attempt(() => inflateSync(stored)) ?? gunzipped(stored);
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
}

function httprrMessages(bytes) {
  const messages = [];
  for (let at = bytes.indexOf('\n') + 1; at < bytes.length; ) {
    const line = bytes.toString('latin1', at, bytes.indexOf('\n', at));
    at += line.length + 1;
    for (const count of line.split(' ').map(Number)) {
      const bodyAt = bytes.indexOf('\r\n\r\n', at) + 4;
      const head = bytes.toString('latin1', at, bodyAt).split('\r\n');
      messages.push({ head: head.map((header) => header.split(': ')), body: bytes.subarray(bodyAt, at + count) });
      at += count;
    }
  }
  return messages;
}

export const isHttprr = (stored) => gunzipped(stored).toString('latin1', 0, 6) === 'httprr';

/** The file's documents, lines or messages. */
export function parseFile(stored) {
  if (isHttprr(stored)) return httprrMessages(gunzipped(stored));
  const text = fileText(stored);
  if (!/^\s*[[{]/.test(text)) return yaml.loadAll(indentClosingQuotes(text), null, { schema: SCHEMA, json: true });
  return (
    attempt(() => [JSON.parse(text)]) ?? text.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line)] : []))
  );
}

export const DECOMPRESSORS = [
  gunzipSync,
  inflateSync,
  inflateRawSync,
  brotliDecompressSync,
  (bytes) => Buffer.from(decompress(bytes)),
];

function* decodings(value) {
  if (Buffer.isBuffer(value)) {
    yield value.toString(isUtf8(value) ? 'utf8' : 'latin1');
    if (value[0] === 0xff) yield value.toString('utf16le');
    for (const inflate of DECOMPRESSORS) yield attempt(() => inflate(value));
    if (value[0] === 0x0a || value[0] === 0x12) yield attempt(() => onlyField(value));
    const gzipAt = value.indexOf(Buffer.from([0x1f, 0x8b, 8]), 1);
    if (gzipAt > 0) yield value.subarray(gzipAt);
  } else if (typeof value === 'string') {
    yield attempt(() => JSON.parse(value));
    yield attempt(() => decodeURIComponent(value));
    yield value.replace(/\r\n[0-9a-f]+\r\n/g, '');
    for (const [, data] of value.matchAll(/^data: (.*)$/gm)) yield data;
    for (const [run] of value.replaceAll('\n', '').matchAll(/[\w+/-]{12,}/g)) {
      yield Buffer.from(run, /^[0-9a-f]+$/.test(run) ? 'hex' : 'base64');
    }
  } else if (value && typeof value === 'object') {
    yield* Object.keys(value);
    yield* Object.values(value);
  }
}

/** Whether any way of decoding the value shows the text. */
export function reveals(value, text, seen = new Set()) {
  if (typeof value === 'number') return String(value) === text;
  if (typeof value === 'string' && value.includes(text)) return true;
  const identity = Buffer.isBuffer(value) ? `bytes ${value.toString('hex')}` : value;
  if (seen.has(identity)) return false;
  seen.add(identity);
  for (const decoded of decodings(value)) if (reveals(decoded, text, seen)) return true;
  return false;
}

/** Any stretch of eight characters would narrow a secret down. */
export const showsPartOf = (output, secret) =>
  Array.from({ length: secret.length - 7 }, (_, at) => secret.slice(at, at + 8)).some((part) => output.includes(part));
