import { basename, dirname, resolve } from 'node:path';
import { CassetteError } from '../../document/errors.js';
import { entries, get, has, items, type Node, textOf } from '../../document/node.js';
import type { Cassette } from '../../model/cassette.js';
import type { Loaded } from '../../project/recordings.js';

/** What becomes one cassette: a file, or the frames of a reel in their order. */
export interface Source {
  /** The file, or for a reel its folder and name. */
  file: string;
  /** Without folder or extension. */
  name: string;
  members: [Loaded, ...Loaded[]];
}

const EXTENSIONS =
  /(?:\.(?:fr\.json|har\.json|har\.ya?ml|har\.zip|cassette\.json|jsonl?|ndjson|ya?ml|har|httprr|cassette))?(?:\.gz|\.zz)?$/i;

export const stemOf = (file: string): string => basename(file).replace(EXTENSIONS, '') || basename(file);

/** Polly keeps a recording in `NAME_HASH/recording.har`. */
export const isPollyLayout = (file: string): boolean => stemOf(file) === 'recording' && /_\d+$/.test(dirname(file));

export function sourceOf(loaded: Loaded): Source {
  const { file } = loaded.input;
  const name = isPollyLayout(file) ? basename(dirname(file)).replace(/_\d+$/, '') || 'recording' : stemOf(file);
  return { file, name: file === '-' ? 'cassette' : name, members: [loaded] };
}

const isEmptyList = (node: Node): boolean => node.kind === 'list' && items(node).length === 0;

/** Recorders write such a file for a test that makes no request, and nothing in it tells which recorder. */
const isEmpty = ({ document: { roots, text } }: Cassette): boolean =>
  text.trim() === '' ||
  roots.every(
    (root) =>
      isEmptyList(root) ||
      has(root, '_meta') ||
      entries(root).some(
        ({ key, value }) => /^(?:\w*interactions|Tracks|Entries|mappings)$/.test(key.text) && isEmptyList(value),
      ),
  );

/** Throws unless all of the file's traffic can be read. */
export function requireTraffic({ cassette, errors }: Loaded): void {
  const { failure, recorder, document, recognised } = cassette;
  if (isEmpty(cassette) && !document.damage && (!failure || document.text.trim() === '')) return;
  if (failure) throw failure;
  if (errors.length > 0) throw new CassetteError(errors.join('; '));
  if (recorder.id !== 'generic' || (recognised && recorder.interactions(document).length > 0)) return;
  throw new CassetteError(
    recognised
      ? 'its recorder is not known, and no request and response pairs were found'
      : 'not a cassette in any known format',
  );
}

/** WireMock keeps one recording in many files, which can become one cassette. Other cassettes are never joined. */
export function asOneSource([first, ...rest]: Source[], mayJoin: boolean): Source | undefined {
  if (!first || rest.length === 0) return first;
  const members: Source['members'] = [...first.members, ...rest.flatMap((source) => source.members)];
  if (!mayJoin || members.some(({ cassette }) => cassette.recorder.id !== 'wiremock')) return undefined;
  const positionOf = ({ cassette }: Loaded): number =>
    Number(textOf(get(cassette.document.roots[0], 'insertionIndex')) ?? 0);
  members.sort((a, b) => positionOf(a) - positionOf(b));
  return { file: dirname(first.file), name: basename(resolve(dirname(first.file))), members };
}
