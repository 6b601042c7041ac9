import { isUtf8 } from 'node:buffer';
import { decodedPairs, splitUrl, withoutDefaultPort, withRootPath } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import type { Call, Side } from '../writing/call.js';
import { grouped } from '../writing/headers.js';
import { base64Lines, jsonFile, yamlFile } from '../writing/serialise.js';
import type { Writer } from '../writing/writer.js';
import { JSON_FILE, lacksQuery, queryAdvice, when, YAML_FILE } from '../writing/writer.js';

const bodyOf = ({ bytes }: Side): Writable =>
  isUtf8(bytes)
    ? { encoding: 'UTF-8', string: bytes.toString() }
    : { encoding: 'ASCII-8BIT', base64_string: base64Lines(bytes, 60) };

const toInteraction = ({ method, url, status, reason, request, response, recordedAt }: Call): Writable => ({
  request: {
    method: method.toLowerCase(),
    uri: withoutDefaultPort(withRootPath(url)),
    body: bodyOf(request),
    headers: grouped(request.headers),
  },
  response: {
    status: { code: status, message: reason },
    headers: grouped(response.headers),
    body: bodyOf(response),
    http_version: response.version?.replace('HTTP/', ''),
  },
  recorded_at: recordedAt.toUTCString(),
});

/** WebMock sorts a live request's query and changes its escapes before VCR compares it with the stored text. */
function mayBeRespelt(call: Call): boolean {
  const { path, query } = splitUrl(call.url);
  const names = decodedPairs(query).map(([name]) => name);
  const isSorted = names.every((name, at) => at === 0 || (names[at - 1] ?? '') < name);
  return !call.isNative && (!isSorted || query === '' || /[^\w./~:=&,<>-]/.test(path + (query ?? '')));
}

const OPTIONS = 'use_cassette or default_cassette_options';

export const rubyVcrWriter: Writer = {
  recorder: 'Ruby VCR',
  rank: 3,
  extensions: { '.yml': YAML_FILE, '.json': JSON_FILE, '.zz': { ...YAML_FILE, compression: 'deflate' } },
  alsoWrites: { '.yaml': YAML_FILE },
  protocols: ['http'],
  keeps: ['reason', 'version', 'recordedAt', 'userinfo'],
  bypassesDecompression: 'Net::HTTP',
  holdsCompressed: () => true,
  origin: 'any text',
  placeholderSetting: 'define_cassette_placeholder',
  isOutdated: (root) => root.kind === 'list',
  write(calls, { syntax }) {
    const root = { http_interactions: calls.map(toInteraction), recorded_with: 'VCR 6.2.0' };
    const text = syntax === 'yaml' ? `---\n${yamlFile(root)}` : jsonFile(root);
    // With `erb` on, Ruby would run what follows `<%`. Strings that hold it are in double quotes.
    const wasHidden = ({ response }: Call): boolean =>
      response.payload().compression.length > 0 && response.payload().bytes.includes('<%');
    const isTemplate = calls.some(({ isNative, cassette }) => isNative && cassette.document.text.includes('<%'));
    return isTemplate && !calls.some(wasHidden) ? text : text.replaceAll('<%', '\\u003c%');
  },
  advise: (calls, { syntax, compression }) => [
    ...when(syntax === 'json', `reads YAML by default. Add to ${OPTIONS}:`, 'serialize_with: :json'),
    ...when(compression, `reads plain YAML by default. Add to ${OPTIONS}:`, 'serialize_with: :compressed'),
    ...queryAdvice(calls, OPTIONS, 'match_requests_on: [:method, :host, :path]'),
    ...when(
      calls.some((call) => !lacksQuery(call) && mayBeRespelt(call)),
      `compares URLs as text, after WebMock has sorted and unescaped the live one. Add to ${OPTIONS}:`,
      'match_requests_on: [:method, ->(*both) { both.map { |r| WebMock::Util::URI.normalize_uri(r.uri) }.uniq.one? }]',
    ),
  ],
};
