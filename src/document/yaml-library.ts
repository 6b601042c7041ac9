import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { CassetteError } from './errors.js';
import { inMebibytes, LIMITS } from './limits.js';
import { unwrapLines } from './yaml-unwrap.js';

let library: typeof Yaml | undefined;

/** Loaded on first use, since that takes longer than checking a small cassette. */
export function yamlLibrary(): typeof Yaml {
  const loaded: typeof Yaml = library ?? createRequire(import.meta.url)('yaml');
  library = loaded;
  return loaded;
}

// Tags are kept as text, never resolved: a cassette must not be able to construct objects.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, uniqueKeys: false, prettyErrors: false } as const;

/** With `isUnwrapped`, the library's ranges are right, but its text of a scalar that has several lines is not. */
export function parseYamlDocuments(
  source: string,
  keepSourceTokens = false,
): { documents: Yaml.Document.Parsed[]; isUnwrapped: boolean } {
  // The library needs about fifty times the text's size in memory.
  if (source.length > LIMITS.unusualYamlBytes)
    throw new CassetteError(
      `larger than the limit of ${inMebibytes(LIMITS.unusualYamlBytes)} for YAML with anchors, CRLF or errors`,
    );
  const parse = (text: string): Yaml.Document.Parsed[] =>
    yamlLibrary().parseAllDocuments(text, { ...OPTIONS, keepSourceTokens });
  const documents = parse(source);
  const unwrapped = documents.some(({ errors }) => errors.length > 0) ? unwrapLines(source) : source;
  return unwrapped === source ? { documents, isUnwrapped: false } : { documents: parse(unwrapped), isUnwrapped: true };
}
