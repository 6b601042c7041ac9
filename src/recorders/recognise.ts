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

/** How recorders' files start, for telling a broken cassette from any other broken file. */
const YAML_START =
  /^(?:\w*interactions:\s*- (?:id: \d+\s+)?(?:request|response|rpc_type|recorded_at):|requests:\s*- body:|- (?:request:|!ruby\/struct:VCR))/;
const JSON_SIGNS = [
  /"(?:http_)?interactions": ?\[\s*\{\s*"(?:request|response|recorded_at)"/,
  /"Tracks": ?\[\s*\{\s*"Request"/,
  /^\s*\{\s*"log": ?\{[\s\S]*"(?:creator|entries)"/,
  /"RequestUri":/,
  /^\{.{0,200}"provider": ?"\w+", ?"(?:request|endpoint)": ?[{"]/m,
  /"scope": ?"http[^"]*",\s*"method"/,
];
const PAIR_SIGNS = [/"request": ?\{/, /"response": ?\{/, /"(?:method|provider)": ?"/, /"status(?:_code)?": ?[\d{]/];

function resemblesCassette(text: string, fileName: string): boolean {
  const head = text
    .slice(0, 200_000)
    .replace(/\r\n?/g, '\n')
    .replace(/^(?:<{7} .*|={7}|>{7} .*)\r?\n/gm, '');
  if (head.startsWith('httprr trace') || /\.(?:fr|cut)\.json$/i.test(fileName)) return true;
  if (!startsLikeJson(head))
    return YAML_START.test(head.replace(/^(?:#.*|---.*|%YAML.*|<%.*|version: \d+|[ \t]*)\r?\n/gm, ''));
  if (/"(?:openapi|swagger|asyncapi)":/.test(head)) return false;
  return JSON_SIGNS.some((sign) => sign.test(head)) || PAIR_SIGNS.every((sign) => sign.test(head));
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

/** Playwright's archive holds one HAR, and bodies that are named by their hash. Other archives are not worth opening. */
export const startsLikeHarArchive = (head: Buffer): boolean =>
  startsLikeZip(head) &&
  (head.subarray(0, 65536).includes('.har') || /^[0-9a-f]{32,40}\.\w+$/.test(firstEntryName(head) ?? ''));

function readHarArchive(stored: Buffer): Cassette | undefined {
  const zip = readZip(stored);
  const main = zip?.entries.find(({ name }) => /^[^/]+\.har$/.test(name));
  if (!zip?.isWhole || !main) {
    if (firstEntryName(stored)?.endsWith('.har')) throw new CassetteError('the ZIP archive is cut short or damaged');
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
  readHarArchive(stored) ?? parseCassette(readSource(stored), fileName);

export const readLoneBody = (stored: Buffer): Cassette => ({
  document: asBytes(stored),
  recorder: loneBody,
  recognised: false,
});

/** Reads the file only if it is a cassette, and spares most other files the cost of parsing. */
export function readIfCassette(stored: Buffer, fileName: string): Cassette | undefined {
  if (PROSE_FILE.test(fileName)) return undefined;
  if (startsLikeHarArchive(stored)) return readHarArchive(stored);
  const source = readSource(stored);
  const mayHoldTraffic = /req|scope|response|interactions|httprr/i.test(source.text) || /\.cut\.json$/i.test(fileName);
  const cassette = mayHoldTraffic ? parseCassette(source, fileName) : undefined;
  return cassette?.recognised ? cassette : undefined;
}
