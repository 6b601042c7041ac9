import { base64, fromBase64, pretty } from '../../support/writing.js';

export default {
  'imposters.json': {
    write({ url, requestHeaders, requestBody, headers, body }) {
      const { pathname: path, searchParams } = new URL(url);
      const query = Object.fromEntries(searchParams);
      const fields = { method: 'POST', path, query, headers: requestHeaders, body: requestBody.toString() };
      const predicates = Object.entries(fields).map(([name, value]) => ({ deepEquals: { [name]: value } }));
      const is = { statusCode: 200, headers, body: base64(body), _mode: 'binary', _proxyResponseTime: 4 };
      return pretty({ imposters: [{ protocol: 'http', port: 4545, stubs: [{ predicates, responses: [{ is }] }] }] });
    },
    read([{ imposters }]) {
      const { body, headers } = imposters[0].stubs[0].responses[0].is;
      return { body: fromBase64(body), lengths: [headers['Content-Length']] };
    },
  },
};
