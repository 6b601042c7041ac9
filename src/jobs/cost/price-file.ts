import type { ModelPrice } from '@pydantic/genai-prices';
import { parseDocument, readSource } from '../../document/document.js';
import { CassetteError } from '../../document/errors.js';
import { type Entry, type Node, scalarsOf } from '../../document/node.js';
import { lineFinder } from '../../document/splice.js';
import { nodeValue } from '../../document/value.js';
import { bareModel, canonicalProvider } from '../../llm/providers.js';
import { toAmount } from '../../llm/usage.js';

/** Rates by provider or host, then by model, all in lower case. */
export type PriceFile = ReadonlyMap<string, ReadonlyMap<string, ModelPrice>>;

/** Keys are compared without case or punctuation, so `cache_read` is `cacheRead`. */
const RATE_OF_KEY = new Map([
  ['input', 'input_mtok'],
  ['output', 'output_mtok'],
  ['cacheread', 'cache_read_mtok'],
  ['cachewrite', 'cache_write_mtok'],
  ['cachewrite1h', 'cache_write_1h_mtok'],
]);

const LAYOUT = 'expected {provider: {model: {input, output}}}, in US dollars per million tokens';

/** Makes an error that gives a line and no name, in case a file of secrets was passed by mistake. */
type Fault = (cause: string, place: Node | undefined) => CassetteError;

function entriesOf(node: Node | undefined, fault: Fault): Entry[] {
  if (node?.kind !== 'map') throw fault(LAYOUT, node);
  return node.entries;
}

function readRates({ key: model, value }: Entry, fault: Fault): ModelPrice {
  const rates: ModelPrice = {};
  for (const entry of entriesOf(value, fault)) {
    const key = entry.key.text.toLowerCase().replace(/[\s_-]/g, '');
    const rate = RATE_OF_KEY.get(key);
    // Reel passes over keys that it does not know, but a misspelt rate would change the total unseen.
    if (!rate && key.includes('cach')) {
      throw fault('the cache rates are cacheRead, cacheWrite and cacheWrite1h', entry.key);
    }
    if (!rate) continue;
    rates[rate] = toAmount(nodeValue(entry.value));
    if (rates[rate] === undefined) throw fault('a price must be a number of zero or more, such as 2.5', entry.key);
  }
  if (rates.input_mtok === undefined || rates.output_mtok === undefined) {
    throw fault('a model needs both an input and an output price', model);
  }
  return rates.cache_write_1h_mtok === undefined ? rates : { cache_write_mtok: rates.input_mtok, ...rates };
}

/** Reel's layout, in JSON or YAML, with rates for cached tokens if wanted. */
export function readPriceFile(stored: Buffer, fileName: string): PriceFile {
  const { roots, text } = parseDocument(readSource(stored), fileName);
  const fault: Fault = (cause, place) => {
    const [first] = scalarsOf(place ? [place] : []);
    return new CassetteError(cause, first && lineFinder(text)(first.start));
  };
  if (roots.length > 1) throw fault('expected one document, and found another', roots[1]);
  const file = new Map<string, Map<string, ModelPrice>>();
  for (const { key, value } of entriesOf(roots[0], fault)) {
    const provider = canonicalProvider(key.text);
    const models = file.get(provider) ?? new Map<string, ModelPrice>();
    for (const entry of entriesOf(value, fault)) {
      models.set(bareModel(entry.key.text).toLowerCase(), readRates(entry, fault));
    }
    file.set(provider, models);
  }
  return file;
}
