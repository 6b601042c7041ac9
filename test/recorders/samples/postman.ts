import { pretty } from '../../support/writing.js';

const rows = (map) => Object.entries(map).map(([key, value]) => ({ key, value }));
const lengthsIn = (headers) => headers.filter(({ key }) => key === 'Content-Length').map(({ value }) => value);

export default {
  'collection.json': {
    write({ url: raw, requestHeaders, headers, body }) {
      const { host, pathname, search } = new URL(raw);
      const query = rows(Object.fromEntries([search.slice(1).split('=')]));
      const url = { raw, protocol: 'https', host: host.split('.'), path: pathname.split('/').slice(1), query };
      const request = { method: 'GET', header: rows(requestHeaders), url };
      const saved = { status: 'OK', code: 200, header: rows(headers), body: body.toString() };
      const info = { name: 'Shop', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' };
      return pretty({ info, item: [{ name: 'Me', request, response: [saved] }] }, '\t');
    },
    read([{ item }]) {
      const { body, header } = item[0].response[0];
      return { body: Buffer.from(body), lengths: lengthsIn(header) };
    },
  },
  'collection-v1.json': {
    write({ url, requestHeaders, headers, body }) {
      const saved = { responseCode: { code: 200, name: 'OK' }, headers: rows(headers), text: body.toString() };
      const request = { collectionId: '1', method: 'GET', url, headerData: rows(requestHeaders), responses: [saved] };
      return pretty({ id: '1', name: 'Shop', order: [], requests: [request] }, '\t');
    },
    read([{ requests }]) {
      const { text, headers } = requests[0].responses[0];
      return { body: Buffer.from(text), lengths: lengthsIn(headers) };
    },
  },
};
