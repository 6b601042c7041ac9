import { isUtf8 } from 'node:buffer';
import { withRootPath } from '../../codecs/url-text.js';
import type { Writable } from '../../document/json-text.js';
import { get, has, items } from '../../document/node.js';
import type { Call, Side } from '../writing/call.js';
import { grouped, setLength } from '../writing/headers.js';
import { jsonFile, textOrBytes, yamlFile } from '../writing/serialise.js';
import type { FileType, Writer } from '../writing/writer.js';
import { JSON_FILE, queryAdvice, when, YAML_FILE } from '../writing/writer.js';

function bodyOf(call: Call, side: Side, { syntax }: FileType): string | Buffer {
  if (syntax === 'yaml' || isUtf8(side.bytes)) return textOrBytes(side.bytes);
  call.lose(
    'body',
    `/${side.name}/body`,
    `VCR.py's JSON cannot hold a ${side.name} body that is not UTF-8, though its YAML can`,
  );
  side.bytes = Buffer.alloc(0);
  setLength(call, side, 0);
  return '';
}

/** Keys are in the order that VCR.py sorts them into, so that recording again makes a small diff. */
function toInteraction(call: Call, type: FileType): Writable {
  const { request, response } = call;
  // The httpx stub encodes the phrase as ASCII.
  const message = call.reason.replace(/[^ -~]/g, '?');
  if (message !== call.reason) call.lose('metadata', '/response/reason', 'VCR.py takes only ASCII in a reason phrase');
  return {
    request: {
      body: bodyOf(call, request, type) || null,
      headers: grouped(request.headers),
      method: call.method,
      uri: withRootPath(call.url),
    },
    response: {
      body: { string: bodyOf(call, response, type) },
      headers: grouped(response.headers),
      status: { code: call.status, message },
    },
  };
}

export const vcrpyWriter: Writer = {
  recorder: 'VCR.py',
  rank: 2,
  extensions: {
    '.yaml': YAML_FILE,
    '.yml': YAML_FILE,
    '.json': JSON_FILE,
    '.yaml.gz': { ...YAML_FILE, compression: 'gzip' },
    '.yml.gz': { ...YAML_FILE, compression: 'gzip' },
    '.json.gz': { ...JSON_FILE, compression: 'gzip' },
  },
  protocols: ['http'],
  keeps: ['reason', 'userinfo', 'fragment'],
  holdsCompressed: ({ syntax }) => syntax === 'yaml',
  origin: 'any text',
  isOutdated: (root) =>
    root.kind === 'list' || items(get(root, 'interactions')).some((item) => has(get(item, 'response'), 'status_code')),
  write(calls, settings) {
    const interactions = calls.map((call) => toInteraction(call, settings));
    return settings.syntax === 'yaml'
      ? yamlFile({ interactions, version: 1 })
      : jsonFile({ version: 1, interactions }, 4);
  },
  advise: (calls, { syntax, compression }) => [
    ...when(
      syntax === 'json',
      'reads YAML by default. Add to use_cassette(), VCR() or vcr_config:',
      'serializer="json"',
    ),
    ...when(
      compression,
      'reads a gzip file only through a persister that unzips it:',
      'my_vcr.register_persister(YourGzipPersister)',
    ),
    ...queryAdvice(
      calls,
      'use_cassette(), VCR() or vcr_config',
      'match_on=["method", "scheme", "host", "port", "path"]',
    ),
  ],
};
