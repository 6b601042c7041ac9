const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/i;

/** Splits where a person would: `getUserV2Name` has few pieces for its length, a generated string has many. */
const PIECE = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;

export const piecesOf = (text: string): string[] => text.match(PIECE) ?? [];

const pieceCount = (text: string): number => piecesOf(text).length;

function isUnpronounceable(letters: string): boolean {
  const vowels = letters.match(/[aeiouy]/gi)?.length ?? 0;
  return new Set(letters).size >= 10 && (vowels < letters.length / 4 || /[^aeiouy]{6}/i.test(letters));
}

function isRandomRun(run: string): boolean {
  if (/^\d+$/.test(run)) return run.length >= 16;
  if (run.length >= 16 && /^[0-9a-f]+$/i.test(run) && /\d/.test(run)) return true;
  if (run.length >= 20 && /^(?:[a-z\d]+|[A-Z\d]+)$/.test(run) && /\d\D/.test(run)) return true;
  const pieces = pieceCount(run);
  if (pieces >= 4 && run.length / pieces <= (/\d/.test(run) ? 4 : 3)) return true;
  return run.length >= 16 && isUnpronounceable(run.replace(/\d/g, ''));
}

/** Whether a machine, not a person, chose some part of the text. */
export function looksRandom(text: string): boolean {
  if (text.length < 12) return false;
  if (UUID.test(text)) return true;
  const runs = text.slice(0, 2000).match(/[A-Za-z0-9]+/g) ?? [];
  if (runs.some((run) => run.length >= 10 && isRandomRun(run))) return true;
  // Generated text may be broken into short runs by the punctuation of its alphabet.
  const mixed = runs.filter((run) => pieceCount(run) >= 3 || /^\d+[a-z]+$|^[a-z]\d+$/i.test(run)).join('');
  return mixed.length >= 12 && isRandomRun(mixed);
}

const isWord = (piece: string): boolean =>
  /^[A-Za-z]{2,15}$/.test(piece) && /[aeiouy]/i.test(piece) && !/[^aeiouy]{5}/i.test(piece);

/** For text with a vendor's prefix, which is a key unless it is plainly words or filler. */
export function couldBeGenerated(text: string): boolean {
  if (looksRandom(text)) return true;
  const pieces = text.slice(0, 2000).match(PIECE) ?? [];
  const others = pieces.filter((piece) => !isWord(piece));
  const isVaried = (some: string[], kinds: number): boolean => new Set(some.slice(1).join('')).size >= kinds;
  return others.length >= 5 || isVaried(others, 11) || (wordShare(text) < 0.6 && isVaried(pieces, 14));
}

/** How much of the text is words of three letters or more, from 0 to 1. */
export function wordShare(text: string): number {
  const start = text.slice(0, 2000);
  const words = start.match(PIECE)?.filter((piece) => piece.length >= 3 && isWord(piece)) ?? [];
  return words.join('').length / start.length;
}

/** For a prefix that names, slugs and hashes have too. Generated text changes case all along its length. */
export function isDense(text: string): boolean {
  const start = text.slice(0, 2000);
  const isMixed = /[a-z][\d_-]*[A-Z]/.test(start) && !UUID.test(start) && !/[0-9a-f]{16}/.test(start);
  return isMixed && pieceCount(start) >= start.length / 4 && wordShare(start) < 0.75;
}

/** In lower case. A change of case divides words as a separator does. */
export const wordsOfName = (name: string): string[] =>
  name
    .slice(-120)
    .split(/[^A-Za-z0-9]+|(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/)
    .map((word) => word.toLowerCase());
