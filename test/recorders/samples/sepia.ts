import { pretty } from '../../support/writing.js';

const HASH = '5fbab597ff2c3680d8c6b69d702955f5';

export default {
  [`${HASH}.headers`]: {
    write: ({ url, requestHeaders, headers }) =>
      pretty({ statusCode: 200, headers, url, time: 18, request: { method: 'POST', headers: requestHeaders } }),
    files: ({ body }) => ({ [HASH]: body }),
    read: ([{ headers }], readFile) => ({ body: readFile(HASH), lengths: [headers['Content-Length']] }),
    lacks: ['request body'],
  },
};
