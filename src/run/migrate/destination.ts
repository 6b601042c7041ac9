import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import type { Document } from '../../document/document.js';
import { CassetteError } from '../../document/errors.js';
import { isInside } from '../../io/input.js';
import { nameOfFolder } from '../../jobs/migrate/migrate.js';
import type { Source } from '../../jobs/migrate/result.js';
import { STDIN } from '../../project/discover.js';
import { withoutEnding } from '../../recorders/registry.js';
import type { FileType, Target } from '../../recorders/writing/writer.js';
import { defaultType } from '../../recorders/writing/writer.js';

const endsLikeCassette = (path: string): boolean => withoutEnding(path) !== path || /\.zip$/i.test(path);

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A path that does not exist yet is a file if it ends like a cassette, or if the one input is a file. */
export function namesFolder(output: string, paths: string[], target: Target | undefined): boolean {
  if (isFolder(output) || /[\\/]$/.test(output)) return true;
  if (endsLikeCassette(output) || existsSync(output)) return false;
  const [path = '.', extra] = paths;
  const isOneFile = extra === undefined && !isFolder(path) && (existsSync(path) || !picomatch.scan(path).isGlob);
  return !isOneFile || target?.pathFor !== undefined;
}

/** Where the recorder allows a choice, the file's ending makes it. */
export function fileTypeFor(output: string, target: Target): FileType {
  const choices = Object.entries({ ...target.extensions, ...target.alsoWrites });
  const chosen = choices.find(([ending]) => output.toLowerCase().endsWith(ending))?.[1];
  if (chosen || !endsLikeCassette(output)) return chosen ?? defaultType(target)[1];
  const endings = Object.keys(target.extensions).join(', ');
  throw new CassetteError(
    `${target.recorder} does not load a file with that ending; give -o a folder, or a name ending in ${endings}`,
  );
}

/** Without a target a cassette keeps its syntax and compression, so the name must not promise others. */
export function checkEnding(output: string, { syntax, compression }: Document): void {
  const [ending, kind, packed] = /\.(?:(json|toml)l?|ya?ml)(\.gz)?$/i.exec(output) ?? [];
  if (ending && (syntax.name !== (kind?.toLowerCase() ?? 'yaml') || (packed && compression !== 'gzip')))
    throw new CassetteError('the ending of -o asks for another syntax or compression, which needs --to');
}

/** The deepest folder that holds all the paths. What lies below it is repeated in the output folder. */
export function commonRoot(paths: string[]): string {
  const folders = (paths.length > 0 ? paths : ['.']).map((path) => {
    const { isGlob, base } = picomatch.scan(path);
    return resolve(isFolder(path) ? path : isGlob && !existsSync(path) ? base : dirname(path));
  });
  let root = folders[0] ?? resolve();
  while (!folders.every((folder) => isInside(root, folder)) && dirname(root) !== root) root = dirname(root);
  return root;
}

/** Where a source goes in an output folder, best name first. A series goes in the folder of that path. */
export function placesIn(folder: string, root: string, source: Source, target: Target | undefined): string[] {
  const own = source.file === STDIN ? source.name : relative(root, source.file);
  if (!target) return [join(folder, own)];
  const pathFor = target.pathFor ?? ((name: string): string => name + defaultType(target)[0]);
  if (target.nameAt?.(own)) return [join(folder, dirname(own), basename(pathFor(source.name)))];
  const fileOrFolder = nameOfFolder(own) ? dirname(own) : own;
  // `login.json` and `login.yaml` side by side would otherwise get one name.
  return [source.name, basename(fileOrFolder)].map((name) => join(folder, dirname(fileOrFolder), pathFor(name)));
}
