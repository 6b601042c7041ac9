const FORWARDS = [
  'abcdefghijklmnopqrstuvwxyzabc',
  '01234567890123456789',
  '0123456789abcdef0123456789',
  // Along and across a keyboard
  'qwertyuiopasdfghjklzxcvbnm',
  'qwertzuiop',
  'azertyuiop',
  '1qaz2wsx3edc4rfv5tgb6yhn',
  'zaq12wsxcde3',
  'qazwsxedcrfvtgb',
  'q1w2e3r4t5y6u7i8o9p0',
  '1q2w3e4r5t6y7u8i9o0p',
];
const TRACKS = [...FORWARDS, ...FORWARDS.slice(0, 4).map((track) => [...track].reverse().join(''))].join(' ');

/** What programmers spell in hexadecimal */
const HEX_WORD = /^(?:dead|beef|cafe|babe|face|feed|f00d|c0ffee|c0de)/;

const SHORTEST_STRETCH = 3;
const SHORTEST_REPEAT = 4;
const MOST_STRAYS = 4;

function lengthWhile(text: string, start: number, holds: (end: number) => boolean): number {
  let end = start;
  while (end < text.length && holds(end + 1)) end++;
  return end - start;
}

/** Two sequences in turn, as in `a1b2c3` and `aabbcc`. */
function interleavedLength(text: string, start: number): number {
  const stepAt = (index: number): number => text.charCodeAt(index) - text.charCodeAt(index - 2);
  const step = stepAt(start + 2);
  if (Math.abs(step) !== 1) return 0;
  const length = lengthWhile(text, start, (end) => end <= start + 2 || stepAt(end - 1) === step);
  return length >= (start === 0 ? 6 : 4) ? length : 0;
}

/** How far the text goes on predictably from `start`. */
function stretchAt(text: string, start: number): number {
  const before = text.slice(0, start);
  const repeat = lengthWhile(text, start, (end) => before.includes(text.slice(start, end)));
  return Math.max(
    lengthWhile(text, start, (end) => text[end - 1] === text[start]),
    lengthWhile(text, start, (end) => TRACKS.includes(text.slice(start, end))),
    interleavedLength(text, start),
    repeat >= SHORTEST_REPEAT ? repeat : 0,
    HEX_WORD.exec(text.slice(start))?.[0].length ?? 0,
  );
}

/**
 * Whether letters and digits are only runs, sequences, keyboard walks and repeats: `5555cccc`, `wxyz5678`, `asdfasdf`.
 * One character in ten may stray, as the version digit of a made-up UUID does.
 */
export function isSequence(given: string): boolean {
  const text = given.toLowerCase();
  let strays = Math.min(MOST_STRAYS, Math.floor(text.length / 10));
  for (let start = 0; start < text.length; ) {
    const length = stretchAt(text, start);
    const isCutShort = start >= 4 && length === 2 && start + length === text.length;
    if (length >= SHORTEST_STRETCH || isCutShort) start += length;
    else if (strays-- > 0) start++;
    else return false;
  }
  return text.length >= SHORTEST_STRETCH;
}
