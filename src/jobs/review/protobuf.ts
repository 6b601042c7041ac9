import { fromBytes } from '../../codecs/codec.js';
import { isUtf8Text } from '../../codecs/sniff.js';
import { mapOfPairs, type Tree, type TreeMap, toNumber } from '../../document/exact-value.js';
import { LIMITS } from '../../document/limits.js';
import { describeBinary } from './binary.js';

/** Without a schema, fixed-width bytes could be a float or an integer. Few integers look like an everyday float. */
function fixedValue(bytes: Buffer): Tree {
  const float = bytes.length === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
  const isEveryday = Math.abs(float) > 1e-9 && Math.abs(float) < 1e13;
  if (!isEveryday) return `0x${Buffer.from(bytes).reverse().toString('hex')}`;
  const short = Number(float.toPrecision(6));
  return bytes.length === 4 && Math.fround(short) === float ? short : float;
}

/** Text can parse as a message by chance, so it is text unless it starts with a line feed, the tag of field 1. */
function delimitedValue(bytes: Buffer, depth: number): Tree {
  const text = isUtf8Text(fromBytes(bytes)) ? bytes.toString() : undefined;
  const message = text === undefined || text.startsWith('\n') ? readMessage(bytes, depth + 1) : undefined;
  return message ?? text ?? describeBinary(bytes);
}

function readMessage(bytes: Buffer, depth: number): TreeMap | undefined {
  let position = 0;
  function varint(): bigint | undefined {
    let value = 0n;
    for (let shift = 0n; shift < 70n && position < bytes.length; shift += 7n) {
      const byte = bytes.readUInt8(position++);
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    return undefined;
  }
  function take(length: number): Buffer | undefined {
    position += length;
    return position <= bytes.length ? bytes.subarray(position - length, position) : undefined;
  }
  function fieldValue(wireType: number): Tree | undefined {
    if (wireType === 1 || wireType === 5) {
      const fixed = take(wireType === 1 ? 8 : 4);
      return fixed && fixedValue(fixed);
    }
    const number = wireType === 0 || wireType === 2 ? varint() : undefined;
    if (number === undefined) return undefined;
    if (wireType === 0) return toNumber(String(BigInt.asIntN(64, number)));
    const content = take(Number(number));
    return content && delimitedValue(content, depth);
  }

  const fields: [string, Tree][] = [];
  while (position < bytes.length) {
    const tag = Number(varint() ?? 0);
    const value = tag >= 8 && tag < 2 ** 32 && depth < LIMITS.layers ? fieldValue(tag % 8) : undefined;
    if (value === undefined) return undefined;
    fields.push([String(tag >>> 3), value]);
  }
  return mapOfPairs(fields);
}

/** A message by field number. Bytes that are not one give their text or their digest. */
export const protobufTree = (bytes: Buffer): Tree =>
  readMessage(bytes, 0) ?? (isUtf8Text(fromBytes(bytes)) ? bytes.toString() : describeBinary(bytes));
