import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import type { Document } from '../../document/document.js';
import { CassetteError } from '../../document/errors.js';
import { isInside } from '../../io/input.js';
import { reelName } from '../../recorders/filmreel/write.js';
import { pollyFolder } from '../../recorders/polly/id.js';
import { type FileType, JSON_FILE, type Target } from '../../recorders/writing/target.js';
import { isPollyLayout, type Source } from './sources.js';

const CASSETTE_ENDING = /\.(?:jsonl?|ndjson|ya?ml|har|httprr|cassette|gz|zz|zip)$/i;

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A path that does not exist yet is a file if it ends like a cassette, or if the one input is a file. */
export function namesFolder(output: string, paths: string[], target: Target | undefined): boolean {
  if (isFolder(output) || /[\\/]$/.test(output)) return true;
  if (CASSETTE_ENDING.test(output) || existsSync(output)) return false;
  const [path = '.', extra] = paths;
  const isOneFile = extra === undefined && !isFolder(path) && (existsSync(path) || !picomatch.scan(path).isGlob);
  return !isOneFile || target?.id === 'filmreel' || target?.id === 'polly';
}

export function defaultType({ extensions }: Target): [string, FileType] {
  return Object.entries(extensions)[0] ?? ['.json', JSON_FILE];
}

/** Where the recorder allows a choice, the file's ending makes it. */
export function fileTypeFor(output: string, target: Target): FileType {
  const choices = Object.entries({ ...target.extensions, ...target.alsoWrites });
  const chosen = choices.find(([ending]) => output.toLowerCase().endsWith(ending))?.[1];
  if (chosen || !CASSETTE_ENDING.test(output)) return chosen ?? defaultType(target)[1];
  const endings = Object.keys(target.extensions).join(', ');
  throw new CassetteError(
    `${target.recorder} does not load a file with that ending; give -o a folder, or a name ending in ${endings}`,
  );
}

/** Without a target a cassette keeps its syntax and compression, so the name must not promise others. */
export function checkEnding(output: string, { syntax, compression }: Document): void {
  const [ending, kind, packed] = /\.(?:(json)l?|ya?ml)(\.gz)?$/i.exec(output) ?? [];
  if (ending && (syntax.name !== (kind ? 'json' : 'yaml') || (packed && compression !== 'gzip')))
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

/** Where a source goes in an output folder, best name first. For filmReel that is the folder of its frames. */
export function placesIn(folder: string, root: string, source: Source, target: Target | undefined): string[] {
  const own = source.file === '-' ? source.name : relative(root, source.file);
  if (!target || (target.id === 'polly' && isPollyLayout(own)))
    return [join(folder, target ? join(dirname(own), 'recording.har') : own)];
  const parent = join(folder, dirname(isPollyLayout(own) ? dirname(own) : own));
  const [ending] = defaultType(target);
  const place = (name: string): string =>
    target.id === 'polly'
      ? join(parent, pollyFolder(name), 'recording.har')
      : join(parent, (target.id === 'filmreel' ? reelName(name) : name) + ending);
  // `login.json` and `login.yaml` side by side would otherwise get one name.
  return [source.name, basename(isPollyLayout(own) ? dirname(own) : own)].map(place);
}
