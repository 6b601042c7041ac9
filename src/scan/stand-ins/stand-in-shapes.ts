import { CARD_STAND_IN, digitsOf, ibanRemainder, luhnRemainder } from '../personal.js';
import { NUMBER_STAND_IN } from '../placeholders.js';
import type { StandInKind } from '../rules.js';
import { jwtStandIn } from './jwt-stand-in.js';

export interface Wanted {
  original: string;
  label: string;
  kind: StandInKind;
  /** Somewhere it is stored as a number. */
  numeric: boolean;
  /** The bytes that it must fill, where the framing around it is unknown. */
  length: number | undefined;
}

/** Nothing, then b to z, then aa and on. */
export function letters(index: number): string {
  const name = (rest: number): string =>
    rest < 0 ? '' : name(Math.floor(rest / 26) - 1) + String.fromCharCode(97 + (rest % 26));
  return index === 0 ? '' : name(index);
}

const suffix = (index: number): string => (index === 0 ? '' : `-${letters(index)}`);
const padded = (value: number, width: number): string => String(value).padStart(width, '0');
const marked = (label: string, index: number): string => `REDACTED-${label}${suffix(index)}`;

function textOfLength(label: string, index: number, length: number): string {
  const fitting = [marked(label, index), `REDACTED${suffix(index)}`].find((text) => text.length <= length);
  if (fitting) return `${fitting}-`.padEnd(length, 'x').slice(0, length).replace(/-$/, 'x');
  return length > 4 ? letters(index % 676).padStart(length, 'x') : 'x'.repeat(length);
}

/** Writes digits over the original's own, keeping its punctuation and so its length. */
function overDigits(original: string, digits: string): string {
  const count = digitsOf(original).length;
  const fitted = [...digits.padStart(count, '1').slice(-count)];
  return original.replace(/\d/g, () => fitted.shift() ?? '0');
}

function phone({ original, length }: Wanted, index: number): string {
  const digits = `${202 + Math.floor(index / 100)}55501${padded(index % 100, 2)}`;
  if (length !== undefined && !/x/i.test(original)) return overDigits(original, digits);
  if (/^\+?\d+$/.test(original)) return original.startsWith('+') ? `+1${digits}` : digits;
  return `${original.startsWith('+') ? '+1-' : ''}${digits.replace(/(...)(...)/, '$1-$2-')}`;
}

function card({ original, length }: Wanted, index: number): string {
  const count = length === undefined ? 16 : digitsOf(original).length;
  const body = CARD_STAND_IN + padded(index, count - CARD_STAND_IN.length - 1);
  const number = body + ((10 - luhnRemainder(`${body}0`)) % 10);
  return length === undefined ? number : overDigits(original, number);
}

function iban(_wanted: Wanted, index: number): string {
  const account = padded(index, 18);
  return `DE${padded(98 - ibanRemainder(`DE00${account}`), 2)}${account}`;
}

function email({ length }: Wanted, index: number): string | undefined {
  const domain = '@example.com';
  if (length === undefined) return `redacted${suffix(index)}${domain}`;
  return length > domain.length
    ? textOfLength('email', index, length - domain.length).toLowerCase() + domain
    : undefined;
}

/** Padding or base64's own symbols mark a key that the client will decode. */
const isSurelyBase64 = (text: string): boolean =>
  text.length >= 16 && text.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(text) && /[+/=]/.test(text);

function inferred(wanted: Wanted, index: number): string | undefined {
  const { original, label, length } = wanted;
  if (/^\d+$/.test(original))
    return NUMBER_STAND_IN + padded(index + 1, Math.max(3, (length ?? 0) - NUMBER_STAND_IN.length));
  if (!isSurelyBase64(original)) return undefined;
  const text = length === undefined ? marked(label, index) : textOfLength(label, index, (length / 4) * 3);
  return Buffer.from(text).toString('base64');
}

const SHAPES: Record<StandInKind, (wanted: Wanted, index: number) => string | undefined> = {
  auto: inferred,
  text: () => undefined,
  jwt: ({ original, label, length }, index) => jwtStandIn(original, marked(label, index), length),
  email,
  phone,
  card,
  ssn: ({ original }, index) => overDigits(original, `000${padded(index, 6)}`),
  iban,
};

/** The stand-in for the `index`th distinct value under a label. */
export function shapeStandIn(wanted: Wanted, index: number): string {
  const { label, length, numeric, kind } = wanted;
  // A number cannot keep the leading zeros of a social security stand-in.
  const shaped = SHAPES[numeric && (kind === 'text' || kind === 'ssn') ? 'auto' : kind](wanted, index);
  if (length === undefined) return shaped ?? marked(label, index);
  return shaped?.length === length ? shaped : textOfLength(label, index, length);
}
