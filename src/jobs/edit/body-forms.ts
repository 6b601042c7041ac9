import { type Content, fromBytes, toBytes } from '../../codecs/codec.js';
import { openOnce } from '../../codecs/layers.js';
import type { Node, Scalar } from '../../document/node.js';
import type { Change } from './body-measures.js';

export type TextOf = (scalar: Scalar) => string;

/** The bytes of a stored value at each stage of unwrapping: as stored, without base64, decompressed. */
function unwrappedForms(content: Content): Buffer[] {
  const [inner, other] = openOnce(content).parts;
  // Polly stores the chunks of a body as a JSON list inside a string.
  const isBody = inner?.wrapped || (inner?.role === 'body' && !other && content.text.startsWith('['));
  const own = content.binary ? [toBytes(content.text)] : [Buffer.from(content.text), toBytes(content.text)];
  if (content.declared === 'lines') {
    const decode = (_all: string, encoded: string): string => fromBytes(Buffer.from(encoded, 'base64'));
    own.push(toBytes(fromBytes(Buffer.from(content.text)).replace(/(?<=\n)b64:([A-Za-z0-9+/]+=*)(?=\r?\n)/g, decode)));
  }
  return inner && isBody ? [...own, ...unwrappedForms(inner)] : own;
}

export const paired = (before: Buffer[], after: Buffer[]): Change[] =>
  before.map((bytes, index) => [bytes, after[index] ?? bytes]);

/** Each form of a stored value, before and after its text becomes `text`. */
export const changesIn = (content: Content, text: string): Change[] =>
  paired(unwrappedForms(content), unwrappedForms({ ...content, text }));

interface JsonStyle {
  comma: string;
  colon: string;
  asciiOnly: boolean;
}

/** JavaScript's, Python's default, and Python's with compact separators. */
const JSON_STYLES: JsonStyle[] = [
  { comma: ',', colon: ':', asciiOnly: false },
  { comma: ', ', colon: ': ', asciiOnly: true },
  { comma: ',', colon: ':', asciiOnly: true },
  { comma: ', ', colon: ': ', asciiOnly: false },
];

function serialise(node: Node, textOf: TextOf, style: JsonStyle): string {
  const quote = (text: string): string => {
    const quoted = JSON.stringify(text);
    return style.asciiOnly
      ? quoted.replace(/[\x7f-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`)
      : quoted;
  };
  if (node.kind === 'list') return `[${node.items.map((item) => serialise(item, textOf, style)).join(style.comma)}]`;
  if (node.kind === 'map') {
    const members = node.entries.map(
      ({ key, value }) => quote(textOf(key)) + style.colon + serialise(value, textOf, style),
    );
    return `{${members.join(style.comma)}}`;
  }
  if (node.type === 'null') return 'null';
  const text = textOf(node);
  return node.type === 'string' || (text !== node.text && /\D/.test(text)) ? quote(text) : text;
}

/** The bytes that a body stored as a tree may have had on the wire. */
export const treeForms = (node: Node, textOf: TextOf): Buffer[] =>
  JSON_STYLES.map((style) =>
    Buffer.from(
      node.kind === 'scalar' && (node.type === 'null' || !style.asciiOnly)
        ? node.type === 'null'
          ? ''
          : node.text
        : serialise(node, textOf, style),
    ),
  );
