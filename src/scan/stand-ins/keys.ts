import { isBase64 } from '../../codecs/base64.js';
import { fromBytes } from '../../codecs/codec.js';
import { isUtf8Text } from '../../codecs/sniff.js';
/** A key that a client decodes before it uses it. */
export interface EncodedKey {
  original: string;
  /** The names that it goes by. */
  names: string[];
  /** It starts as its vendor's keys do, so it is sent as it is. */
  hasVendorPrefix: boolean;
  /** The bytes that its stand-in must fill, where the framing around it is unknown. */
  length: number | undefined;
}

/** What tells this stand-in from the others of its form. */
interface Serial {
  index: number;
  letters: string;
  /** The plain stand-in, of so many bytes if that is asked for. */
  text(bytes: number | undefined): string;
}

/** Ciphers and MACs take keys of these sizes, and may refuse any other. Other tokens vary in length when rotated. */
const KEY_BYTES = [16, 20, 24, 32, 48, 64];
const SHORTEST_FILLED = 24;

const CIPHER_KEY = /crypt|cipher|aes|hmac|signing|(?:master|data|private|shared).?key|plaintext|seed|psk/i;
const OTP_SEED = /otp|mfa|2fa|two.?factor|base32/i;

/** The word itself is valid base32 and base64. Scanners pass over a run of `A`, which is zeros in both. */
const filled = (letters: string, length: number): string =>
  `REDACTED${letters && `${letters.toUpperCase()}Z`}`.padEnd(length, 'A');

function base32({ original, names }: EncodedKey, { letters }: Serial): string | undefined {
  const [, digits, padding = ''] = /^([A-Z2-7]{16,128}|[a-z2-7]{16,128})(=*)$/.exec(original) ?? [];
  if (!digits || [1, 3, 6].includes(digits.length % 8)) return undefined;
  const isUpper = !/[a-z]/.test(digits);
  if (!names.some((name) => OTP_SEED.test(name) || (isUpper && /secret|seed|key/i.test(name)))) return undefined;
  const standIn = filled(letters, digits.length) + padding;
  return isUpper ? standIn : standIn.toLowerCase();
}

function hex({ original }: EncodedKey, { index }: Serial): string | undefined {
  const [, prefix = '', digits = ''] = /^(0x|)([\da-f]+)$/i.exec(original) ?? [];
  return KEY_BYTES.includes(digits.length / 2) ? prefix + String(index + 1).padStart(digits.length, '0') : undefined;
}

function base64({ original, length }: EncodedKey, serial: Serial, isCipherKey: boolean): string | undefined {
  if (original.length < 16 || !isBase64(original)) return undefined;
  const bytes = Buffer.from(original, 'base64');
  const isKeySized = KEY_BYTES.includes(bytes.length);
  // Padding or base64's own symbols show that the client will decode it. Without them, only its name does.
  const isSure = original.length % 4 === 0 && /[+/=]/.test(original);
  if (!isSure && !(isCipherKey && isKeySized)) return undefined;
  const keepsLength = isKeySized || length !== undefined;
  const padding = /=*$/.exec(original)?.[0] ?? '';
  if (!isUtf8Text(fromBytes(bytes)))
    return keepsLength
      ? filled(serial.letters, original.length - padding.length) + padding
      : filled(serial.letters, SHORTEST_FILLED);
  // What decodes to text may be used as text, so its stand-in decodes to text too.
  const encoded = Buffer.from(serial.text(keepsLength ? bytes.length : undefined)).toString('base64');
  return isSure ? encoded : encoded.replace(/=+$/, '');
}

/** A stand-in in the key's own encoding, which decodes to as many bytes where that matters. */
export function encodedKeyStandIn(key: EncodedKey, serial: Serial): string | undefined {
  const isNamedKey = !key.hasVendorPrefix && key.names.some((name) => CIPHER_KEY.test(name));
  const asHex = isNamedKey ? hex(key, serial) : undefined;
  return asHex ?? (key.hasVendorPrefix ? undefined : base32(key, serial)) ?? base64(key, serial, isNamedKey);
}
