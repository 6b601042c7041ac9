import yaml from 'js-yaml';
import { checkCassette } from '../../src/index.js';

const text = (body) => (typeof body === 'string' ? body : JSON.stringify(body));
const lists = (headers) => Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value].flat()]));

/** A vcrpy cassette of several calls. `sent` and `got` are the headers. */
export function recording(...calls) {
  const interactions = calls.map(({ url = '/', method, sent = {}, data, got = {}, body = '', status = 200 }) => ({
    request: {
      method: method ?? (data ? 'POST' : 'GET'),
      uri: url.startsWith('/') ? `https://api.shop.test${url}` : url,
      headers: lists(sent),
      body: data ? text(data) : null,
    },
    response: { status: { code: status, message: '' }, headers: lists(got), body: { string: text(body) } },
  }));
  return yaml.dump({ interactions, version: 1 });
}

/** The distinct `class rule` of a document's findings. */
export const verdicts = (document) =>
  [...new Set(checkCassette(text(document)).findings.map((finding) => `${finding.class} ${finding.rule}`))].sort();

export const blocks = (document) => verdicts(document).some((verdict) => verdict.startsWith('secret'));
