import { isUtf8 } from 'node:buffer';
import { parse, stringify } from 'smol-toml';
import { lists } from '../../support/writing.js';

const message = (headers, bytes) => ({
  body_type: isUtf8(bytes) ? 'text' : 'binary',
  body_content: bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex'),
  headers: lists(headers),
});

export default {
  'cassetter.toml': {
    write({ url, requestHeaders, requestBody, headers, body }) {
      const request = { method: 'POST', uri: url, ...message(requestHeaders, requestBody) };
      return stringify({
        version: 1,
        interactions: [{ request, response: { status: 200, ...message(headers, body) } }],
      });
    },
    parse: (bytes) => [parse(bytes.toString())],
    read([{ interactions }]) {
      const { body_type, body_content, headers } = interactions[0].response;
      return {
        body: Buffer.from(body_content, body_type === 'binary' ? 'hex' : 'utf8'),
        lengths: headers['Content-Length'],
      };
    },
  },
};
