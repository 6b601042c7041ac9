import { isPronounceable, type WordKind, wordsIn } from './dummy-words.js';
import { piecesOf } from './randomness.js';
import { isSequence } from './sequences.js';

const LONGEST_DUMMY = 300;
/** What may be left unexplained, such as `v2` or `sqs`. It is too little to be a key. */
const MOST_ODD_CHARACTERS = 7;
const MOST_ODD_PIECES = 3;
const LONG_SEQUENCE = 16;

/** A value as a person would have put it together. */
interface Reading {
  words: WordKind[];
  /** The length of its longest run, sequence or keyboard walk. */
  sequence: number;
  /** The pieces that are neither. */
  odd: string[];
}

const bare = (text: string): string => text.replace(/[^A-Za-z0-9]/g, '');

const isSign = (kind: WordKind): boolean => kind !== 'plain' && kind !== 'filler';

const isTooOdd = ({ odd }: Reading): boolean =>
  odd.length > MOST_ODD_PIECES || odd.join('').length > MOST_ODD_CHARACTERS;

/** Adds letters and digits that no separator divides. Says whether a person could have written them. */
function readRun(run: string, reading: Reading): boolean {
  // A vendor's prefix may be joined on, as `AKIA` is.
  const afterPrefix = run.length >= 18 && [4, 6].some((length) => isSequence(run.slice(length)));
  if (afterPrefix || isSequence(run)) {
    reading.sequence = Math.max(reading.sequence, run.length);
    return true;
  }
  // The digits of `s3cret` are letters.
  const whole = /[a-z]\d+[a-z]/i.test(run) ? wordsIn(run.toLowerCase()) : undefined;
  reading.words.push(...(whole ?? []));
  if (whole) return true;
  const pieces = piecesOf(run);
  const [oddBefore, wordsBefore] = [reading.odd.length, reading.words.length];
  for (const [index, piece] of pieces.entries()) {
    const rest = pieces.slice(index).join('');
    if (isSequence(rest)) {
      reading.sequence = Math.max(reading.sequence, rest.length);
      break;
    }
    // Single letters turn up all along a generated string.
    const words = piece.length > 1 || run.length === 1 ? wordsIn(piece.toLowerCase()) : undefined;
    if (words) reading.words.push(...words);
    else if (!isSequence(piece)) reading.odd.push(piece);
    if (isTooOdd(reading)) return false;
  }
  const mostOdd = reading.words.slice(wordsBefore).filter(isSign).length > 1 ? 2 : 1;
  return pieces.length <= 3 || reading.odd.length - oddBefore <= mostOdd;
}

/** Nothing if any part of the text could be random. */
function read(text: string): Reading | undefined {
  const reading: Reading = { words: [], sequence: 0, odd: [] };
  const runs = text.match(/[A-Za-z0-9]+/g) ?? [];
  for (const [index, run] of runs.entries()) {
    const rest = runs.slice(index).join('');
    if (index < runs.length - 1 && rest.length >= 8 && isSequence(rest)) return { ...reading, sequence: rest.length };
    const isPrefix = index === 0 && runs.length > 1 && /^[a-z]{2,4}$/.test(run) && !wordsIn(run);
    if (isPrefix) reading.words.push('plain');
    else if (!readRun(run, reading)) return undefined;
  }
  return reading;
}

const count = ({ words }: Reading, kind: WordKind): number => words.filter((each) => each === kind).length;

const firstPiece = (text: string): string => piecesOf(text)[0]?.toLowerCase() ?? '';

/** Fingers that never left the middle row. */
const isMashed = (text: string): boolean => /^[asdfghjkl]{7,}\d{0,3}$/.test(text);

const hasSymbols = (text: string): boolean => /[!@#$%^&*?]/.test(text);

/** Services issue random keys, so words are enough if some of them give the game away. */
function isDummyKey(reading: Reading, text: string): boolean {
  const { words, sequence, odd } = reading;
  const [plain, fake, oddCharacters] = [count(reading, 'plain'), count(reading, 'fake'), odd.join('').length];
  const signs = words.filter(isSign).length;
  // The owner of a server may choose its key as they would a password.
  if (plain > 0 && fake === 0 && hasSymbols(text)) return false;
  const mostOdd = signs > 1 ? MOST_ODD_CHARACTERS : plain > 1 ? 2 : 4;
  if (signs > 0 && plain <= 2 * (signs + fake) && oddCharacters <= mostOdd && 2 * oddCharacters < bare(text).length)
    return true;
  // `refresh-1`, `gho_user`, `sk-1234`
  const hasOnlyCounter = odd.length <= 1 && /^\d{0,2}$/.test(odd.join(''));
  if (hasOnlyCounter && plain <= 1 && (words.includes('filler') || (sequence > 0 && odd.length === 0))) return true;
  return sequence >= 6 + 2 * oddCharacters && 2 * sequence >= bare(text).length;
}

/** People do choose passwords such as `MyDogRex2019!`, so here the words must be about the password itself. */
function describesPassword(reading: Reading, text: string): boolean {
  const { words, sequence, odd } = reading;
  const has = (kind: WordKind): boolean => words.includes(kind);
  const plain = count(reading, 'plain');
  if (/[^\w .:-]/.test(text) && !has('fake')) return false;
  if (odd.some((piece) => piece.length > 2) || odd.length > 1) return false;
  if (plain === 0)
    return has('fake') || has('marker') || (has('noun') && words.length > 1) || sequence >= LONG_SEQUENCE;
  // It may be a passphrase.
  if (text.includes(' ')) return false;
  if (has('fake') && has('noun')) return plain <= 2;
  // The first word has to stand alone, as it does not in `Mockingbird`.
  if (words[0] === 'fake') return plain <= 2 && odd.length === 0 && wordsIn(firstPiece(text))?.length === 1;
  const isNamed = /(?:passw(?:or)?d|secret|token|[_ -]key|[_ -]pass)[_\d-]*$/i.test(text);
  return (
    (isNamed && plain <= (has('marker') ? 2 : 1) && (has('marker') || /[_-]|^[a-z]+Password$/.test(text))) ||
    sequence >= LONG_SEQUENCE
  );
}

/** With a word of its own, as in `shop_password`, or with no marker, it is only a toy: someone may really use it. */
function isDummyPassword(reading: Reading, text: string): boolean {
  const has = (kind: WordKind): boolean => reading.words.includes(kind);
  if (!describesPassword(reading, text)) return false;
  if (has('plain')) return has('fake') && has('noun');
  // A digit or a symbol is there to satisfy a real site's rules, as in `Hello123`.
  if (hasSymbols(text) || (/\d/.test(text) && !has('fake') && !/test/i.test(text) && reading.sequence < LONG_SEQUENCE))
    return false;
  return has('fake') || has('marker') || reading.sequence >= LONG_SEQUENCE;
}

/** The text that base64 stands for, if that is printable. */
function decodedBase64(text: string): string | undefined {
  if (!/^[A-Za-z0-9+/]{8,}={0,2}$/.test(text)) return undefined;
  const decoded = Buffer.from(text, 'base64').toString('latin1').trimEnd();
  return /^[ -~]{6,}$/.test(decoded) ? decoded : undefined;
}

const isPlainWords = (text: string): boolean =>
  /^[A-Za-z]+(?:[ _-][A-Za-z]+)*[.!]?$/.test(text) &&
  piecesOf(text).every((piece) => isPronounceable(piece.toLowerCase()) || (piece.length < 3 && text.includes(' ')));

/** A signature is what makes a JWT a credential. The example that JWT debuggers start with is signed with a known key. */
function isDummyJwt(text: string): boolean {
  const [, claims = '', signature = '', ...more] = text.split('.');
  if (more.length > 0) return false;
  const isExample = /^\{"sub":"1234567890","name":"John Doe"(?:,"admin":true)?(?:,"iat":1516239022)?\}$/;
  return isExample.test(Buffer.from(claims, 'base64url').toString()) || isDummy(signature, false);
}

/** Whether a person made the value up for a test: `myServiceKey`, `wxyz5678`, or the like in base64. */
export function isDummy(text: string, isChosenByPerson: boolean): boolean {
  if (text.startsWith('eyJ') && text.includes('.')) return isDummyJwt(text);
  if (text.length > LONGEST_DUMMY || /[^ -~\r\n]/.test(text) || bare(text) === '') return false;
  if (!isChosenByPerson && isMashed(text)) return true;
  const reading = read(text.replace(/-----(?:BEGIN|END) [A-Z\d ]+-----/g, ' '));
  if (reading && (isChosenByPerson ? isDummyPassword : isDummyKey)(reading, text)) return true;
  const decoded = decodedBase64(text);
  if (decoded === undefined) return false;
  if (isChosenByPerson) return isDummy(decoded, true);
  // It may be `user:password`.
  return decoded.includes(':') ? isToyPassword(decoded) : isDummy(decoded, false) || isPlainWords(decoded);
}

const TOY_WORDS = new Set(
  `password passwd pass pwd passwort secret secure admin administrator root toor user guest test testing tester demo
  default letmein welcome changeme changeit hunter trustno iloveyou login master swordfish foo foobar credentials
  postgres mysql redis mongo elastic minioadmin raspberry vagrant testpass testpassword testuser mypassword newpassword
  supersecret topsecret securepass securepassword strongpassword secretpassword adminpass adminpassword`.split(/\s+/),
);
const LEET: Record<string, string> = { '@': 'a', 4: 'a', 3: 'e', 0: 'o', $: 's', 5: 's' };

/** A password that anyone would guess first: `hunter2`, `P@ssw0rd!`, `admin123`, `123456`, `qwerty`. */
export function isToyPassword(text: string): boolean {
  if (text.length > 40 || /[^ -~]/.test(text)) return false;
  if (isMashed(text) || /^[a-z]{1,3}$/.test(text)) return true;
  if (/^[\w -]+!?$/.test(text) && isSequence(bare(text))) return true;
  const [reading, decoded] = [read(text), decodedBase64(text)];
  if ((reading && describesPassword(reading, text)) || (decoded && isToyPassword(decoded))) return true;
  const [, stem = '', digits = ''] = /^(.*?)[_.@#!$-]?(\d*)[!.?#$]{0,2}$/.exec(text.toLowerCase()) ?? [];
  const word = stem.replace(/[@4305$]/g, (sign) => LEET[sign] ?? sign).replace(/[_-]/g, '');
  return TOY_WORDS.has(word) && (/^(?:0?\d?|12)$/.test(digits) || isSequence(digits));
}
