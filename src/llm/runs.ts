import { canonical, isMap, mapOf, type Tree, without } from '../document/exact-value.js';
import { CHUNK_FIELDS } from './fold.js';

/** Where OpenAI's Responses and Realtime, Cohere, Hugging Face, Reel and Bedrock's models put a piece of text. */
const PIECE =
  /(?:^|\/)(?:delta(?:\/(?:.*\/)?(?:text|content|arguments|thinking|tool_plan))?|(?:token|outputs|generations|\w+Transcription)\/text|completion|generation|outputText)$/;

/** Bedrock pads an event with the start of the alphabet. */
const isPadding = (value: Tree | undefined): boolean =>
  typeof value === 'string' && /^(?:a(?:b(?:c\w*)?)?)?$/.test(value);

/** The event with its pieces of text replaced. */
function mapPieces(value: Tree, replace: (piece: string) => string, path: string): Tree {
  if (typeof value === 'string') return PIECE.test(path) ? replace(value) : value;
  if (Array.isArray(value)) return value.map((item) => mapPieces(item, replace, path));
  if (!isMap(value)) return value;
  const isCohereText = value.event_type === 'text-generation';
  const members = Object.entries(without(value, ...CHUNK_FIELDS.filter((key) => key !== 'p' || isPadding(value.p))));
  return mapOf(
    members.map(([key, member]) => [
      key,
      mapPieces(member, replace, isCohereText && key === 'text' ? 'delta' : `${path}/${key}`),
    ]),
  );
}

function takeApart(event: Tree): { emptied: Tree; pieces: string[] } {
  const pieces: string[] = [];
  return { emptied: mapPieces(event, (piece) => pieces.push(piece).toString(), ''), pieces };
}

export const holdsPiece = (event: Tree): boolean => takeApart(event).pieces.length > 0;

/** Joins events in a row that differ only in a piece of text, so that where a text was cut does not matter. */
export function joinRuns(events: Tree[]): Tree[] {
  const runs: { first: Tree; frame: string | undefined; text: string }[] = [];
  for (const event of events) {
    const { emptied, pieces } = takeApart(event);
    const frame = pieces.length === 1 ? canonical(emptied) : undefined;
    const last = runs.at(-1);
    if (frame !== undefined && last?.frame === frame) last.text += pieces[0];
    else runs.push({ first: event, frame, text: pieces[0] ?? '' });
  }
  return runs.map(({ first, frame, text }) => (frame === undefined ? first : mapPieces(first, () => text, '')));
}
