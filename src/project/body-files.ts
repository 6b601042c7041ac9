import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { CassetteError, safeMessage } from '../document/errors.js';
import { lineFinder } from '../document/splice.js';
import { type Input, isInside, lfsObjectId, NOT_PULLED } from '../io/input.js';
import { bodyFileNames, withBodyFiles } from '../model/body-files.js';
import type { BodyFile, Cassette } from '../model/cassette.js';
import { ownerPlacesOf } from '../recorders/registry.js';

export interface WithBodies {
  cassette: Cassette;
  /** Where each body file came from. */
  bodyInputs: Map<BodyFile, Input>;
  /** Why some were passed over, and why some could not be read. */
  skipped: string[];
  errors: string[];
}

/** A name comes from the cassette, which anyone may have written, so it is followed only inside the project. */
function locate(name: string, cassette: Cassette, { file, store }: Input): Input | string | undefined {
  if (!store) return 'cannot be found from standard input';
  const places = cassette.recorder.bodyFiles?.places(name, dirname(file)) ?? [];
  let isOutside = false;
  for (const place of places) {
    const path = join(place.root, place.name);
    const isAllowed =
      !isAbsolute(place.name) && isInside(place.root, path) && store.isInProject(path, place.root, file);
    const found = isAllowed && resolve(path) !== resolve(file) ? store.find(path, true) : undefined;
    if (found) return found;
    isOutside ||= !isAllowed;
  }
  return isOutside ? "is outside the project or the recorder's folder" : undefined;
}

/** Reads the body files that a cassette names. One that does not exist holds no secret, and is passed over. */
export async function readBodyFiles(cassette: Cassette, input: Input): Promise<WithBodies> {
  const result: WithBodies = { cassette, bodyInputs: new Map(), skipped: [], errors: [] };
  const names = cassette.archive ? [] : bodyFileNames(cassette);
  if (names.length === 0) return result;
  const lineAt = lineFinder(cassette.document.text);
  const byName = new Map<string, BodyFile>();
  const byIdentity = new Map<string, BodyFile>();
  for (const { text, start } of names) {
    const found = locate(text, cassette, input);
    if (typeof found === 'string')
      result.skipped.push(`line ${lineAt(start)}: a body file ${found}, so it was not read`);
    if (typeof found !== 'object') continue;
    try {
      const identity = found.store?.identify(found.file) ?? found.file;
      const body = byIdentity.get(identity) ?? { file: found.file, stored: (await found.read()) ?? Buffer.alloc(0) };
      if (lfsObjectId(body.stored)) throw new CassetteError(NOT_PULLED);
      byIdentity.set(identity, body);
      byName.set(text, body);
      result.bodyInputs.set(body, found);
    } catch (error) {
      result.errors.push(`line ${lineAt(start)}: its body file: ${safeMessage(error)}`);
    }
  }
  return { ...result, cassette: withBodyFiles(cassette, (name) => byName.get(name)) };
}

/** The files that might be cassettes which keep a body in one of these. */
export function possibleOwners(inputs: Input[]): Input[] {
  const searched = new Set<string>();
  return inputs.flatMap(({ file, store }) =>
    ownerPlacesOf(file).flatMap(({ folder, name, deep = false }) => {
      const search = `${name} ${deep} ${folder}`;
      if (!store || searched.has(search)) return [];
      searched.add(search);
      const listed = store.list(folder, deep).filter((path) => name.test(basename(path)));
      return listed.flatMap((path) => store.find(path, false) ?? []);
    }),
  );
}
