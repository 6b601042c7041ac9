import yaml from 'js-yaml';

export default {
  'responses.yaml': {
    write({ url, headers, body }) {
      const response = { auto_calculate_content_length: false, body: String(body), content_type: 'application/json' };
      return yaml.dump({ responses: [{ response: { ...response, headers, method: 'POST', status: 200, url } }] });
    },
    read: ([
      {
        responses: [{ response }],
      },
    ]) => ({ body: Buffer.from(response.body), lengths: [response.headers['Content-Length']] }),
    lacks: ['request headers', 'request body'],
  },
};
