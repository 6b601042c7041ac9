import { pretty, withoutHost } from '../../support/writing.js';

export default {
  'record.json': {
    write({ url, requestHeaders, headers, body }) {
      const request = {
        method: 'POST',
        url: withoutHost(url),
        request: `POST ${withoutHost(url)} HTTP/1.1`,
        headers: requestHeaders,
        bodySegments: [null],
        serverAddress: new URL(url).host,
        port: 443,
        protocol: 'https',
      };
      const response = { statusCode: 200, headers, bodySegments: [JSON.parse(body)] };
      return pretty({ recordID: 'record', interactions: [{ request, shaSum: 'ab'.repeat(32), response }] });
    },
    read([{ interactions }]) {
      const { bodySegments, headers } = interactions[0].response;
      return { body: Buffer.from(JSON.stringify(bodySegments[0])), lengths: [headers['Content-Length']] };
    },
  },
};
