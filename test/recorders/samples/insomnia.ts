import yaml from 'js-yaml';
import { pairs, pretty } from '../../support/writing.js';

function toRequest({ url, requestHeaders, requestBody }) {
  const { origin, pathname, searchParams } = new URL(url);
  return {
    url: origin + pathname,
    method: 'POST',
    body: { mimeType: 'application/json', text: requestBody.toString() },
    parameters: pairs(Object.fromEntries(searchParams)),
    headers: pairs(requestHeaders),
  };
}

const loaded = ({ body }) => ({ body: Buffer.from(body.text), lengths: [] });
const lacks = ['response headers', 'response body'];

export default {
  'export.json': {
    write: (call) =>
      pretty({ _type: 'export', __export_format: 4, resources: [{ ...toRequest(call), _type: 'request' }] }),
    read: ([{ resources }]) => loaded(resources[0]),
    lacks,
  },
  'export.yaml': {
    write: (call) =>
      yaml.dump({ type: 'collection.insomnia.rest/5.0', collection: [{ name: 'Shop', children: [toRequest(call)] }] }),
    read: ([{ collection }]) => loaded(collection[0].children[0]),
    lacks,
  },
};
