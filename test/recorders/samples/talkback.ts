import { inspect } from 'node:util';
import { parseJson5 } from '../../support/other-syntaxes.js';
import { base64, lists, withoutHost } from '../../support/writing.js';

export default {
  'unnamed-1.json5': {
    write({ url, requestHeaders, requestBody, headers, body }) {
      const meta = { createdAt: '2026-03-02T10:00:00.000Z', host: new URL(url).origin, resHumanReadable: true };
      const req = { url: withoutHost(url), method: 'POST', headers: requestHeaders, body: base64(requestBody) };
      const res = { status: 200, headers: lists(headers), body: JSON.parse(body) };
      return inspect({ meta, req, res }, { depth: null, compact: false });
    },
    parse: parseJson5,
    read: ({ res }) => ({ body: Buffer.from(JSON.stringify(res.body)), lengths: res.headers['Content-Length'] }),
  },
};
