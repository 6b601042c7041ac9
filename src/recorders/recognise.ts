import {
  asBytes,
  asPlainText,
  parseDocument,
  readSource,
  type Source,
  salvaged,
  startsLikeJson,
} from '../document/document.js';
import { CassetteError } from '../document/errors.js';
import { firstEntryName, readZip, startsLikeZip } from '../document/zip.js';
import { loneBody, withBodyFiles } from '../model/body-files.js';
import type { Cassette } from '../model/cassette.js';
import { generic } from './generic/index.js';
import { RECORDERS } from './registry.js';

const DATA_FILE = /\.(?:json|jsonl|ndjson|ya?ml|har)(?:\.gz)?$/i;

/** Documentation can quote a cassette, or have YAML front matter. */
const PROSE_FILE = /\.(?:mdx?|markdown|rst|adoc)$/i;

const SIGNS = RECORDERS.flatMap(({ signs }) => signs ?? []);

const TRAFFIC_WORDS = new RegExp(
  ['req', 'response', 'interactions', ...SIGNS.flatMap(({ word }) => word ?? [])].join('|'),
  'i',
);

const hasCassetteName = (file: string): boolean => SIGNS.some(({ fileName }) => fileName?.test(file));

const PAIR_SIGNS = [/"request": ?\{/, /"response": ?\{/, /"(?:method|provider)": ?"/, /"status(?:_code)?": ?[\d{]/];

/** Tells a broken cassette from any other broken file. */
function resemblesCassette(text: string, fileName: string): boolean {
  if (hasCassetteName(fileName)) return true;
  const head = text
    .slice(0, 200_000)
    .replace(/\r\n?/g, '\n')
    .replace(/"\s*:\s*(?=["{[\d])/g, '": ')
    .replace(/^(?:<{7} .*|={7}|>{7} .*)\n/gm, '');
  if (!startsLikeJson(head)) {
    const content = head.replace(/^(?:#.*|---.*|%YAML.*|<%.*|version: \d+|[ \t]*)\n/gm, '');
    return SIGNS.some(({ start }) => start?.test(content));
  }
  if (/"(?:openapi|swagger|asyncapi)":/.test(head)) return false;
  return SIGNS.some(({ json }) => json?.test(head)) || PAIR_SIGNS.every((sign) => sign.test(head));
}

function parseCassette(source: Source, fileName: string): Cassette {
  const asText = { document: asPlainText(source), recorder: generic, recognised: false };
  try {
    const document = parseDocument(source, fileName);
    const recorder = RECORDERS.find((candidate) => candidate.recognise(document, fileName));
    if (recorder) return { document, recorder, recognised: true };
    // Almost any text is valid YAML, as one long string.
    const isProse = document.syntax.name === 'yaml' && document.roots.every((root) => root.kind === 'scalar');
    return isProse ? asText : { ...asText, document };
  } catch (error) {
    if (!(error instanceof CassetteError)) throw error;
    const recognised = resemblesCassette(source.text, fileName);
    return recognised || source.damage || DATA_FILE.test(fileName)
      ? { ...asText, document: salvaged(source), recognised, failure: error }
      : asText;
  }
}

const ARCHIVES = RECORDERS.flatMap(({ archive }) => archive ?? []);

const isMainEntry = (name = ''): boolean => ARCHIVES.some(({ main }) => main.test(name));

/** Other archives are not worth opening. */
export const startsLikeHarArchive = (head: Buffer): boolean =>
  startsLikeZip(head) && ARCHIVES.some(({ mayStart }) => mayStart(head));

function readArchive(stored: Buffer): Cassette | undefined {
  const zip = readZip(stored);
  const main = zip?.entries.find(({ name }) => isMainEntry(name));
  if (!zip?.isWhole || !main) {
    if (isMainEntry(firstEntryName(stored))) throw new CassetteError('the ZIP archive is cut short or damaged');
    return undefined;
  }
  const others = zip.entries.flatMap((entry) =>
    entry === main ? [] : { file: entry.name, stored: entry.data, entry },
  );
  const byName = new Map(others.map((body) => [body.file, body]));
  const cassette = { ...parseCassette(readSource(main.data), main.name), archive: { zip, main, others } };
  return withBodyFiles(cassette, (name) => byName.get(name));
}

export const readCassette = (stored: Buffer, fileName: string): Cassette =>
  readArchive(stored) ?? parseCassette(readSource(stored), fileName);

export const readLoneBody = (stored: Buffer): Cassette => ({
  document: asBytes(stored),
  recorder: loneBody,
  recognised: false,
});

/** Reads the file only if it is a cassette, and spares most other files the cost of parsing. */
export function readIfCassette(stored: Buffer, fileName: string): Cassette | undefined {
  if (PROSE_FILE.test(fileName)) return undefined;
  if (startsLikeHarArchive(stored)) return readArchive(stored);
  const source = readSource(stored);
  const mayHoldTraffic = TRAFFIC_WORDS.test(source.text) || hasCassetteName(fileName);
  const cassette = mayHoldTraffic ? parseCassette(source, fileName) : undefined;
  return cassette?.recognised ? cassette : undefined;
}
