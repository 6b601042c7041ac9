import { base64, fromBase64, lists, pretty } from '../../support/writing.js';

const each = (map, wrap) => Object.fromEntries(Object.entries(map).map(([name, value]) => [name, wrap(value)]));

/** `wrap` writes a field, and `named` the query and the headers, as one schema does. */
const layout = (schemaVersion, wrap, named) => ({
  write({ url, requestHeaders, requestBody, headers, body }) {
    const address = new URL(url);
    const fields = { path: address.pathname, method: 'POST', destination: address.host, scheme: 'https' };
    const request = { ...each({ ...fields, body: requestBody.toString() }, wrap), ...named(address, requestHeaders) };
    const response = { status: 200, body: base64(body), encodedBody: true, headers: lists(headers) };
    return pretty({ data: { pairs: [{ request, response }] }, meta: { schemaVersion } });
  },
  read([{ data }]) {
    const { body, headers } = data.pairs[0].response;
    return { body: fromBase64(body), lengths: headers['Content-Length'] };
  },
});

const exact = (value) => [{ matcher: 'exact', value }];
const exactMatch = (value) => ({ exactMatch: value });

export default {
  'simulation.json': layout('v5.2', exact, ({ searchParams }, headers) => ({
    headers: each(headers, exact),
    query: each(Object.fromEntries(searchParams), exact),
  })),
  'simulation-v3.json': layout('v3', exactMatch, ({ search }, headers) => ({
    query: exactMatch(search.slice(1)),
    headers: lists(headers),
  })),
  'simulation-v1.json': layout('v1', String, ({ search }, headers) => ({
    requestType: 'recording',
    query: search.slice(1),
    headers: lists(headers),
  })),
};
