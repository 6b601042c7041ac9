import yaml from 'js-yaml';
import { pairs } from '../../support/writing.js';

export default {
  'recording.yaml': {
    write({ url, requestHeaders, headers, body }) {
      const { pathname, searchParams } = new URL(url);
      const query = pairs(Object.fromEntries(searchParams));
      const when = { path: pathname, method: 'POST', query_param: query, header: pairs(requestHeaders) };
      const answer = { status: 200, header: pairs(headers), body: String(body) };
      return yaml.dump({ when, answer }).replace('\nanswer:', '\nthen:');
    },
    read: ([{ then }]) => ({
      body: Buffer.from(then.body),
      lengths: [then.header.find(({ name }) => name === 'Content-Length').value],
    }),
  },
};
