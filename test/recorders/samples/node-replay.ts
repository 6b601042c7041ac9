import { withoutHost } from '../../support/writing.js';

const lines = (headers) =>
  Object.entries(headers)
    .map(([name, value]) => `${name.toLowerCase()}: ${value}\n`)
    .join('');

export default {
  '177244560012345678': {
    write: ({ url, requestHeaders, headers, body }) =>
      `POST ${withoutHost(url)}\n${lines(requestHeaders)}\nHTTP/1.1 200 OK\n${lines(headers)}\n${body}`,
    parse: (stored) => String(stored).split('\n\n'),
    read: ([, head, body]) => ({ body: Buffer.from(body), lengths: [/^content-length: (.*)/m.exec(head)[1]] }),
  },
};
