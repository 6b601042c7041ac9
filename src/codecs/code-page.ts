import { TextDecoder } from 'node:util';
import { encodeAs } from '../document/charset.js';
import { CassetteError } from '../document/errors.js';
import type { Escaping } from '../document/escapes.js';
import { type Content, toBytes } from './codec.js';
import { isAscii } from './sniff.js';

const DOUBLE_BYTE = /[\x81-\xfe](?:[\x40-\xfe]|\d[\x81-\xfe]\d)|[\x80-\xff]/g;

/** One character outside ASCII. In these encodings its second byte can be a backslash or a letter. */
const CHARACTERS: Record<string, RegExp> = {
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\xfc]|[\x80-\xff]/g,
  'euc-jp': /\x8f?[\x8e\xa1-\xfe][\xa1-\xfe]|[\x80-\xff]/g,
  'euc-kr': DOUBLE_BYTE,
  big5: DOUBLE_BYTE,
  gbk: DOUBLE_BYTE,
  gb18030: DOUBLE_BYTE,
};

function decoderFor(label: string | undefined): TextDecoder | undefined {
  try {
    return label ? new TextDecoder(label.replace(/^windows-31j$/i, 'shift_jis')) : undefined;
  } catch {
    return undefined;
  }
}

/** A decoder for the charset that a declaration names, unless that is Unicode or reads well enough as Latin-1. */
export function legacyDecoder(declaration: string): TextDecoder | undefined {
  const decoder = decoderFor(/(?:charset|encoding)=["']?([\w-]+)/i.exec(declaration)?.[1]);
  return decoder && !/^utf-|^windows-1252$/.test(decoder.encoding) ? decoder : undefined;
}

/** How to read the legacy code page that a body's type, or its own first lines, declare. */
export function declaredCodePage({ text, contentType }: Content): Escaping | undefined {
  const decoder = legacyDecoder(`${contentType} ${text.startsWith('<') ? text.slice(0, 1024) : ''}`);
  if (!decoder) return undefined;
  return {
    pattern: CHARACTERS[decoder.encoding] ?? /[\x80-\xff]/g,
    decode: (character) => decoder.decode(toBytes(character)),
    encode(insert) {
      if (!isAscii(insert)) throw new CassetteError(`only ASCII can be written into a body in ${decoder.encoding}`);
      return insert;
    },
  };
}

const tables = new Map<string, Map<string, number[]>>();

/** Node can only decode legacy code pages, so this decodes every character of one or two bytes and turns that round. */
function encodingTable(decoder: TextDecoder): Map<string, number[]> {
  const table = tables.get(decoder.encoding) ?? new Map<string, number[]>();
  if (table.size > 0) return table;
  const add = (bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes));
    const isValid = character.length === 1 && character !== '\ufffd';
    if (isValid && !table.has(character)) table.set(character, bytes);
    return isValid;
  };
  for (let first = 0; first < 256; first++) {
    if (!add([first])) for (let second = 0x40; second < 256; second++) add([first, second]);
  }
  tables.set(decoder.encoding, table);
  return table;
}

/** The bytes of text in a named encoding. Text that does not fit it stays UTF-8, as it does in the recorders. */
export function encodeIn(text: string, label: string | undefined): Buffer {
  const isUnicode = !label || /utf-?8|ascii|binary/i.test(label);
  if (isUnicode) return Buffer.from(text);
  if (/^(?:iso-?8859-1|latin-?1)$/i.test(label)) return Buffer.from(text, /[^\0-\xff]/.test(text) ? 'utf8' : 'latin1');
  const decoder = decoderFor(label);
  if (decoder?.encoding.startsWith('utf-16'))
    return encodeAs(text, decoder.encoding === 'utf-16be' ? 'utf16be' : 'utf16le');
  if (!decoder || !/[^\0-\x7f]/.test(text)) return Buffer.from(text);
  const table = encodingTable(decoder);
  const characters = Array.from(text, (character) => table.get(character));
  return characters.every((bytes) => bytes !== undefined) ? Buffer.from(characters.flat()) : Buffer.from(text);
}
