import { parseTnetstrings, toTnetstring } from '../../support/other-syntaxes.js';
import { withoutHost } from '../../support/writing.js';

const inBytes = (headers) => Object.entries(headers).map((pair) => pair.map((text) => Buffer.from(text)));

export default {
  'flows.mitm': {
    write({ url, requestHeaders, requestBody, headers, body }) {
      const [scheme, method, path] = ['https', 'POST', withoutHost(url)].map((text) => Buffer.from(text));
      const address = { scheme, host: new URL(url).host, port: 443, path };
      return toTnetstring({
        version: 21,
        type: 'http',
        request: { ...address, method, headers: inBytes(requestHeaders), content: requestBody },
        response: { status_code: 200, headers: inBytes(headers), content: body },
      });
    },
    parse: parseTnetstrings,
    read: ([{ response }]) => ({
      body: response.content,
      lengths: [String(response.headers.find(([name]) => String(name) === 'Content-Length')[1])],
    }),
  },
};
