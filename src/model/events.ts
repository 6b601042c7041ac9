import { crc32 } from 'node:zlib';
import { parseJson, textAt } from '../document/value.js';
import type { StreamEvent } from './reading.js';

export const startsLikeSse = (text: string): boolean =>
  /^\s*(?:data|event|id|retry|):/.test(text) && /^data:(?: |[{[]|.*[\r\n])/m.test(text);

/** Server-sent events. The last counts even if the stream was cut before its blank line. */
export function parseSse(text: string): StreamEvent[] {
  const events: StreamEvent[] = [];
  let data: string[] = [];
  let fields: Omit<StreamEvent, 'data'> = {};
  for (const line of [...text.split(/\r\n?|\n/), '']) {
    if (line === '') {
      if (data.length > 0) events.push({ ...fields, data: data.join('\n') });
      data = [];
      fields = {};
    }
    const [start = '', field] = /^(data|event|id)(?:: ?|$)/.exec(line) ?? [];
    if (field === 'data') data.push(line.slice(start.length));
    else if (field) fields[field === 'id' ? 'id' : 'name'] = line.slice(start.length);
  }
  return events;
}

export function sseText(events: StreamEvent[]): string {
  const field = (name: string, value: string | undefined): string => (value === undefined ? '' : `${name}: ${value}\n`);
  const block = ({ name, id, data }: StreamEvent): string =>
    `${field('event', name)}${field('id', id)}${field('data', data.replaceAll('\n', '\ndata: '))}\n`;
  return events.map(block).join('');
}

const PRELUDE_BYTES = 12;

/** A string header of an AWS frame is its name, the type 7, a two-byte length and the value. */
function eventType(headers: Buffer): string | undefined {
  const name = /:(?:event|exception)-type/.exec(headers.toString('latin1'));
  const at = name ? name.index + name[0].length + 3 : Number.POSITIVE_INFINITY;
  return at <= headers.length ? headers.toString('utf8', at, at + headers.readUInt16BE(at - 2)) : undefined;
}

/** The frames of an AWS event stream. Bedrock's InvokeModel wraps each of the model's own events in base64. */
export function parseAwsEvents(bytes: Buffer): StreamEvent[] {
  const events: StreamEvent[] = [];
  for (let start = 0; start + PRELUDE_BYTES <= bytes.length; ) {
    const end = start + bytes.readUInt32BE(start);
    const isFrame = end >= start + PRELUDE_BYTES + 4 && end <= bytes.length;
    if (!isFrame || crc32(bytes.subarray(start, start + 8)) !== bytes.readUInt32BE(start + 8)) break;
    const payloadAt = start + PRELUDE_BYTES + bytes.readUInt32BE(start + 4);
    const payload = bytes.toString('utf8', payloadAt, end - 4);
    const wrapped = payload.includes('"bytes"') ? textAt(parseJson(payload), 'bytes') : undefined;
    events.push({
      name: eventType(bytes.subarray(start + PRELUDE_BYTES, payloadAt)),
      data: wrapped === undefined ? payload : Buffer.from(wrapped, 'base64').toString(),
    });
    start = end;
  }
  return events;
}
