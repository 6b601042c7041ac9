import { inspect } from 'node:util';
import { nockCalls } from '../../support/other-syntaxes.js';

export default {
  'recording.js': {
    write({ url, requestHeaders, headers, body }) {
      const { origin, pathname, search } = new URL(url);
      const query = Object.fromEntries(Array.from(search.matchAll(/(\w+)=([^&]*)/g), ([, ...pair]) => pair));
      return [
        `\nnock('${origin}:443', {"encodedQueryParams":true})`,
        `.post('${pathname}')`,
        ...Object.entries(requestHeaders).map(([name, value]) => `.matchHeader("${name}", "${value}")`),
        `.query(${JSON.stringify(query)})`,
        `.reply(200, ${body}, ${inspect(headers)});\n`,
      ].join('\n  ');
    },
    parse: (stored) => nockCalls(String(stored)),
    read: ([
      {
        reply: [, body, headers],
      },
    ]) => ({ body: Buffer.from(JSON.stringify(body)), lengths: [headers['Content-Length']] }),
  },
};
