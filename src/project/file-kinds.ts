import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { sniffCompression } from '../document/compression.js';
import { memoised } from '../document/memo.js';
import { repositoryAbove } from '../io/disk.js';
import { HEAD_BYTES, isInside } from '../io/input.js';

const RECORDINGS_FOLDER =
  /^[_.]*(?:[a-z\d]+[_.-]){0,2}(?:(?:vcr|http|session|test)?(?:cassettes?|recordings)|tapes|vcr|betamax)_*$/i;

const endings = (list: string): RegExp => new RegExp(`\\.(?:${list.trim().split(/\s+/).join('|')})$`, 'i');

const SOURCE_CODE = endings(`
  [cm]?[jt]sx? vue svelte astro py[ic]? ipynb rb rake erb haml slim go rs java kts? scala groovy gradle clj[cs]? cs fs
  csproj swift mm? [ch] cc [ch]pp php twig pl pm r exs? h?eex erl hs lua dart zig sh bash zsh ps1 bat sql tf proto
  graphql feature s?css sass less hbs ejs j2 jinja2? tm?pl map class`);

const DOCUMENT = endings('mdx? markdown rst adoc rmd tex pdf docx?');

const MEDIA = endings(`
  png jpe?g gif webp avif svg ico bmp tiff? mp[34] m4[av] wav ogg opus flac aac aiff? pcm webm mov mkv avi wm[av] flv mpe?g 3gp amr caf midi? heic woff2? [ot]tf`);

const PROJECT_FILE =
  /^(?:\.(?:git\w+|keep|DS_Store|editorconfig|\w+ignore|\w+rc(?:\.\w+)?)|(?:README|LICEN[CS]E|NOTICE|CHANGELOG)(?:\.txt)?|Makefile|Dockerfile|Gemfile|Rakefile|(?:package|npm-shrinkwrap|composer|[jt]sconfig)(?:[.-][\w.]+)?\.json|(?:Cargo|pyproject)\.toml|pom\.xml|go\.(?:mod|sum)|.*[.-]lock(?:\.yaml)?)$/;

const TEST_PATH =
  /(?:^|[/_.-])(?:(?:con|unit)?tests?|specs?|testing|testdata|fixtures?|mocks?|e2e)(?:[/_.-]|$)|[a-z](?:Tests?|Spec)[./]/;

export const isMedia = (file: string): boolean => MEDIA.test(file);

/** By its name, it is source code, documentation, media or a project's own file. */
export const isPlainlyNoRecording = (file: string): boolean =>
  SOURCE_CODE.test(file) || DOCUMENT.test(file) || isMedia(file) || PROJECT_FILE.test(basename(file));

/** `path` counts from the top of the repository. */
export const isTestFile = (path: string): boolean => TEST_PATH.test(path) || /(?:^|\/)Tests?\//.test(path);

/** An API description or a Kubernetes manifest, whose examples and defaults are nobody's traffic. */
export function isDefinition(stored: Buffer): boolean {
  const head = stored.toString('latin1', 0, HEAD_BYTES);
  const hasTopKey = (key: string): boolean =>
    new RegExp(`^(?:${key}|(?:\\{ ?| {1,4}|\\t)?"${key}" ?):`, 'm').test(head);
  return hasTopKey('(?:openapi|swagger|asyncapi)') || (hasTopKey('apiVersion') && hasTopKey('kind'));
}

const TRAFFIC =
  /(?<![a-z])(?:req(?:uest)?s?|resp(?:onse)?s?|headers|ur[il]|status)(?![a-z])["']? ?[:=]|HTTP\/\d|https?:\/\/(?!git-lfs)/i;

export const speaksOfTraffic = (content: Buffer | string): boolean =>
  TRAFFIC.test(typeof content === 'string' ? content.slice(0, HEAD_BYTES) : content.toString('latin1', 0, HEAD_BYTES));

/** RIFF, AIFF, Ogg, FLAC, MP3, Core Audio, Flash, Matroska, MP4, PNG, JPEG, GIF and programs */
const BULK_START = /^(?:RIFF|FORM|OggS|fLaC|ID3|caff|FLV|.E\xdf\xa3|.{4}ftyp|\x89PNG|\xff\xd8\xff|GIF8|.ELF|MZ)/s;
const LARGEST_PLAIN_BINARY = 1024 * 1024;

/** Sound, video or measurements under any name, which take long to search and match patterns by chance. */
export function isBulkData(stored: Buffer): boolean {
  const head = stored.toString('latin1', 0, HEAD_BYTES);
  if (!head.includes('\0') || sniffCompression(stored)) return false;
  return BULK_START.test(head) || (stored.length > LARGEST_PLAIN_BINARY && !speaksOfTraffic(head));
}

/** A folder and those above it, inside its repository. Outside one, what the current folder lies in does not count. */
function foldersUpFrom(folder: string): string[] {
  const top = repositoryAbove(folder);
  const folders: string[] = [];
  for (let each = folder; each !== top && each !== dirname(each); each = dirname(each)) {
    folders.push(each);
    if (top === undefined && isInside(each, resolve('.'))) break;
  }
  return folders;
}

/** Returns a function that says whether a file lies in a folder named as recorders name theirs, and may be a recording. */
export function recordingsFolderTest(): (file: string) => boolean {
  const isNamedSo = (folder: string): boolean => RECORDINGS_FOLDER.test(basename(folder));
  const holdsRecordings = memoised((folder) => {
    if (!folder.split(/[\\/]/).some(isNamedSo)) return false;
    const folders = foldersUpFrom(folder);
    const isChart = [...folders, dirname(folders.at(-1) ?? folder)].some((each) =>
      existsSync(join(each, 'Chart.yaml')),
    );
    return folders.some(isNamedSo) && !isChart;
  });
  return (file) => holdsRecordings(dirname(resolve(file))) && !isPlainlyNoRecording(file);
}
