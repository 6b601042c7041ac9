import { memoised } from '../document/memo.js';
import type { Tree } from '../document/value.js';
import { isMap, textAt } from '../document/value.js';
import type { IsPiece } from './fold.js';
import { foldRuns, takeApart } from './fold.js';
import type { PieceField } from './protocols/protocol.js';
import { fromAll, PROTOCOLS } from './protocols/registry.js';
export const PIECE_FIELDS = fromAll(({ pieces }) => pieces);
const FIRST_DELTA = new RegExp(`(?<=^|/)(?:${fromAll(({ firstDelta }) => firstDelta).join('|')})(?=/)`);

/** The path under which a text's pieces after the first come. */
export const deltaPath = (path: string): string => path.replace(FIRST_DELTA, 'delta');

/** The fields, of any protocol, that a path may be. */
export const fieldsAt = memoised((path): PieceField[] => {
  const cut = path.lastIndexOf('/') + 1;
  return PIECE_FIELDS.filter(
    ({ under, name }) => name.test(path.slice(cut)) && under?.test(path.slice(0, cut)) !== false,
  );
});

/** Whether an event, whose top-level texts `textOf` gives, has what must stand beside the field. */
export const fitsEvent = ({ beside }: PieceField, textOf: (name: string) => string | undefined): boolean =>
  !beside ||
  Object.entries(beside).every(([name, pattern]) => {
    const text = textOf(name);
    return text !== undefined && pattern.test(text);
  });

const fieldAt = (path: string, event: Tree): PieceField | undefined =>
  fieldsAt(path).find((field) => fitsEvent(field, (name) => textAt(event, name)));

const isPieceOf =
  (fields: PieceField[]): IsPiece =>
  (path, event) =>
    fieldsAt(path).some(
      (field) => fields.includes(field) && (event === undefined || fitsEvent(field, (name) => textAt(event, name))),
    );

/** Joins events in a row that differ only in a piece of text, so that where a text was cut does not matter. */
export const joinRuns = (events: Tree[]): Tree[] => foldRuns(events, isPieceOf(PIECE_FIELDS));

export const holdsPiece = (event: Tree): boolean => takeApart(event, isPieceOf(PIECE_FIELDS)).pieces.length > 0;

/** Whether a delta of this event holds text at the path. Other pieces can be repeats of all the text so far. */
export function isDeltaText(path: string, event: Tree): boolean {
  const plain = deltaPath(path);
  const field = /(?:^|\/)delta(?:\/|$)/.test(plain) ? fieldAt(plain, event) : undefined;
  return field !== undefined && !field.isAudio;
}

/** Returns a function that puts these events together into one message, if they are those of an API that we know. */
export function assemblerFor(sample: Tree[]): ((events: Tree[]) => Tree) | undefined {
  const { stream, pieces = [] } =
    PROTOCOLS.find(({ stream }) => stream && sample.some((event) => isMap(event) && stream.recognise(event))) ?? {};
  if (!stream) return undefined;
  return (events) => {
    const unparsed = events.filter((event) => !isMap(event) && event !== '[DONE]');
    const message = stream.assemble(events.filter(isMap), isPieceOf(pieces));
    return unparsed.length > 0 ? { ...message, unparsed } : message;
  };
}
